import { crossfade, Deck } from 'beatlock/deck';
import { Howl } from 'howler';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { clickBuffer, next, recordOutput, signal, sleep, urlOf, watched } from '../../support/browser.js';
import { centsOff, peakNear } from '../../support/measure-sound.js';
import { pacedContext } from '../../support/paced-context.js';
import { clickWav } from '../../support/signals.js';
import { record } from '../../support/tap.js';

const LENGTH = 60_000;
const ramp = () => signal(LENGTH, (position) => position / LENGTH);

async function deckOf(source, settings, autoplay = true) {
  const rig = watched(source, settings, autoplay, Deck);
  await rig.sync.ready;
  await rig.sync.context.resume();
  const recording = await record(rig.sync.output);
  onTestFinished(recording.stop);
  await recording.reach(rig.sync.context.currentTime);
  /** How many ms the loudest sample near an audio time lies from it. */
  const clickError = async (audioTime) => {
    await recording.reach(audioTime + 0.05);
    const samples = recording.between(audioTime - 0.03, audioTime + 0.03);
    const peak = peakNear(samples, samples.length / 2, samples.length / 2);
    return Math.abs(samples[peak]) > 0.2 ? Math.abs((60 * peak) / samples.length - 30) : Infinity;
  };
  return { ...rig, deck: rig.sync, recording, clickError };
}

test('it is an AudioSync: it loads through a Howl, loops, ends and raises the same events', async () => {
  await pacedContext();
  const { deck, events, positions } = await deckOf(
    [urlOf('no'), urlOf(clickWav({ ms: 600, every: 100 }))],
    { interval: 100 },
    false,
  );
  deck.loop(200, 400, { times: 2 });
  deck.sound.rate(1.5).play();
  await next(deck, 'end');
  expect(positions()).toEqual([0, 100, 200, 300, 200, 300, 400, 500]);
  expect([events, deck.state, deck.rate, deck.sound instanceof Howl]).toEqual([
    ['ready', 'play', 'loop', 'end'],
    'stopped',
    1.5,
    true,
  ]);
});

test('ticks fall on the rendered clicks at any rate, through a loop and a jump', async () => {
  await pacedContext();
  const { deck, ticks, hear, clickError } = await deckOf(clickBuffer(LENGTH, 200), { interval: 200 }, false);
  const steady = [];
  deck.play();
  deck.setCuePoint('drop', 20_000);
  const moves = [
    () => {},
    () => deck.sound.rate(0.5),
    () => deck.sound.rate(2),
    () => deck.jumpTo('drop'),
    () => deck.loopFor(400),
    () => deck.sound.rate(1),
  ];
  for (const move of moves) {
    move();
    await hear(4);
    steady.push(...ticks.slice(-2));
  }
  expect(ticks.map(({ position }) => position)).toContain(20_000);
  for (const { audioTime } of steady) expect(await clickError(audioTime)).toBeLessThan(1);
});

test('a deck that has been idle starts on its frame', async () => {
  const { pass } = await pacedContext();
  const { deck, ticks, hear, clickError } = await deckOf(clickBuffer(2000, 200), { interval: 200 }, false);
  await pass(1.3);
  deck.play();
  await hear(2);
  expect(await clickError(ticks[1].audioTime)).toBeLessThan(0.05);
});

test('pitch is kept, shifted, or left to the speed', async () => {
  await pacedContext();
  const { deck, recording } = await deckOf(signal(LENGTH, (ms) => 0.5 * Math.sin(2 * Math.PI * 0.44 * ms)));
  const cents = async (expected) => {
    const from = deck.context.currentTime + 0.35;
    await recording.reach(from + 0.2);
    return Math.abs(centsOff(recording.between(from, from + 0.2), expected, deck.context.sampleRate));
  };
  deck.rate = 1.5;
  expect(await cents(440)).toBeLessThan(5);
  deck.pitchShiftCents = -1200;
  expect(await cents(220)).toBeLessThan(5);
  Object.assign(deck, { pitchShiftCents: 0, keepPitch: false });
  expect(await cents(660)).toBeLessThan(5);
});

