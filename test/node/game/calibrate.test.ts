import { calibrate } from 'beatlock/game';
import { expect, test } from 'vitest';

const JITTER = [-12, 8, 3, -5, 14, -9, 0, 6, -7, 2];
const around = (offset) => JITTER.map((ms) => ms + offset);

test('it gives the mean and the standard deviation, without the wild taps', () => {
  const found = calibrate([400, ...around(35), -180]);
  expect(found).toMatchObject({ offset: 35, used: 10, ignored: 2, status: 'ok' });
  expect(found.spread).toBeCloseTo(8.22, 2);
  expect(calibrate(new Float32Array(8).fill(-20))).toMatchObject({ offset: -20, spread: 0, status: 'ok' });
});

test.each([300, 250, 0, -60])('a delay of %i ms is found from taps measured to the nearest beat', (delay) => {
  const nearest = around(delay).map((ms) => ms - Math.round(ms / 500) * 500);
  expect(calibrate(nearest, { period: 500 }).offset).toBeCloseTo(delay);
  expect(calibrate(around(delay)).offset).toBeCloseTo(delay);
});

test('it says when the taps are too few or too scattered', () => {
  expect(calibrate([])).toMatchObject({ offset: 0, spread: 0, status: 'too-few' });
  expect(calibrate([10, 12, 9]).message).toBe('Too few taps: 5 more needed.');
  expect(calibrate(JITTER.map((ms) => ms * 15)).status).toBe('too-scattered');
  expect(calibrate([...around(0), 200, -200, 150, -150, 240, -240]).status).toBe('too-scattered');
});

test('bad input is named', () => {
  expect(() => calibrate([1, null])).toThrow(/offsetsMs\[1\]/);
  expect(() => calibrate('12')).toThrow(/a list of ms/);
  expect(() => calibrate([], { period: 0 })).toThrow(/period/);
});
