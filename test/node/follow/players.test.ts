import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Scheduler } from '../../../src/cues/scheduler.js';
import { FollowedPlayer } from '../../../src/follow/followed-player.js';
import { Transport } from '../../../src/playback/transport.js';
import { PlayerRemote } from '../../../src/players/player-remote.js';
import { createAlarm, pageTime, ringAlarms } from '../../support/page-time.js';
import { sheetOf } from '../../support/simulation.js';
import { fakePlayer } from './fake-player.js';

vi.mock('../../../src/clock/alarm.js', () => import('../../support/page-time.js'));
vi.stubGlobal('performance', { now: () => pageTime.now });
vi.stubGlobal('navigator', { userAgent: '' });

const INTERVAL = 125;
const steps = (from, to) => Array.from({ length: (to - from) / INTERVAL + 1 }, (_, i) => from + i * INTERVAL);

/** A fake player with the real transport, followed player and scheduler on it. Each tick's `error` is in real ms. */
function rigOf(options, adapt = (player) => player) {
  const { player, truth, tick } = fakePlayer(options);
  const rig = { truth, heard: [], events: [], errors: [] };
  const transport = new Transport({
    ...{ resolve: (place) => place, checkRate: (rate) => rate, wanted() {}, asked() {}, rerouted() {} },
    announce: (event) => rig.events.push(event),
  });
  const scheduler = new Scheduler(sheetOf([{ interval: INTERVAL }]), {
    ...{ offset: 0, lookAhead: 0.1, createAlarm, look: () => transport.look(), scheduled() {} },
    heard: (_cue, { position }) => rig.heard.push({ position, error: (truth.position - position) / truth.rate }),
    arrived: (arrival, time) => transport.arrive(arrival, time),
  });
  const host = {
    reached: () => scheduler.reached(),
    delivered: () => scheduler.delivered,
    follow: (...change) => scheduler.follow(...change),
    report: (report) => transport.report(report),
    trouble: (error) => rig.errors.push(error?.message ?? null),
  };
  const remote = new PlayerRemote(adapt(player), host, (error) => rig.errors.push(error.message));
  transport.attach(new FollowedPlayer(remote, { state: 'suspended', currentTime: 0 }, host));
  onTestFinished(() => {
    scheduler.dispose();
    transport.dispose();
  });
  return Object.assign(rig, {
    transport,
    scheduler,
    take: () => rig.heard.splice(0).map(({ position }) => position),
    async run(ms) {
      for (let i = 0; i < ms; i++) {
        pageTime.now++;
        tick();
        for (let turn = 0; turn < 3; turn++) await undefined;
        ringAlarms();
      }
    },
  });
}

const p95 = (heard) => heard.map(({ error }) => Math.abs(error)).sort((a, b) => a - b)[Math.floor(heard.length * 0.95)];

describe.each([
  ['uneven steps of 250 ms', {}],
  ['those steps, answered and obeyed up to 40 ms late', { delay: 40 }],
  ['a position that is rounded down to 250 ms', { floors: true }],
  ['steps of a second', { step: 1000 }],
  ['steps of 10 ms', { step: 10 }],
])('a player with %s', (_name, options) => {
  const settle = Math.max(2000, 4 * (options.step ?? 0));

  test.each([1, 2, 3, 4, 5])('is followed within 20 ms, with no tick lost or doubled (seed %d)', async (seed) => {
    const { truth, heard, run, events } = rigOf({ ...options, seed });
    await run(100 + 37 * seed);
    truth.playing = true;
    await run(settle);
    const early = heard.length;
    await run(10_000);
    expect(p95(heard.slice(early))).toBeLessThan(20);
    for (const change of [
      { playing: false },
      { playing: true },
      { rate: 1.5 },
      { playing: false },
      { playing: true },
    ]) {
      Object.assign(truth, change);
      await run(settle + 61 * seed);
    }
    const positions = heard.map(({ position }) => position).filter((position) => settle === 2000 || position > 1500);
    expect(positions).toEqual(steps(settle === 2000 ? 0 : 1625, positions.at(-1)));
    expect(Math.abs(heard.at(-1).error)).toBeLessThan(30);
    expect(events).toEqual(['play', 'pause', 'play', 'rate', 'pause', 'play']);
  });

  test.each([60_000, 1000, 7000])('is followed to %d, where the page has sent it', async (position) => {
    const { truth, heard, run, events } = rigOf(options);
    await run(100);
    truth.playing = true;
    await run(5000);
    truth.position = position;
    await run(settle / 2);
    heard.length = 0;
    await run(settle);
    expect([heard.length > 10, p95(heard) < 30, events]).toEqual([true, true, ['play', 'seek']]);
  });

  test('takes commands, and its old position is not taken for a seek', async () => {
    const { transport, truth, take, run, events } = rigOf(options);
    await run(100);
    transport.play();
    await run(3000);
    take();
    transport.seek(50_000);
    await run(3000);
    transport.pause();
    await run(2000);
    const positions = take().filter((position) => settle === 2000 || position > 52_000);
    expect(positions).toEqual(steps(settle === 2000 ? 50_000 : 52_125, positions.at(-1)));
    expect([events, truth.playing]).toEqual([['play', 'seek', 'pause'], false]);
  });
});

