import { TapTempo } from 'beatlock';
import fc from 'fast-check';
import { expect, test } from 'vitest';

function tapped(times, options) {
  const taps = new TapTempo(options);
  for (const time of times) taps.tap(time);
  return taps;
}

test('gives tempo and phase from the second tap', () => {
  expect(tapped([1000]).fit).toBeNull();
  const taps = tapped([1000, 1500, 2000]);
  expect(taps.fit).toEqual({ tempo: 120, interval: 500, firstBeat: 1000, lastBeat: 2000, taps: 3 });
  expect([taps.phaseAt(2125), taps.phaseAt(875)]).toEqual([0.25, 0.75]);
});

test.each([
  ['a missed tap', [0, 500, 1500, 2000, 2500]],
  ['a missed second tap', [0, 1000, 1500]],
  ['a bounce', [0, 500, 530, 1000, 1500]],
  ['a doubled tap', [0, 500, 610, 1000, 1500]],
  ['a tap on the off-beat', [0, 500, 1000, 1250, 1500, 2000]],
  ['a doubled first tap', [0, 100, 500, 1000, 1500]],
])('survives %s', (_, times) => expect(tapped(times).tempo).toBeCloseTo(120, 6));

test('restarts after a pause or a jump back, but not at a slow tempo', () => {
  expect(tapped([0, 500, 1000, 5000, 5400]).fit).toMatchObject({ tempo: 150, firstBeat: 5000 });
  expect(tapped([9000, 9500, 0, 400]).tempo).toBe(150);
  expect(tapped([0, 1500, 3000, 6000]).fit).toMatchObject({ tempo: 40, taps: 4 });
});

test('is within 2% through human jitter and any one missed or extra tap', () => {
  const jitters = fc.array(fc.integer({ min: -25, max: 25 }), { minLength: 12, maxLength: 12 });
  const fault = [fc.integer({ min: 1, max: 10 }), fc.option(fc.integer({ min: 10, max: 80 }))];
  const property = fc.property(fc.integer({ min: 65, max: 180 }), jitters, ...fault, (tempo, errors, at, extra) => {
    const times = errors.map((error, i) => (i * 60_000) / tempo + error);
    if (extra) times.splice(at + 1, 0, times[at] + (extra * 600) / tempo);
    else times.splice(at, 1);
    expect(Math.abs(tapped(times).tempo / tempo - 1)).toBeLessThan(0.02);
  });
  fc.assert(property, { seed: 3, numRuns: 1000 });
});

test('refuses an event in place of its time', () => {
  expect(() => new TapTempo().tap({})).toThrow('such as event.timeStamp');
});
