import { BeatGrid } from 'beatlock';
import fc from 'fast-check';
import * as Tone from 'tone';
import { expect, test } from 'vitest';
import { Timeline } from '../../../src/playback/timeline.js';
import { Driver } from '../../../src/tone/driver.js';
import { piecesOf, stretchesOf } from '../../../src/tone/pieces.js';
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
      for (const piece of piecesOf(stretchesOf(grid), timeline.playhead, driver.cursor, to)) driver.play(piece);
    }
    const steps = [0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 6, 7, 0, 1, 2, 3];
    expect(notes.slice(0, 16)).toEqual(steps.map((step, i) => [step, i]));
  };
  const range = (min, max) => fc.integer({ min, max });
  fc.assert(fc.property(range(600, 3000), range(1, 200), range(2, 30), check), { seed: 6, numRuns: 30 });
});
