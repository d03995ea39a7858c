import { setMaxListeners } from 'node:events';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { Scheduler } from '../../../src/cues/scheduler.js';
import { FollowedPlayer } from '../../../src/follow/followed-player.js';
import { ElementRemote } from '../../../src/media/element-remote.js';
import { Transport } from '../../../src/playback/transport.js';
import { createAlarm, pageTime, ringAlarms } from '../../support/page-time.js';
import { sheetOf } from '../../support/simulation.js';
import { FakeElement } from './fake-element.js';

setMaxListeners(100);
vi.mock('../../../src/clock/alarm.js', () => import('../../support/page-time.js'));
vi.stubGlobal('performance', { now: () => pageTime.now });
vi.stubGlobal('navigator', { userAgent: '' });
vi.stubGlobal('MediaError', { MEDIA_ERR_NETWORK: 2 });

const [LENGTH, INTERVAL] = [3000, 100];
/** For how long (real ms) a position that stands still may be taken for one that is only slow to be updated. */
const DOUBT = 125;

/** An element with the real transport, player and scheduler on it, and a log of what each of them says was played. */
function rigOf(playsStarved) {
  const element = new FakeElement(LENGTH, playsStarved);
  const context = { state: 'suspended', currentTime: 0 };
  const rig = { element, context, heard: [], played: [], events: [], failed: false, lastAwake: pageTime.now };
  element.onPlayed = (from, to) => {
    rig.landedAt ??= from;
    const position = Math.ceil(from / INTERVAL) * INTERVAL;
    if (position < to) rig.played.push({ position, time: pageTime.now });
  };
  // What played since the page could last look cannot be known once the position has gone. Nor can it be known that
  // an element will not get to a tick that it is just short of.
  element.onMoved = () => {
    rig.noteStall(1);
    // Nor is a start that ended again at once, before the page could see it move, told from a seek that overshot.
    const last = rig.played.at(-1);
    if (last && (element.paused || element.error) && element.position - rig.landedAt <= 100) last.optional = true;
    for (const tick of rig.played) tick.optional ||= tick.time > rig.lastAwake - 6;
    if (rig.stalledShortOf !== undefined) rig.played.push({ position: rig.stalledShortOf, optional: true });
    rig.stalledShortOf = rig.landedAt = undefined;
  };
  const transport = new Transport({
    resolve: (place) => place,
    checkRate: (rate) => rate,
    announce: (event) => rig.events.push(event),
    wanted() {},
    asked() {},
    rerouted: () => scheduler.reroute(),
  });
  const scheduler = new Scheduler(sheetOf([{ interval: INTERVAL, catchUp: true }]), {
    ...{ offset: 0, lookAhead: 0.1, createAlarm, look: () => transport.look(), scheduled() {} },
    heard: (_cue, { position }) => rig.heard.push({ position, time: pageTime.now }),
    arrived: (arrival, time) => transport.arrive(arrival, time),
  });
  const host = {
    reached: () => scheduler.reached(),
    delivered: () => scheduler.delivered,
    follow: (...change) => scheduler.follow(...change),
    report: (report) => transport.report(report),
    trouble(error) {
      rig.failed = !!error;
      if (error) transport.halt();
    },
  };
  transport.attach(new FollowedPlayer(new ElementRemote(element, undefined, host), context, host));

  rig.transport = transport;
  rig.dispose = () => [transport, scheduler].map((part) => part.dispose());
  rig.noteStall = (doubt = DOUBT) => {
    const next = Math.ceil(element.position / INTERVAL) * INTERVAL;
    if (next - element.position <= doubt * element.playbackRate) rig.stalledShortOf = next;
  };
  /** Lets time pass. The page, the element's pipeline or both may be frozen meanwhile. */
  rig.pass = async (ms, { page = true, pipeline = true } = {}) => {
    for (let i = 0; i < ms; i++) {
      pageTime.now++;
      if (context.state === 'running') context.currentTime += 0.001;
      if (pipeline) element.step();
      if (element.position > rig.stalledShortOf) rig.stalledShortOf = undefined;
      if (!page) continue;
      if (ringAlarms()) await undefined;
      while (element.runTask()) for (let turn = 0; turn < 4; turn++) await undefined;
      rig.lastAwake = pageTime.now;
    }
  };
  return rig;
}

