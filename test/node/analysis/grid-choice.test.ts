import { describe, expect, test } from 'vitest';
import { Attacks } from '../../../src/analysis/beats/attacks.js';
import { keepsTo } from '../../../src/analysis/beats/steadiness.js';
import { pastAnticipation } from '../../../src/analysis/beats/straight-grid.js';
import { ENERGY_MS } from '../../../src/analysis/evidence/energy.js';
import { FRAME_MS } from '../../../src/analysis/evidence/onset-features.js';
import { complete } from '../../../src/analysis/pipeline.js';
import { beatsAt } from './music.js';

const END = 200_000;
const line = { origin: 480, period: 480 };
const beats = beatsAt(125, END - 1000, 480);

/** A curve with a value every `step` ms, which is `base` but at each of the times of each layer. */
function curveOf(step: number, base: number, ...layers: [times: number[], value: number][]): Float32Array {
  const curve = new Float32Array(END / step).fill(base);
  for (const [times, value] of layers) for (const ms of times) curve[Math.round(ms / step)] = value;
  return curve;
}

const attacksOf = (...layers: [number[], number][]) => complete(Attacks.of(curveOf(ENERGY_MS, 1, ...layers)));

test.each([
  ['is taken if it is heard half as well and struck harder', 0.5, 60, 600],
  ['is not taken if it is struck less hard', 0.5, 20, 480],
  ['is not taken if it is hardly heard', 0.2, 60, 480],
])('a line a sixteenth later %s', (_, heard, struck, origin) => {
  const later = beats.map((ms) => ms + 120);
  const activation = curveOf(FRAME_MS, 0, [beats, 0.8], [later, heard]);
  const chosen = complete(pastAnticipation(line, activation, attacksOf([beats, 40], [later, struck])));
  expect(Math.abs(chosen.origin - origin)).toBeLessThan(2);
});

describe('a song whose last quarter is late', () => {
  const isSteady = (lateMs: number, struck: number): boolean => {
    const [early, late] = [beats.slice(0, 300), beats.slice(300).map((ms) => ms + lateMs)];
    const tracked = { times: [...early, ...late], strengths: beats.map(() => 0.95) };
    return complete(keepsTo(line, tracked, attacksOf([early, 40], [late, struck])));
  };

  test('is steady if slow attacks can explain that', () => expect(isSteady(30, 1)).toBe(true));
  test('is not if the attacks are sharp', () => expect(isSteady(30, 40)).toBe(false));
  test('is not if it is later than any attack is slow', () => expect(isSteady(70, 1)).toBe(false));
});
