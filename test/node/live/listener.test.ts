import { listen } from 'beatlock/live';
import { expect, test } from 'vitest';
import { LiveListener } from '../../../src/live/live-listener.js';

/** A listener on a clock that the test moves, in ms. Its alarm rings on time unless the page is `stalled`. */
function simulate(offset = 0) {
  const context = Object.assign(new EventTarget(), { currentTime: 0, state: 'running' });
  const life = new AbortController();
  const events = [];
  let [now, due, ring] = [0, Infinity, () => {}];
  const createAlarm = (callback) => {
    ring = callback;
    return {
      set(wait) {
        due = now + wait;
      },
      dispose() {},
    };
  };
  const live = new LiveListener({ context, heard: () => now / 1000 }, { offset, life, createAlarm });
  for (const name of ['bpm', 'stable', 'beat', 'lost', 'error'])
    live.on(name, (value) => events.push({ name, now, value }));
  return {
    live,
    life,
    context,
    named: (name) => events.filter((event) => event.name === name),
    until(time, stalled = false) {
      if (stalled) now = time;
      while (due <= time) {
        [now, due] = [Math.max(now, due), Infinity];
        ring();
      }
      now = time;
    },
    commit(time, more = {}) {
      live.receive({
        tempo: 120,
        stableTempo: null,
        confidence: 0.8,
        beats: [time],
        beatsInBar: [1],
        audioTime: 0,
        ...more,
      });
    },
  };
}

test.each([0, 250])('a beat is raised when it is heard, and not when it is known, with an offset of %d', (offset) => {
  const { commit, until, named } = simulate(offset);
  commit(125, { audioTime: 0.375 });
  until(2000);
  expect(named('beat')).toMatchObject([
    { now: 500 + offset, value: { audioTime: 0.5, late: 0, beat: 0, phase: 0, bar: 1 } },
  ]);
});

test('now() runs on between beats, and bends to meet one that comes early', () => {
  const { live, commit, until } = simulate();
  commit(500, { beatsInBar: [4] });
  until(750);
  expect(live.now()).toEqual({
    position: 750,
    barPhase: 0.875,
    beat: 0.5,
    bar: 0,
    beatInBar: 4,
    phase: 0.5,
    tempo: 120,
  });
  commit(875);
  expect(live.now().beat).toBe(0.5);
  until(812.5);
  expect(live.now().beat).toBe(0.75);
  until(875);
  expect(live.now()).toMatchObject({ beat: 1, bar: 1, beatInBar: 1 });
});

test('after a stall the beats are counted, and only a fresh one is raised', () => {
  const { live, commit, until, named } = simulate();
  until(3062.5, true);
  for (const time of [500, 1000, 1500, 2000, 2500, 3000]) commit(time);
  expect(named('beat')).toMatchObject([{ value: { beat: 5, late: 62.5 } }]);
  expect(live.now().beat).toBe(5.125);
});

test('stable is raised when the tempo settles, moves or is refined, and again after lost', () => {
  const { commit, until, named } = simulate();
  for (const stableTempo of [null, 120, 120.1, 126.2, 126]) commit(500, { stableTempo });
  until(5000);
  commit(5500, { stableTempo: 126 });
  commit(0, { tempo: null, beats: [] });
  commit(0, { tempo: null, beats: [] });
  commit(6000, { stableTempo: 126 });
  expect(named('stable').map(({ value }) => value.tempo)).toEqual([120, 126.2, 126, 126]);
  expect([named('bpm').length, named('lost').length]).toEqual([7, 1]);
});

test('a suspended context loses the pulse, and cancels its beats', () => {
  const { live, context, commit, until, named } = simulate();
  commit(500);
  context.state = 'suspended';
  context.dispatchEvent(new Event('statechange'));
  until(1000);
  expect([named('lost').length, named('beat').length, live.now().tempo]).toEqual([1, 0, 0]);
});

test('a callback that throws is reported, and the beats go on', () => {
  const { live, commit, until, named } = simulate();
  live.on('beat', () => JSON.parse('{'));
  commit(500);
  commit(1000);
  until(1000);
  expect([named('error').length, named('beat').length, live.state]).toEqual([2, 2, 'tracking']);
});

test('a failure releases everything and is raised once; dispose raises nothing', () => {
  const [failed, disposed] = [simulate(), simulate()];
  for (const { commit } of [failed, disposed]) commit(500);
  failed.live.fail(new Error('unplugged'));
  failed.live.fail(new Error('again'));
  disposed.live.dispose();
  disposed.until(1000);
  expect([failed.life.signal.aborted, failed.named('error').length, failed.named('lost').length]).toEqual([true, 1, 1]);
  expect([disposed.life.signal.aborted, disposed.named('beat'), disposed.named('lost')]).toEqual([true, [], []]);
});

test('on a server, listen() says that it needs a browser', async () => {
  await expect(listen()).rejects.toThrow(/in a browser/);
});
