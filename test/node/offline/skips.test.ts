import { BeatGrid } from 'beatlock';
import { Judge } from 'beatlock/game';
import { importChart } from 'beatlock/maps';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { counts, linesBetween } from '../../../src/game/lines.js';
import { regionsOf } from '../../../src/tone/passages.js';
import { logged, manualClock } from '../../support/manual.js';

const gridOf = (...changes) => BeatGrid.fromChanges([{ beat: 0, tempo: 120 }, ...changes]);

test('skipped lines share one tick, played through or sought, and a skipped bar line still ticks', async () => {
  const clock = manualClock();
  const { sync } = logged('song.mp3', { grid: gridOf({ beat: 3, skip: 2 }) });
  const [beats, bars] = [[], []];
  sync.on('beat', ({ position, beat, index }) => beats.push(`${position} ${beat} ${index}`));
  sync.on('bar', ({ position, bar }) => bars.push(`${position} ${bar}`));
  await sync.ready;
  sync.play();
  await clock.advance(3000);
  expect(beats.splice(0).slice(2, 5)).toEqual(['1000 2 2', '1500 5 5', '2000 6 6']);
  expect(bars).toEqual(['0 1', '1500 2', '3000 3']);
  sync.seek(1500);
  expect(sync.now()).toMatchObject({ beat: 5, bar: 2, barPhase: 0.25, tempo: 120 });
  await clock.advance(0);
  expect(beats).toEqual(['1500 5 5']);
});

test('a cue, and the counts of a metronome, come once at each position that has a line, whatever is skipped', async () => {
  const clock = manualClock();
  const eighths = (most) => fc.nat(most).map((count) => count / 8);
  const change = fc.record({ beat: eighths(40), skip: eighths(50), stop: fc.constantFrom(0, 0, 100) });
  const property = fc.asyncProperty(fc.array(change, { maxLength: 4 }), async (changes) => {
    const grid = gridOf(...changes);
    const lines = Array.from({ length: 60 }, (_, beat) => grid.positionOf(beat));
    const expected = [...new Set(lines)].filter((position) => position <= 5000);
    const { sync, take } = logged('song.mp3', { grid });
    await sync.ready;
    sync.play();
    await clock.advance(5000);
    sync.dispose();
    expect(take()).toEqual(expected);
    expect([...linesBetween(counts, grid, 0, 5001)]).toEqual(expected);
  });
  await fc.assert(property, { seed: 13, examples: [[[{ beat: 0, skip: 0.5, stop: 0 }]]] });
});

test("Tone's transport is given no region for skipped beats", () => {
  const regions = regionsOf(gridOf({ beat: 2, skip: 2 }, { beat: 3, tempo: 60 }, { beat: 5, stop: 100, skip: 1 }));
  expect(regions.map((region) => Object.values(region).join(' '))).toEqual([
    '0 1000 0 120',
    '1000 2000 4 60',
    '2000 2000.2 5 60',
    '2100 Infinity 6 60',
  ]);
});

test('an imported chart is scheduled and judged', async () => {
  const clock = manualClock();
  const { grid, notes } = await importChart('#BPMS:0=120,1=-120,1.5=120;#NOTES:a:::::10\n01\n21\n30;');
  const { sync } = logged('song.mp3', { grid });
  const judge = new Judge(sync, { notes });
  const [spawned, missed] = [[], []];
  sync.schedule(notes, (note) => spawned.push(note));
  judge.on('miss', ({ note, part }) => part !== 'tail' && missed.push(note));
  await sync.ready;
  sync.play();
  await clock.advance(3000);
  expect(notes).toEqual([
    { at: 0, lane: 0 },
    { at: 500, lane: 0, duration: 500 },
    { at: 500, lane: 1 },
  ]);
  expect([spawned, missed]).toEqual([notes, notes]);
});