test('a stall gives waiting, and no tick comes twice afterwards', async () => {
  const { truth, take, run, events, transport } = rigOf({});
  truth.playing = true;
  await run(3000);
  truth.stalled = true;
  await run(3000);
  expect([events, transport.buffering]).toEqual([['play', 'waiting'], true]);
  truth.stalled = false;
  await run(3010);
  expect([take(), transport.buffering]).toEqual([steps(0, 6000), false]);
});

test('a loop, a jump on a line, stopAt and the end are carried out on it', async () => {
  const { transport, truth, take, run, events } = rigOf({ step: 20, duration: 9000 });
  await run(100);
  transport.loop(250, 500, 2);
  transport.stopAt(5300);
  transport.play();
  await run(900);
  transport.seek(5000, (position) => Math.ceil(position / 1000) * 1000);
  await run(2000);
  expect(take()).toEqual([...steps(0, 375), ...steps(250, 875), 5000, 5125, 5250]);
  expect([events, truth.position, transport.state]).toEqual([['play', 'loop', 'seek', 'end'], 0, 'stopped']);
  transport.seek(8700);
  transport.play();
  await run(1000);
  expect([take(), events.at(-1), transport.state]).toEqual([[8750, 8875], 'end', 'stopped']);
});

test('what follows a wrap is foreseen, for those who look ahead', async () => {
  const { transport, scheduler, run } = rigOf({ step: 20 });
  await run(100);
  transport.loop(0, 2000, Infinity);
  transport.play();
  await run(1500);
  const { clock, playhead } = scheduler.course;
  expect(Math.abs(playhead.positionAt(clock.heard() + 1) - 500)).toBeLessThan(100);
});

test('a command that a player lacks is refused by name, and changes nothing', async () => {
  const { transport, truth, run } = rigOf({}, ({ position, playing }) => ({ position, playing }));
  expect(() => transport.play()).toThrow('This player has no play()');
  truth.playing = true;
  await run(1000);
  transport.play();
  expect(() => transport.seek(5)).toThrow('no seek()');
  expect(() => transport.stop()).toThrow('no pause()');
  expect(() => Object.assign(transport, { rate: 2 })).toThrow('no setRate()');
  expect(transport.state).toBe('playing');
});

test.each([
  ['throws', () => JSON.parse('{'), /JSON/],
  ['rejects', () => Promise.reject(new Error('offline')), /offline/],
  ['gives text', () => '1:05', /must be a number of ms/],
  ['never answers', () => new Promise(() => {}), /no answer for 3 s/],
])('a position() that %s is reported once, and followed again when it mends', async (_name, bad, message) => {
  let broken = false;
  const rig = rigOf({}, (player) => ({ ...player, position: () => (broken ? bad() : player.position()) }));
  rig.truth.playing = true;
  await rig.run(1000);
  broken = true;
  await rig.run(4000);
  broken = false;
  await rig.run(4000);
  expect([rig.errors, Math.abs(rig.heard.at(-1).error) < 20]).toEqual([[expect.stringMatching(message), null], true]);
});

test('a player that will not start is called blocked', async () => {
  const { transport, run } = rigOf({}, (player) => ({ ...player, play() {} }));
  transport.play();
  await run(3500);
  expect(transport.state).toBe('blocked');
});
