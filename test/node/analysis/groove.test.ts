import { expect, test } from 'vitest';
import { Groove } from '../../../src/analysis/details/groove.js';

/** Five bars and a beat that slow down, so that no fixed lag lines the bars up. */
const beats = Array.from({ length: 21 }, (_, i) => 10 + 50 * i + i * i);
const offBeat = (bar: number) => Math.round((beats[4 * bar + 1] + beats[4 * bar + 2]) / 2);

/** What becomes of the chance `own` in the middle bar, when the other bars have `others` at the same place. */
function weighed(own: number, others: number, groove = new Groove(beats, 4)): number {
  const chances = new Float32Array(1500).fill(0.001);
  for (const bar of [0, 1, 2, 3, 4]) chances[offBeat(bar)] = bar === 2 ? own : others;
  return groove.chanceAt(chances, offBeat(2));
}

test('a doubtful stroke gains if the other bars have it, and loses if they do not', () => {
  expect(weighed(0.2, 0.9)).toBeGreaterThan(0.4);
  expect(weighed(0.2, 0.01)).toBeLessThan(0.05);
});

test('a clear stroke stands alone, and a missing one is not invented', () => {
  expect(weighed(0.95, 0.001)).toBeGreaterThan(0.7);
  expect(weighed(0.01, 0.9)).toBeLessThan(0.2);
});

test('with no beats the chance stays as it is', () => {
  expect(weighed(0.25, 0.9, new Groove([], 4))).toBe(0.25);
});
