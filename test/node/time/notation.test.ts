import { foldTempo, msPerBar, msPerBeat, msPerNote, tempoFromMs } from 'beatlock';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseSignature, parseTime, parseTiming, readTime } from '../../../src/time/notation.js';

describe('Time', () => {
  test.each([
    [100, 100],
    ['100', 100],
    ['-2000', -2000],
    ['00:05.800', 5800],
    ['00:5.8', 5800],
    ['0:05,8', 5800],
    ['0:01.001', 1001],
    ['1:02:03.5', 3_723_500],
    ['90:00', 5_400_000],
    [' -0:02 ', -2000],
    ['bar 17', { bar: 17, beatInBar: 1 }],
    ['Bar 17,  Beat 3,5', { bar: 17, beatInBar: 3.5 }],
    ['bar 0 beat 4', { bar: 0, beatInBar: 4 }],
  ])('reads %j', (text, expected) => expect(parseTime('time', text)).toEqual(expected));

  test.each(['', '1,500', '1:75', '1:75:00', 'bar', 'bar 2 beat 0', '5s', '0x10', Number.NaN, Infinity, null, {}])(
    'refuses %j',
    (text) => expect(() => parseTime('when', text)).toThrow(/^when must be milliseconds, a clock time.*; got /),
  );

  test('gives a finite place or nothing for any text', () => {
    const text = fc.string({ unit: fc.constantFrom(...'0123456789:.,- ', 'bar ', 'beat '), maxLength: 12 });
    const isSound = (place) => Object.values(typeof place === 'object' ? place : [place ?? 0]).every(Number.isFinite);
    fc.assert(
      fc.property(text, (input) => void expect(isSound(readTime(input))).toBe(true)),
      { seed: 1, numRuns: 2000 },
    );
  });
});

describe('Timing', () => {
  test.each([
    ['1/4', 1],
    ['4/4', 4],
    ['1/12', 1 / 3],
    ['0.25/4', 0.25],
    [' 0,5 / 4', 0.5],
  ])('%s is %d quarter notes', (text, beats) => expect(parseTiming('interval', text)).toEqual({ beats }));

  test('names the setting, what is expected and what was given', () => {
    expect(() => parseTiming('interval', '1:4')).toThrow(
      "interval must be milliseconds or a note length such as '1/4'; got '1:4'",
    );
    expect(() => parseTiming('interval', '1/0')).toThrow('note length');
  });

  test('does not take a dotted note for a plain one', () =>
    expect(() => parseTiming('interval', '1/8.')).toThrow("a note length such as '1/4'; got '1/8.'"));

  test.each([0, -5, 0.001, '0/4', '1/100000'])('refuses %j, which would flood the page', (timing) =>
    expect(() => parseTiming('interval', timing)).toThrow('at least 1 ms'),
  );

  test.each(['4', '4/3', '0/4', '2.5/4'])('refuses the signature %s', (text) =>
    expect(() => parseSignature('signature', text)).toThrow('time signature'),
  );
});

describe('conversions', () => {
  test('give beats, bars and notes', () => {
    expect([msPerBeat(120), tempoFromMs(400)]).toEqual([500, 150]);
    expect([msPerBar(120), msPerBar(120, '6/8'), msPerBar(120, '7/8')]).toEqual([2000, 1500, 1750]);
    expect(msPerNote(120, '1/8', { dotted: true })).toBe(375);
    expect(msPerNote(100, '1/8', { triplet: true })).toBe(200);
  });

  test('fold half and double time into a range', () => {
    expect([30, 60, 72, 240, 174].map((tempo) => foldTempo(tempo))).toEqual([120, 120, 72, 120, 174]);
    expect(foldTempo(174, 70, 140)).toBe(87);
    expect([foldTempo(95, 100, 120), foldTempo(125, 100, 120)]).toEqual([95, 125]);
  });

  test.each([0, -1, Number.NaN, Infinity, '120'])('refuse the tempo %j', (tempo) => {
    expect(() => foldTempo(tempo)).toThrow('tempo must be a number from 1 to 10000');
  });
});
