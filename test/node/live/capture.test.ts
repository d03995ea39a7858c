import { expect, test } from 'vitest';
import { Capture } from '../../../src/live/capture.js';
import { serve } from '../../../src/live/serve.js';
import { LIVE_MODEL } from '../../../src/live/tracker/weights.js';
import { groove, missOf } from './music.js';

const RATE = 16_000;
const QUANTUM = 128;
const FIRST_FRAME = 5 * RATE;
const song = (tempo, seconds) => groove({ tempo, seconds, sampleRate: RATE });

/** The worklet and the worker, with no delay between them. Times are ms from the first sample. */
function run(samples, { holds = true } = {}) {
  const [wakes, beats, losses] = [[], [], []];
  const msOf = (frame) => ((frame - FIRST_FRAME) * 1000) / RATE;
  const port = { postMessage: (frame) => holds && Object.assign(capture, { holdUntil: frame }) };
  const capture = new Capture(RATE, (data) => {
    wakes.push(msOf(data.endFrame));
    port.onmessage({ data });
  });
  const options = { sampleRate: RATE, minTempo: 55, maxTempo: 215 };
  serve({ options, model: LIVE_MODEL, port }, (report) => {
    if (!report.tempo) losses.push(wakes.at(-1));
    for (const ms of report.beats) beats.push({ time: msOf(report.audioTime * RATE) + ms, known: wakes.at(-1) });
  });
  for (let i = 0; i < samples.length + 4 * RATE; i += QUANTUM) {
    const playing = i + QUANTUM <= samples.length;
    capture.take(playing ? samples.subarray(i, i + QUANTUM) : undefined, QUANTUM, FIRST_FRAME + i);
  }
  return { wakes, beats, losses };
}

test('while the tempo is stable the worker sleeps between beats, and knows each as early', () => {
  const music = song(120, 16);
  const [held, plain] = [run(music), run(music, { holds: false })];
  const during = ({ beats }) => beats.filter(({ time }) => time > 5100 && time < 16_100);
  expect(during(held)).toEqual(during(plain));
  expect(during(held)).toHaveLength(22);
  for (const { time, known } of during(held)) {
    expect(Math.abs(missOf(time, 120))).toBeLessThan(15);
    expect(time - known).toBeGreaterThan(60);
  }
  const wakesOf = ({ wakes }) => wakes.filter((time) => time >= 6000 && time < 16_000).length;
  expect(wakesOf(plain)).toBe(250);
  expect(wakesOf(held)).toBeLessThanOrEqual(60);
  expect(held.losses).toHaveLength(1);
  expect(held.losses[0]).toBeLessThan(19_000);
});

test('a hold that outlasts the buffer loses no sample', () => {
  const blocks = [];
  const capture = Object.assign(new Capture(RATE, (block) => blocks.push(block)), { holdUntil: 3 * RATE });
  const ramp = Float32Array.from({ length: 4 * RATE }, (_, i) => i);
  for (let i = 0; i < ramp.length; i += QUANTUM) capture.take(ramp.subarray(i, i + QUANTUM), QUANTUM, i);
  expect(Float32Array.from(blocks.flatMap(({ samples }) => [...samples]))).toEqual(ramp);
  for (const { samples, endFrame } of blocks) expect(samples.at(-1)).toBe(endFrame - 1);
});

test('samples that are not numbers count as silence', () => {
  const music = song(120, 10).fill(Number.NaN, 100, 200).fill(Infinity, 200, 300);
  expect(run(music).beats.filter(({ time }) => time > 5100 && time < 10_100)).toHaveLength(10);
});
