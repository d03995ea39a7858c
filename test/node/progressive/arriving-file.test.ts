import { describe, expect, test } from 'vitest';
import { ArrivingFile } from '../../../src/progressive/arriving-file.js';
import { encoded, everyForm, withArt } from '../../support/encoded.js';

const files = everyForm(10);

function arrived(bytes, { upTo = bytes.length, piece = 4096, total = bytes.length } = {}) {
  const file = new ArrivingFile(total);
  for (let at = 0; at < upTo; at += piece) file.add(bytes.subarray(at, Math.min(upTo, at + piece)));
  return file;
}

describe.each(Object.entries(files))('%s', (_name, bytes) => {
  test('is outlined to its end, in the same way however it is split', () => {
    const [fine, coarse] = [37, bytes.length].map((piece) => arrived(bytes, { piece }));
    expect(Math.abs(fine.arrived - 10_000)).toBeLessThan(120);
    expect([fine.cutAt(4321), fine.complete]).toEqual([coarse.cutAt(4321), true]);
    const cut = fine.cutAt(4321);
    const opening = Buffer.from(fine.opening(cut));
    // A WAV's header is mended.
    expect(opening.subarray(200).equals(bytes.subarray(200, cut.bytes))).toBe(true);
  });

  test('has a fair estimate before it has all come', () => {
    const file = arrived(bytes, { upTo: Math.floor(0.8 * bytes.length) });
    expect([file.arrived < 9000, Math.abs(file.estimate - 10_000) < 500]).toEqual([true, true]);
  });
});

test('with no size from the server, the estimate is that of the header, or else what has come', () => {
  const [noted, bare] = ['vbr-48k.mp3', 'bare.mp3'].map((name) => arrived(files[name], { upTo: 50_000, total: 0 }));
  expect(Math.abs(noted.estimate - 10_000)).toBeLessThan(100);
  expect(bare.estimate).toBe(bare.arrived);
});

test("a WAV's opening is a whole file", () => {
  const file = arrived(files['pcm16.wav']);
  const opening = Buffer.from(file.opening(file.cutAt(1000)));
  const sizes = [4, opening.indexOf('data') + 4].map((at) => opening.readUInt32LE(at));
  expect(sizes).toEqual([opening.length - 8, 4 * 44_100]);
});

test('padding, damage and a tag in mid-file are passed over', () => {
  const mp3 = files['bare.mp3'];
  const padded = withArt(Buffer.concat([Buffer.alloc(999), mp3]), 100);
  const joined = Buffer.concat([padded, Buffer.alloc(500, 1), mp3, withArt(mp3, 100_000)]);
  expect(arrived(joined).arrived).toBeCloseTo(3 * arrived(mp3).arrived);
});

test('a second stream is left to the whole decode', () => {
  for (const [first, second] of [
    ['vorbis.ogg', 'opus.ogg'],
    ['bare.mp3', 'mono-22k.mp3'],
  ]) {
    expect(arrived(Buffer.concat([files[first], files[second]])).arrived).toBe(arrived(files[first]).arrived);
  }
});

test.each([
  ['flac', ''],
  ['m4a', ''],
  ['aac', ''],
  ['mp4', '-c:a libmp3lame'],
  ['ogg', '-c:a flac'],
  ['wav', '-c:a adpcm_ms'],
])('%s %s is never cut', (extension, options) => {
  expect(arrived(encoded(3, extension, options)).arrived).toBe(0);
});