describe('the transport', () => {
  /** The song position that was really rendered a moment from now, and the one that the playhead gives for then. */
  async function rendered({ deck, recording }, wait = 0.15) {
    const time = deck.context.currentTime + wait;
    await recording.reach(time);
    return [recording.at(time) * LENGTH, deck.timeView().playhead.positionAt(time), time];
  }
  const expectTogether = ([sound, playhead]) => expect(Math.abs(sound - playhead)).toBeLessThan(0.2);

  test('reverse is silent to cues, and with slip the song is rejoined as if it had played on', async () => {
    await pacedContext();
    const rig = await deckOf(ramp(), { interval: 20, keepPitch: false }, false);
    const { deck, ticks, hear } = rig;
    deck.seek(30_000);
    deck.play();
    await hear(1);
    Object.assign(deck, { slip: true, reverse: true });
    const [before, after] = [await rendered(rig), await rendered(rig, 0.3)];
    expectTogether(after);
    expect([after[0] < before[0], deck.slipPosition > 30_000]).toEqual([true, true]);
    deck.reverse = false;
    const [sound, , time] = await rendered(rig);
    expect(sound).toBeCloseTo(30_000 + (time - ticks[0].audioTime) * 1000, 0);
    expect(ticks.filter(({ audioTime }) => audioTime > before[2] && audioTime < after[2])).toEqual([]);
  });

  test('a roll, and a counted loop under slip, end where the song would be', async () => {
    const { pass } = await pacedContext();
    const rig = await deckOf(ramp(), { tempo: 120, quantum: '1/8' }, false);
    const { deck, ticks, events, hear } = rig;
    deck.play();
    await hear(2);
    const expectOnTime = async (wait) => {
      const [sound, , time] = await rendered(rig, wait);
      expect(sound).toBeCloseTo((time - ticks[0].audioTime) * 1000, 0);
    };
    deck.roll('1/16');
    expect((deck.activeLoop.from + 0.05) % 125).toBeLessThan(0.1);
    await next(deck, 'loop');
    deck.exitLoop();
    await expectOnTime();
    await pass(0.1);
    events.length = 0;
    deck.slip = true;
    deck.loopFor('1/16', { times: 3 });
    await expectOnTime(0.7);
    expect([events, deck.activeLoop]).toEqual([['loop', 'loop'], null]);
  });

  test('a timed bend and a brake move the song by what they should', async () => {
    await pacedContext();
    const rig = await deckOf(ramp(), { interval: 100 }, false);
    const { deck, ticks, hear } = rig;
    deck.play();
    await hear(1);
    deck.bend(0.2, { duration: 100 });
    const [sound, , time] = await rendered(rig, 0.3);
    expect(sound).toBeCloseTo((time - ticks[0].audioTime) * 1000 + 20, 0);
    deck.brake(600);
    const from = deck.sound.seek() * 1000;
    expect(deck.state).toBe('paused');
    expectTogether(await rendered(rig));
    await expect.poll(() => deck.now().position).toBeCloseTo(from + 300, 3);
  });

  test('a nudge of the wheel adds to a held bend, and leaves it held', async () => {
    const { deck, hear } = await deckOf(ramp(), { interval: 100 });
    await hear(1);
    deck.bend(0.1);
    deck.jog(10);
    const rates = deck
      .timeView()
      .playhead.segments.slice(-3, -1)
      .map(({ rate }) => rate);
    expect(rates).toEqual([expect.closeTo(1.2, 9), expect.closeTo(1.1, 9)]);
  });

  test('a scratch ticks going forward only, moves a paused record, and lets go with momentum', async () => {
    await pacedContext();
    const rig = await deckOf(ramp(), { interval: 100 }, false);
    const { deck, positions } = rig;
    deck.seek(1050);
    deck.scratch();
    for (const [ms, rest] of [
      [200, 1250],
      [-200, 1050],
      [100, 1150],
    ]) {
      deck.jog(ms);
      await expect.poll(() => deck.now().position).toBeCloseTo(rest, 6);
    }
    expect([positions(), deck.state]).toEqual([[1100, 1200, 1100], 'stopped']);
    deck.play();
    deck.scratch(3);
    expectTogether(await rendered(rig));
    deck.endScratch({ momentum: 200 });
    const [a, b] = [await rendered(rig, 0.3), await rendered(rig)];
    expect((b[0] - a[0]) / (b[2] - a[2])).toBeCloseTo(1000, -1);
  });

  test('a stop ends a roll, a long jog goes all the way, and a jog wakes a suspended context', async () => {
    const { deck, positions } = await deckOf(ramp(), { interval: 1000 }, false);
    deck.roll('1/4');
    deck.stop();
    deck.seek(10_500);
    expect([deck.now().position, deck.activeLoop]).toEqual([10_500, null]);
    await deck.context.suspend();
    deck.jog(3000);
    await expect.poll(positions).toEqual([11_000, 12_000, 13_000]);
    await expect.poll(() => deck.now().position).toBeCloseTo(13_500, 6);
  });

  test('leading silence is skipped, and both silences are measured', async () => {
    await pacedContext();
    const { deck, positions } = await deckOf(
      signal(1000, (ms) => (ms >= 300 && ms < 800 ? 0.5 : 0)),
      { interval: 200, skipSilence: true },
      false,
    );
    expect(deck.silence).toEqual({ leading: 300, trailing: 200 });
    deck.play();
    await next(deck, 'end');
    expect([positions(), deck.now().position]).toEqual([[400, 600, 800], 300]);
  });
});

