// Runs the work of a frame in a loop, and prints the least that a round of frames allocated.
import { getHeapSpaceStatistics } from 'node:v8';
import { NoteMapper } from '../../../src/bands/notes.js';
import { Spectrum } from '../../../src/bands/spectrum.js';

const FRAMES = 1000;
const spectrum = new Spectrum();
const mapper = new NoteMapper(48_000, 2048, 16_384);
for (const { decibels } of [mapper.quick, mapper.fine]) decibels.set(decibels.map((_, i) => 20 * Math.sin(i) - 50));
const band = spectrum.band({ template: '0123456789', low: 10, adapt: [0.2, 0.1, 0.3, -0.1] });
const [levels, target] = [new Float32Array(160), new Float32Array(12)];
const young = () => getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space').space_used_size;

let time = 0;
let bytesPerFrame = Infinity;
// Code boxes its floats until it has been optimised, and a collection makes a round's growth negative.
for (let round = 0; round < 60 && bytesPerFrame >= 8; round++) {
  const before = young();
  for (let i = 0; i < FRAMES; i++) {
    mapper.map(levels);
    spectrum.update(++time, levels);
    band(target, 2);
  }
  const growth = young() - before;
  if (growth >= 0) bytesPerFrame = Math.min(bytesPerFrame, growth / FRAMES);
}
console.log(JSON.stringify({ bytesPerFrame, pitch: target[7] }));
