import { BeatGrid } from 'beatlock';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Approach } from '../../../src/game/judge/approach.js';
import { chartOfLines, chartOfNotes } from '../../../src/game/judge/chart.js';
import { Referee } from '../../../src/game/judge/referee.js';
import { Tally } from '../../../src/game/judge/tally.js';
import { parseWindows } from '../../../src/game/judge/windows.js';
import { counts, linesBetween, nearestLine, parseLines } from '../../../src/game/lines.js';
import { Timeline } from '../../../src/playback/timeline.js';

const grid = BeatGrid.constant({ tempo: 120 });

/** A game of a song that starts at time 0. Times are in ms, and `late` is how long after an input it is handled. */
function game(notes, given = { perfect: 40, good: 100 }) {
  const windows = parseWindows(given);
  const [timeline, approach, tally] = [new Timeline(Infinity), new Approach(-1), new Tally(windows)];
  const ruler = parseLines('every', 'beat');
  const nearest = notes ? undefined : (position) => nearestLine(ruler, grid, position);
  const referee = new Referee({ windows, misses: !!notes, nearest }, approach, tally);
  approach.targets = (notes ? chartOfNotes(notes) : chartOfLines(ruler))(grid, Infinity);
  const reach = (ms) => {
    approach.advance(ms / 1000);
    referee.expire((ms - 150) / 1000);
  };
  const input =
    (kind) =>
    (ms, lane = 0, late = 0) => {
      reach(ms + late);
      return referee[kind](ms / 1000, lane);
    };
  const change = (ms, what) => {
    reach(ms);
    timeline.apply(what, ms / 1000);
    approach.playhead = timeline.playhead;
  };
  change(0, { playing: true });
  const log = (ms) => {
    reach(ms);
    return referee.made.map(({ rating, position, error }) => `${rating} ${position} ${error}`);
  };
  return { press: input('press'), release: input('release'), change, log, tally };
}
const taps = (...positions) => positions.map((at) => ({ at }));

test('errors are signed, edges count, and what passes is missed', () => {
  const { press, log, tally } = game(taps(1000, 2000, 'bar 2 beat 3', 4000));
  for (const ms of [960, 2100, 3101, 4000]) press(ms);
  expect(log(5000)).toEqual(['perfect 1000 -40', 'good 2000 100', 'miss 3000 null', 'perfect 4000 0']);
  const counted = { perfect: 2, good: 1, miss: 1 };
  expect(tally.score).toEqual({ combo: 1, maxCombo: 2, accuracy: 2.5 / 4, counts: counted, strays: 1 });
});

test('one input takes one note: the nearest in its lane', () => {
  const { press, log } = game([...taps(1000, 1060), { at: 1050, lane: 'left' }]);
  expect([press(1050).position, press(1051).position, press(1052)]).toEqual([1060, 1000, 'stray']);
  expect(log(2000).at(-1)).toBe('miss 1050 null');
});

test('windows can be lopsided and weighted', () => {
  const { press, tally } = game(taps(1000, 2000), { ok: { early: 10, late: 200, weight: 0.25 } });
  expect([press(980), press(1190).rating, tally.score.accuracy]).toEqual(['stray', 'ok', 0.25]);
});

test.each([0.5, 2])('windows stay in real ms at rate %s', (rate) => {
  const { press, change } = game(taps(1000, 2000));
  change(0, { rate });
  expect([press(1000 / rate + 90).error, press(2000 / rate - 110)]).toEqual([90, 'stray']);
});

test('a seek misses nothing that it skips, and brings back what it returns to', () => {
  const { press, change, log } = game(taps(1000, 2000, 3000));
  press(950);
  change(960, { position: 2900 });
  change(1500, { position: 900 });
  press(1600);
  expect(log(2000)).toEqual(['good 1000 -50', 'miss 3000 null', 'perfect 1000 0']);
});

test("each pass of a loop has its notes, and they can be hit across the loop's end", () => {
  const { press, change, log } = game(taps(1000, 1990, 2000));
  change(0, { loop: { from: 1000, to: 2000, wraps: 2 } });
  for (const ms of [1000, 1996, 2030]) press(ms);
  const first = ['perfect 1000 0', 'perfect 1000 -4', 'perfect 1990 40'];
  expect(log(3500)).toEqual([...first, 'miss 1990 null', 'miss 1000 null']);
});

test('a note that was hit early stays taken through a pause and a change of rate', () => {
  const { press, change, log } = game(taps(1000));
  press(920);
  change(950, { playing: false });
  expect(press(2000)).toBeNull();
  change(3000, { playing: true, rate: 0.5 });
  expect(log(5000)).toEqual(['good 1000 -80']);
});

test.each([
  ['held through', 2500, 'perfect 2000 0'],
  ['let go a little late', 2050, 'perfect 2000 0'],
  ['let go a little early', 1930, 'good 2000 -70'],
  ['dropped', 1400, 'miss 2000 -600'],
])('a hold that is %s', (_name, ms, tail) => {
  const { press, release, log } = game([{ at: 1000, duration: '2/4' }]);
  press(1010);
  release(ms);
  expect(log(3000)).toEqual(['perfect 1000 10', tail]);
});

test('a hold that is never pressed misses twice, and one that a seek cuts off has no tail', () => {
  const { press, release, change, log } = game([1000, 3000].map((at) => ({ at, duration: 1000 })));
  press(3000);
  change(3500, { position: 3900 });
  expect(release(3900)).toBeNull();
  expect(log(6000)).toEqual(['miss 1000 null', 'miss 2000 null', 'perfect 3000 0']);
});

test('against the grid, rests cost nothing, and an input off the beat or a second one on it misses', () => {
  const { press, log } = game();
  for (const ms of [490, 520, 1700, 1800]) press(ms, 'any');
  expect(log(4000)).toEqual(['perfect 500 -10', 'miss 500 20', 'miss 1500 200', 'miss 2000 -200']);
});

test('the score is the same however late the inputs are handled', () => {
  const notes = Array.from({ length: 20 }, (_, i) => ({ at: 200 + 130 * i, lane: i % 2, duration: i % 3 ? 0 : 200 }));
  const inputs = fc.array(fc.tuple(fc.nat(3000), fc.nat(1), fc.constantFrom('press', 'release')), { size: 'large' });
  const check = (list, lateness) => {
    const [prompt, busy] = [0, lateness].map((late) => {
      const play = game(notes);
      for (const [ms, lane, kind] of list.toSorted(([a], [b]) => a - b)) play[kind](ms, lane, late);
      return [play.log(5000), play.tally.score];
    });
    expect(busy).toEqual(prompt);
    expect(prompt[0]).toHaveLength(27);
  };
  fc.assert(fc.property(inputs, fc.nat(149), check), { seed: 6, numRuns: 60 });
});

test('bar lines and counted notes follow the signature, through a count-in and a stop', () => {
  const changes = [
    { beat: 0, tempo: 60, signature: '2/4' },
    { beat: 2, signature: '3/8', stop: 100 },
  ];
  const lines = (ruler) => [...linesBetween(ruler, BeatGrid.fromChanges(changes), -2000, 4000)];
  expect(lines(parseLines('at', 'bar'))).toEqual([-2000, 0, 2000, 3600]);
  expect(lines(counts)).toEqual([-2000, -1000, 0, 1000, 2000, 2600, 3100, 3600]);
});
