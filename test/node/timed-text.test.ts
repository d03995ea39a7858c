import { expect, test } from 'vitest';
import { readTimedText } from '../../demo/playlist/timed-text.js';

const read = (text, encoding = 'utf8') => readTimedText(Buffer.from(text, encoding));
const LINES = [
  { at: 1500, end: 3000, text: 'Café & cake' },
  { at: 62_250, end: 64_000, text: 'Two\nrows' },
];
const SRT =
  '1\n00:00:01,500 --> 00:00:03,000\n{\\an8}<i>Café</i> & cake\n\n2\n00:01:02,250 --> 00:01:04,000\nTwo\nrows\n';
const VTT =
  'WEBVTT\n\nNOTE a remark\n\nintro\n00:01.500 --> 00:03.000 line:0\n<v Ann>Café &amp; <00:02.000>cake\n\n' +
  '00:01:02.250 --> 00:01:04.000\nTwo\nrows';

test.each([
  ['SubRip', SRT],
  ['SubRip with no empty rows', SRT.replace('\n\n', '\n')],
  ['WebVTT', VTT],
])('the demo reads %s, however it is saved', (_name, text) => {
  for (const saved of [text, `\ufeff${text}`, text.replaceAll('\n', '\r\n'), text.replaceAll('\n', ' \r')]) {
    for (const encoding of ['utf8', 'utf16le']) expect(read(saved, encoding)).toEqual({ lines: LINES });
  }
  expect(read(text, 'latin1')).toEqual({ lines: LINES, warning: expect.stringContaining('save it as UTF-8') });
});

test('an LRC row lasts until the next, and may be repeated, moved or translated', () => {
  const text =
    '[ti:A song]\n[offset:+100]\n[00:01.6][01:00.10]<00:01.60>La <00:02.00>la\n[00:03:10]\n[00:05]One\n[00:05]Un';
  expect(read(text).lines).toEqual([
    { at: 1500, end: 3000, text: 'La la' },
    { at: 4900, end: 60_000, text: 'One' },
    { at: 4900, end: 60_000, text: 'Un' },
    { at: 60_000, end: Infinity, text: 'La la' },
  ]);
});

test.each([
  ['just words', /no timed lines/],
  ['', /no timed lines/],
  [SRT.replace('00:01:04,000', 'later'), /line 6 has the time 'later'/],
  [SRT.replace('00:00:03', '00:00:01'), /line 2 ends before it starts/],
  ['[00:01.00]Fine\n[1.5]Not so', /line 2 starts with/],
])('%j is refused with its cause', (text, cause) => {
  expect(() => read(text)).toThrow(cause);
});
