import { BeatGrid } from 'beatlock';
import { describe, expect, test } from 'vitest';
import { DeckPlanner } from '../../../src/deck/motion/deck-planner.js';
import { Lock } from '../../../src/deck/motion/lock.js';
import { Drag } from '../../../src/deck/motion/platter.js';
import { countAt } from '../../../src/deck/motion/quantum.js';
import { timeOfSyncPoint } from '../../../src/deck/motion/sync-point.js';
import { Playhead } from '../../../src/time/playhead.js';
import { stateOf } from '../../support/deck-rig.js';

function playing(state = {}) {
  const planner = new DeckPlanner(stateOf(), 1e7);
  planner.plan(0, () => ({ playing: true, ...state }));
  return planner;
}

const pulseOf = (grid, segments, factor = 1) => ({ grid, playhead: new Playhead(segments), rate: 1, factor });
const straight = [{ audioTime: 0, position: 0, rate: 1 }];

describe('slip', () => {
  test.each([
    [{ loop: { from: 900, to: 1100, wraps: Infinity } }, { loop: undefined }],
    [{ reverse: true }, { reverse: false }],
    [{ platter: -0.3 }, { platter: undefined }],
  ])('rejoins the song after %j, also across a change of rate', (begin, end) => {
    const planner = playing({ slip: true });
    planner.plan(1, () => begin);
    planner.plan(1.25, () => ({ rate: 2 }));
    expect(planner.playhead.positionAt(1.49)).toBeLessThan(1100);
    planner.plan(1.5, () => end);
    expect([planner.playhead.positionAt(1.5), planner.stateAt(2).slipPosition]).toEqual([1750, undefined]);
  });
});

test('in reverse a loop wraps at its start, and the song ends at 0', () => {
  const planner = playing({ position: 1100, reverse: true, loop: { from: 1000, to: 1200, wraps: 1 } });
  expect([0.05, 0.15, 0.55].map((time) => planner.playhead.positionAt(time))).toEqual(
    [1050, 1150, 1150].map((ms) => expect.closeTo(ms)),
  );
  planner.plan(0.55, () => ({ loop: undefined }));
  expect(planner.playhead.segments.at(-1)).toMatchObject({
    audioTime: expect.closeTo(1.7),
    position: 0,
    arrival: 'end',
  });
});

test('drags that overlap add up to the distance that the hand moved', () => {
  const planner = playing({ position: 5000, platter: 0 });
  let drag = null;
  for (let i = 0; i < 20; i++) {
    const time = 1 + i * 0.0161;
    drag = new Drag(time, (i % 3 ? 30 : -12) + (drag?.remainingAt(time) ?? 0), true);
    planner.order('platter', drag.order);
    planner.plan(time, drag.order.move);
  }
  expect(planner.playhead.positionAt(3)).toBeCloseTo(5000 + 13 * 30 - 7 * 12, 3);
});

test('an order is timed afresh when the rate changes before it', () => {
  const grid = BeatGrid.constant({ tempo: 120 });
  const planner = playing();
  const when = (playhead, after) => timeOfSyncPoint({ grid, playhead, factor: 1 }, after, { quantum: 4, phase: 0 });
  planner.order('jump', { when, move: () => ({ position: 8000 }) });
  planner.plan(0.5);
  expect(planner.dueTime('jump')).toBe(2);
  planner.plan(1, () => ({ rate: 2 }));
  planner.plan(3);
  expect([1.4, 1.5, 3.5].map((time) => planner.playhead.positionAt(time))).toEqual(
    [1800, 8000, 12_000].map((ms) => expect.closeTo(ms)),
  );
});

describe('a follower', () => {
  const own = BeatGrid.constant({ tempo: 100, firstBeat: 123, pickup: 1 });

  /** Follows for a time, and gives the worst phase error in ms once it has had 0.3 s, and the replans. */
  function follow(leader, seconds, quantum = 4, state = {}) {
    const planner = playing(state);
    let [worst, replans] = [0, 0];
    for (let time = 0.01; time < seconds; time += 0.25) {
      planner.order('follow', new Lock(leader, own, quantum).order(time + 1));
      if (planner.review(time)) replans++;
      for (let at = Math.max(time, 0.3); at < time + 0.25; at += 0.013) {
        const beats =
          countAt(own, planner.playhead.positionAt(at)) -
          leader.factor * countAt(leader.grid, leader.playhead.positionAt(at));
        const modulus = state.loop ? 0.5 : quantum;
        worst = Math.max(worst, Math.abs(beats - modulus * Math.round(beats / modulus)) * 600);
      }
    }
    return { worst, replans, rate: planner.stateAt(seconds).rate };
  }

  test('takes up tempo and bar, and then needs no new plan in five minutes', () => {
    const { worst, replans, rate } = follow(pulseOf(BeatGrid.constant({ tempo: 128.3, firstBeat: 40 }), straight), 300);
    expect([worst < 0.05, replans, rate]).toEqual([true, 1, expect.closeTo(1.283, 9)]);
  });

  test('stays with a leader whose tempo moves on every beat', () => {
    const beats = Array.from({ length: 60 }, (_, i) => 500 * i - 0.8 * i * i + 15 * Math.sin(i));
    expect(follow(pulseOf(BeatGrid.fromBeats(beats), straight), 20).worst).toBeLessThan(1);
  });

  test('stays with a leader at half time that loops', () => {
    const looping = [{ ...straight[0], loop: { from: 0, to: 2000, wraps: Infinity } }];
    const { worst, rate } = follow(pulseOf(BeatGrid.constant({ tempo: 240 }), looping, 0.5), 10);
    expect([worst < 0.05, rate]).toEqual([true, expect.closeTo(1.2, 9)]);
  });

  test('keeps a loop of its own that is shorter than the quantum', () => {
    const state = { position: 723, loop: { from: 723, to: 1023, wraps: Infinity } };
    const { worst, replans } = follow(pulseOf(BeatGrid.constant({ tempo: 110 }), straight), 10, 4, state);
    expect([worst < 0.05, replans]).toEqual([true, 1]);
  });

  test('by tempo alone never jumps', () => {
    const planner = playing();
    planner.order('follow', new Lock(pulseOf(BeatGrid.constant({ tempo: 150 }), straight), own, 0).order(1));
    planner.plan(0);
    expect(planner.playhead.positionAt(1.05)).toBeCloseTo(50 + 1500, 6);
  });
});
