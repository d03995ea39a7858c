import { BeatGrid } from 'beatlock';
import fc from 'fast-check';
import * as Tone from 'tone';
import { expect, test } from 'vitest';
import { PlayheadFitter } from '../../../src/follow/playhead-fitter.js';
import { Timeline } from '../../../src/playback/timeline.js';
import { Driver } from '../../../src/tone/driver.js';
import { passagesOf, regionsOf } from '../../../src/tone/passages.js';
import { keepTicksWhole } from '../../../src/tone/whole-ticks.js';

const BLOCK = 128 / 44_100;

test('at any tempo, every note of a looped Sequence comes once and on time', () => {
  const check = (tenths, startBlock, stepBlocks) => {
    const tempo = tenths / 10;
    Tone.setContext(new Tone.OfflineContext(1, 1, 44_100));
    const driver = new Driver(Tone.getTransport());
    keepTicksWhole(Tone.getTransport());
    driver.rest(0, tempo, 'stop');
    const [start, eighth, notes] = [startBlock * BLOCK, 30 / tempo, []];
    const note = (time, step) => notes.push([step, Math.round(((time - start) / eighth) * 1e4) / 1e4 + 0]);
    new Tone.Sequence(note, [0, 1, 2, 3, 4, 5, 6, 7], '8n').start(0);

    const [grid, timeline] = [BeatGrid.constant({ tempo }), new Timeline(Infinity)];
    timeline.apply({ playing: true, loop: { from: grid.positionOf(3), to: grid.positionOf(5), wraps: 1 } }, start);
    for (let to = 0; notes.length < 16 && to < 20; to += stepBlocks * BLOCK) {
      for (const passage of passagesOf(regionsOf(grid), timeline.playhead, driver.cursor, to)) driver.play(passage);
    }
    const steps = [0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 6, 7, 0, 1, 2, 3];
    expect(notes.slice(0, 16)).toEqual(steps.map((step, i) => [step, i]));
  };
  const range = (min, max) => fc.integer({ min, max });
  fc.assert(fc.property(range(600, 3000), range(1, 200), range(2, 30), check), { seed: 6, numRuns: 30 });
});

test("corrections of a media element's position lose no note and double none", () => {
  Tone.setContext(new Tone.OfflineContext(1, 1, 44_100));
  const driver = new Driver(Tone.getTransport());
  driver.rest(0, 600, 'stop');
  const [steps, notes] = [Array.from({ length: 120 }, (_, step) => step), []];
  new Tone.Sequence((time, step) => notes.push({ time, step }), steps, '16n').start(0);

  const regions = regionsOf(BeatGrid.constant({ tempo: 600 }));
  let [now, playhead] = [0, undefined];
  const follow = (_clock, next) => {
    playhead = next;
  };
  const fitter = new PlayheadFitter({ heard: () => now }, { follow, delivered: () => -Infinity });
  // Each half second, the element changeBeats out to be this many ms from where it was first thought to be.
  for (const [i, error] of [0, 30, -30, 60, 0, 3].entries()) {
    fitter.run({ audioTime: 0, position: error, rate: 1 }, Infinity);
    for (; now < (i + 1) / 2; now += 10 * BLOCK) {
      for (const passage of passagesOf(regions, playhead, driver.cursor, now + 0.1)) driver.play(passage);
    }
  }
  expect(notes.slice(0, 120).map(({ step }) => step)).toEqual(steps);
  expect(notes[119].time).toBeCloseTo(119 * 0.025 - 0.003, 3);
});