describe('sync', () => {
  beforeEach(pacedContext);
  const song = (tempo) => [clickBuffer(LENGTH, 60_000 / tempo), { tempo, interval: '1/4' }];

  test("a follower starts on the leader's bar, and its clicks stay on the leader's as that speeds up", async () => {
    const leader = watched(...song(300), true);
    const { deck, ticks, hear, clickError } = await deckOf(...song(260), false);
    await leader.hear(2);
    deck.follow(leader.sync, { quantum: 'bar' });
    deck.play();
    expect(deck.timeToSync).toBeGreaterThan(0);
    await hear(3);
    const partner = (tick) => leader.ticks.find(({ audioTime }) => Math.abs(audioTime - tick.audioTime) < 0.0005);
    expect([ticks[0].position, partner(ticks[0]).beatInBar]).toEqual([0, 1]);
    leader.sync.rate = 1.2;
    await hear(6);
    await leader.hear(1);
    for (const tick of ticks.slice(6, 9)) {
      expect(partner(tick).beatInBar).toBe(tick.beatInBar);
      expect(await clickError(partner(tick).audioTime)).toBeLessThan(1.5);
    }
    expect(deck.rate).toBeCloseTo(360 / 260, 6);
    expect(() => deck.follow(deck)).toThrow('cannot follow itself');
    deck.rate = 1;
    expect(deck.leader).toBeNull();
  });

  test('a follower ends once, though its leader runs on and a bend is still to end', async () => {
    const leader = watched(...song(300), true);
    const { deck, positions, events } = await deckOf(clickBuffer(700, 200), { tempo: 300, interval: '1/4' }, false);
    await leader.hear(1);
    deck.follow(leader.sync, { quantum: 'bar' });
    deck.play();
    deck.bend(0, { duration: 600_000 });
    await next(deck, 'end');
    await leader.hear(2);
    expect([positions(), events, deck.state]).toEqual([[0, 200, 400, 600], ['ready', 'play', 'end'], 'stopped']);
  });

  test('a quantised jump waits for the bar line, and keeps the beat', async () => {
    const [source, settings] = song(300);
    const { deck, ticks, positions, hear } = await deckOf(source, { ...settings, quantum: 'bar' });
    await hear(1);
    deck.seek('bar 21');
    await expect.poll(positions).toContain(16_000);
    const [before, after] = ticks.slice(positions().indexOf(16_000) - 1);
    expect([before.beatInBar, after.audioTime - before.audioTime]).toEqual([4, expect.closeTo(0.2, 6)]);
    expect([deck.phase >= 0 && deck.phase < 1, deck.nearestBeat % 200]).toEqual([true, 0]);
  });

  test.each([0, 40_000])('a loop that follows a waiting jump from %d ms starts where that lands', async (from) => {
    const [source, settings] = song(300);
    const { deck, positions, hear } = await deckOf(source, { ...settings, quantum: 'bar' }, false);
    deck.seek(from);
    deck.play();
    await hear(1);
    deck.seek('bar 21');
    deck.loopFor('2/4');
    await expect.poll(positions).toContain(16_000);
    await hear(4);
    expect(positions().slice(positions().indexOf(16_000)).slice(0, 5)).toEqual([
      16_000, 16_200, 16_000, 16_200, 16_000,
    ]);
  });

  test('an outside tempo is followed, at half or double if asked', async () => {
    const { deck, ticks, hear } = await deckOf(...song(260));
    deck.follow({ tempo: 140 }, { halfOrDouble: true });
    expect(deck.rate).toBeCloseTo(280 / 260, 9);
    await hear(2);
    const timeStamp = performance.now();
    const heard = deck.timeView().audioTimeAt(timeStamp);
    deck.follow({ tempo: 240, beat: 0.5, timeStamp });
    await hear(7);
    expect(deck.rate).toBeCloseTo(240 / 260, 9);
    expect((ticks.at(-1).audioTime - heard) % 0.25).toBeCloseTo(0.125, 2);
  });

  test('a crossfade starts on the bar, at equal power, and starts the incoming song', async () => {
    const recording = await recordOutput();
    const from = watched(
      signal(LENGTH, () => 0.4),
      { tempo: 300, interval: '4/4' },
      true,
    );
    const to = await deckOf(
      signal(LENGTH, () => 0.2),
      {},
      false,
    );
    await from.hear(1);
    const { start, end } = crossfade(from.sync, to.deck, { duration: '2/4' });
    await recording.reach(end + 0.01);
    expect([(start - from.ticks[0].audioTime + 1e-7) % 0.8, end - start]).toEqual([
      expect.closeTo(0, 5),
      expect.closeTo(0.4, 6),
    ]);
    const levels = [start - 0.01, (start + end) / 2, end + 0.005].map((time) => recording.at(time));
    expect(levels).toEqual([0.4, 0.6 * Math.SQRT1_2, 0.2].map((level) => expect.closeTo(level, 2)));
  });
});

