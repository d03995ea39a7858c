import { describe, expect, test } from 'vitest';
import { Attacks } from '../../../src/analysis/beats/attacks.js';
import { keepsTo } from '../../../src/analysis/beats/steadiness.js';
import { ENERGY_MS } from '../../../src/analysis/evidence/energy.js';
import { complete } from '../../../src/analysis/pipeline.js';
import { beatsAt } from './music.js';

const END = 200_000;
const line = { origin: 480, period: 480 };
const beats = beatsAt(125, END - 1000, 480);

/** The attacks of a sound whose energy is 1, but for each layer's value at each of its times. */
function attacksOf(...layers: [times: number[], value: number][]): Attacks {
  const energy = new Float32Array(END / ENERGY_MS).fill(1);
  for (const [times, value] of layers) for (const ms of times) energy[Math.round(ms / ENERGY_MS)] = value;
  return complete(Attacks.of(energy));
}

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