const ignore = () => {};
/** What can happen to an element. Each gets the rig and a number from 0 up to 1. */
const moves = {
  pagePlays: ({ element }) => element.play().catch(ignore),
  pagePauses: ({ element }) => element.pause(),
  pageSeeks: ({ element }, x) => Object.assign(element, { currentTime: Math.round(x * LENGTH) / 1000 }),
  pageSetsRate: ({ element }, x) => Object.assign(element, { playbackRate: x < 0.5 ? 0.5 : 2 }),
  pageLoops: ({ element }, x) => element.ended || Object.assign(element, { loop: x < 0.7 }),
  pageRestarts({ element }) {
    element.load('good');
    element.play().catch(ignore);
  },
  pageEmpties: ({ element }) => element.load(''),
  pageGivesBadSource: ({ element }) => element.load('missing'),
  connectionBreaks: ({ element }) => element.readyState && element.fail(2),
  serverGoesQuiet(rig, x) {
    rig.noteStall();
    rig.element.starve(50 + Math.round(x * 900));
  },
  pageIsBusy: (rig, x) => rig.pass(Math.round(x * 600), { page: false }),
  pageIsLeftAndRestored(rig, x) {
    rig.noteStall();
    return rig.pass(500 + Math.round(x * 4000), { page: false, pipeline: false });
  },
  contextStartsOrStops: ({ context }) =>
    Object.assign(context, { state: context.state === 'running' ? 'suspended' : 'running' }),
  syncPlays: ({ transport, failed }) => failed || transport.play(),
  syncPauses: ({ transport }) => transport.pause(),
  syncStops: ({ transport }) => transport.stop(),
  syncSeeks: ({ transport, failed }, x) => failed || transport.seek(Math.round(x * LENGTH)),
  syncSetsRate: ({ transport, failed }, x) => failed || Object.assign(transport, { rate: x < 0.5 ? 1 : 1.5 }),
};
const AWAITED = ['pageIsBusy', 'pageIsLeftAndRestored'];

/** Whether `heard` is `played` in order, less some of those that are optional. */
function agrees(heard, played) {
  let reachable = new Set([0]);
  for (const { position, optional } of played) {
    const matched = [...reachable].filter((count) => heard[count]?.position === position).map((count) => count + 1);
    reachable = new Set([...matched, ...(optional ? reachable : [])]);
  }
  return reachable.has(heard.length);
}

const step = fc.record({
  move: fc.constantFrom(...Object.keys(moves), 'pagePlays', 'syncPlays', 'pageRestarts'),
  x: fc.nat(99).map((n) => n / 100),
  wait: fc.oneof(fc.integer({ min: 1, max: 60 }), fc.integer({ min: 60, max: 1200 })),
});

test('through any life of an element, the ticks are those of the music that it played, and the state is its own', async () => {
  const property = fc.asyncProperty(
    fc.array(step, { maxLength: 20, size: 'max' }),
    fc.boolean(),
    async (steps, quirk) => {
      const rig = rigOf(quirk);
      const { element, transport } = rig;
      try {
        for (const { move, x, wait } of [{ move: 'syncPlays', wait: 200 }, ...steps]) {
          const done = moves[move](rig, x);
          if (AWAITED.includes(move)) await done;
          await rig.pass(wait);
          if (wait < 100) continue;
          const isPlaying = !element.paused && !element.error;
          if (!element.ended) expect([move, transport.state === 'playing']).toEqual([move, isPlaying]);
        }
        await rig.pass(1100);
        expect(rig.failed).toBe(!!element.error && !!element.src);

        // Whatever has happened, a good source plays from its first tick to its last, on time.
        element.loop = false;
        moves.pageRestarts(rig);
        await rig.pass(LENGTH + 200);
        const positions = (ticks) =>
          ticks.map(({ position, optional }) => `${position}${optional ? '?' : ''}`).join(' ');
        expect(agrees(rig.heard, rig.played), `${positions(rig.heard)}\n${positions(rig.played)}`).toBe(true);
        const count = LENGTH / INTERVAL;
        const errors = rig.heard.slice(-count).map(({ time }, i) => Math.abs(time - rig.played.at(i - count).time));
        expect([Math.max(...errors) <= 5, rig.events.at(-1), transport.state, rig.failed]).toEqual([
          true,
          'end',
          'stopped',
          false,
        ]);
      } finally {
        rig.dispose();
      }
    },
  );
  await fc.assert(property, { seed: 10, numRuns: 400 });
});

test('a stream that runs dry says so once, and stays playing', async () => {
  const rig = rigOf(false);
  rig.transport.play();
  await rig.pass(250);
  rig.element.starve(1000);
  await rig.pass(900);
  expect([rig.transport.buffering, rig.transport.state, rig.heard.length]).toEqual([true, 'playing', 3]);
  await rig.pass(200);
  expect([rig.transport.buffering, rig.events]).toEqual([false, ['play', 'waiting']]);
  rig.dispose();
});