test('stems play as one, and a level changes now or exactly on the bar', async () => {
  await pacedContext();
  const stems = { low: signal(LENGTH, () => 0.1), high: signal(LENGTH / 2, () => 0.2, 22_050) };
  const { deck, ticks, recording, hear } = await deckOf({ stems }, { tempo: 300, interval: '4/4' }, false);
  deck.setStem('low', { gain: 2 });
  deck.play();
  await hear(1);
  deck.setStem('high', { mute: true, at: 'bar' });
  await hear(2);
  const change = ticks.find(({ audioTime }) => recording.at(audioTime + 0.001) < 0.3).audioTime;
  expect([recording.at(change - 0.007), recording.at(change)]).toEqual([
    expect.closeTo(0.4, 3),
    expect.closeTo(0.2, 3),
  ]);
  expect([deck.stems, deck.duration]).toEqual([
    { low: { gain: 2, mute: false }, high: { gain: 1, mute: true } },
    LENGTH,
  ]);
  expect(() => deck.setStem('hihg', {})).toThrow("did you mean 'high'?");
});

test('a mono song is as loud as in an AudioSync, panned or not', async () => {
  const { deck, recording, hear } = await deckOf(
    signal(LENGTH, () => 0.25),
    { interval: 50 },
  );
  const level = async () => {
    await hear(2);
    const time = deck.context.currentTime + 0.05;
    await recording.reach(time);
    return recording.at(time);
  };
  expect(await level()).toBe(0.25);
  deck.sound.stereo(-1);
  expect(await level()).toBeCloseTo(0.25, 6);
});

test('the sound is unbroken while the page keeps connecting nodes', async () => {
  const { deck, recording, ticks, hear } = await deckOf(ramp(), { interval: 50 });
  await hear(2);
  const from = deck.context.currentTime;
  while (ticks.at(-1).audioTime < from + 2) {
    for (let i = 0; i < 100; i++) new GainNode(deck.context).connect(deck.context.createGain()).disconnect();
    await sleep(0);
  }
  await recording.reach(from + 2);
  const samples = recording.between(from, from + 2);
  expect(samples.findIndex((sample, i) => i && sample <= samples[i - 1])).toBe(-1);
});

test('bad values throw and name the range, and a stream is refused with the reason', async () => {
  const { deck } = await deckOf(clickBuffer(1000, 100), { keepPitch: false }, false);
  deck.rate = 20;
  expect(() => Object.assign(deck, { keepPitch: true })).toThrow(
    'rate, while keepPitch is on, must be a number from 0.25 to 4; got 20',
  );
  expect(() => Object.assign(deck, { rate: 21 })).toThrow('from 0.0625 to 20');
  expect(() => Object.assign(deck, { pitchShiftCents: 3000 })).toThrow('from -2400 to 2400');
  expect(() => Object.assign(deck, { quantum: 4 })).toThrow("'beat', 'bar', 'phrase' or a note length");
  expect(() => deck.scratch(50)).toThrow('from -20 to 20');
  expect(() => deck.init('song.mp3', { stream: true })).toThrow('need the whole song decoded');
  expect(() => new Deck(new Audio())).toThrow('need the whole song decoded');
  expect(() => new Deck('song.mp3', { keepPich: true })).toThrow("did you mean 'keepPitch'?");
  expect([deck.state, deck.rate, deck.keepPitch]).toEqual(['stopped', 20, false]);
});

test('what has been set stays through init(), and a bad rate is refused while loading too', async () => {
  const { deck } = await deckOf(clickBuffer(1000, 100), { pitchShiftCents: 100, quantum: 'bar' }, false);
  Object.assign(deck, { pitchShiftCents: -300, quantum: null });
  const ready = deck.init(clickBuffer(500, 100));
  expect(() => deck.sound.rate(8)).toThrow('from 0.25 to 4');
  await ready;
  expect([deck.pitchShiftCents, deck.quantum, deck.duration]).toEqual([-300, null, 500]);
});
