import { AudioSync } from 'beatlock';
import { crossfade, Deck } from 'beatlock/deck';
import { Judge } from 'beatlock/game';
import { describe, expect, onTestFinished, test } from 'vitest';
import { logged, manualClock, stored } from '../../support/manual.js';

const song = (tempo, more = {}, duration = 600_000) => ({ analysis: stored(duration, { tempo }), ...more });
const tempoOf = (deck) => deck.tempo * deck.rate;
const near = (value) => expect.closeTo(value, 2);

async function deckOf(settings, src = 'song', Kind = Deck) {
  const rig = logged(src, settings, [], Kind);
  const times = [];
  rig.sync.on('beat', ({ audioTime }) => times.push(audioTime * 1000));
  await rig.sync.ready;
  /** The ms between the beats that have been heard. */
  const gaps = () => times.slice(1).map((time, i) => Math.round(time - times[i]));
  return { ...rig, deck: rig.sync, gaps };
}

/** A leader at 120 BPM, and a song of 100 that has followed it for a while. */
async function mixing(Kind = Deck) {
  const clock = manualClock();
  const [{ deck: a }, { deck: b, gaps }] = [await deckOf(song(120), 'a', Kind), await deckOf(song(100))];
  a.play();
  b.follow(a, { quantum: 'bar' });
  b.play();
  await clock.advance(4100);
  return { clock, a, b, gaps };
}

describe('a follower', () => {
  test.each([
    ['is given another song', (a) => a.init('next', song(90))],
    ['brakes', (a) => a.brake(2000)],
    ['is scratched gently', (a) => a.scratch(0.84)],
    ['is reversed', (a) => Object.assign(a, { reverse: true })],
    ['is paused, and its rate set', (a) => [a.pause(), Object.assign(a, { rate: 0.5 })]],
    ['is stopped, and its grid set', (a) => [a.stop(), Object.assign(a, { grid: stored(1, { tempo: 70 }).grid })]],
    ['is jogged while paused', (a) => [a.pause(), a.jog(800)]],
    ['is disposed', (a) => a.dispose()],
  ])('holds its tempo and does not jump while its leader %s', async (_name, act) => {
    const { clock, a, b, gaps } = await mixing();
    act(a);
    await clock.advance(3000);
    expect([new Set(gaps()), tempoOf(b)]).toEqual([new Set([500]), near(120)]);
  });

  test('does not keep the bend that its leader had when that stopped, nor when it is let go', async () => {
    for (const end of [({ a }) => a.pause(), ({ b }) => b.unfollow()]) {
      const rig = await mixing();
      rig.a.bend(0.2);
      await rig.clock.advance(300);
      expect(tempoOf(rig.b)).toBeCloseTo(144, 1);
      end(rig);
      await rig.clock.advance(300);
      expect(tempoOf(rig.b)).toBeCloseTo(120, 6);
    }
  });

  test.each([Deck, AudioSync])('follows the next song of %o once that plays', async (Kind) => {
    const { clock, a, b } = await mixing(Kind);
    a.init('next', song(90), true);
    await clock.advance(1000);
    expect([tempoOf(b), b.aheadOf(a, 'bar')]).toEqual([near(90), expect.closeTo(0, 0)]);
  });

  test.each([
    ['is given another song', (a) => a.init('next', song(90), true)],
    ['goes on to a queued song', (a) => [a.queue('next', song(90)), a.stopAt(a.now().position + 500)]],
    ['is cued', (a) => [a.seek(0), Object.assign(a, { rate: 0.8 })]],
    ['is stopped and played', (a) => [a.stop(), a.play()]],
    ['gets another song while a fade back waits', (a, b) => [crossfade(b, a), a.init('next', song(90), true)]],
  ])('that has been faded to is let go, and holds its tempo when its old leader %s', async (_name, act) => {
    const { clock, a, b, gaps } = await mixing();
    crossfade(a, b);
    await clock.advance(5000);
    act(a, b);
    await clock.advance(3000);
    expect([new Set(gaps()), b.leader]).toEqual([new Set([500]), null]);
    a.follow(b);
    expect(tempoOf(a)).toBeCloseTo(120, 0);
  });

  test('that is being faded to is let go when its leader is given another song', async () => {
    const { clock, a, b, gaps } = await mixing();
    crossfade(a, b);
    await clock.advance(2500);
    a.init('next', song(90), true);
    await clock.advance(3000);
    expect([new Set(gaps()), b.leader]).toEqual([new Set([500]), null]);
  });

  test('keeps its tempo into a queued song while its leader is paused', async () => {
    const { clock, a, b } = await mixing();
    a.pause();
    b.queue('next', song(90));
    b.stopAt(b.now().position + 1000);
    await clock.advance(2000);
    expect([b.src, tempoOf(b)]).toEqual(['next', near(120)]);
  });

  test('does not skip its end to get in phase, nor wait to jump for a leader that has yet to start', async () => {
    const { clock, a, b } = await mixing();
    b.stopAt(b.now().position + 300);
    a.seek(a.now().position + 700);
    await clock.advance(100);
    expect(b.state).toBe('stopped');
    b.unfollow();
    a.follow(b, { quantum: 'bar' });
    b.playAt(b.context.currentTime + 30);
    a.seek(16_000);
    expect(a.timeToSync).toBeLessThan(2000);
  });

  test('at rest takes the tempo of a leader at rest', async () => {
    manualClock();
    const [{ deck: a }, { deck: b }] = [await deckOf(song(120)), await deckOf(song(100))];
    b.follow(a);
    expect(tempoOf(b)).toBeCloseTo(120, 6);
  });

  test.each([[{ tempo: 'fast' }], [null], [{ bpm: 120 }], ['a']])(
    'keeps its leader when %j is refused',
    async (bad) => {
      const { clock, a, b } = await mixing();
      expect(() => b.follow(bad, { quantum: 'beat' })).toThrow(/leader/);
      a.rate = 1.1;
      await clock.advance(500);
      expect([b.leader, b.quantum, tempoOf(b)]).toEqual([a, 'bar', near(132)]);
    },
  );

  test('near its start goes forward to get in phase, and never before 0', async () => {
    const { clock, a, b } = await mixing();
    b.stop();
    await clock.advance(1300);
    b.playAt(b.context.currentTime);
    await clock.advance(100);
    expect([b.now().position, b.aheadOf(a, 'bar')]).toEqual([near(1800), expect.closeTo(0, 0)]);
  });
});

test('aheadOf gives real ms from the nearest beat or bar of the other', async () => {
  const clock = manualClock();
  const [{ deck: a }, { deck: b }] = [await deckOf(song(120)), await deckOf(song(60))];
  b.rate = 2;
  b.seek(1040);
  for (const deck of [a, b]) deck.play();
  await clock.advance(700);
  expect([b.aheadOf(a), a.aheadOf(b), b.aheadOf(a, 'bar')]).toEqual([near(20), near(-20), near(520)]);
  a.grid = null;
  expect(b.aheadOf(a)).toBeNull();
  expect(() => b.aheadOf({})).toThrow('must be an AudioSync');
});

describe('a sync point that cannot come', () => {
  async function looping(length, src?) {
    const clock = manualClock();
    const rig = await deckOf(song(120, { quantum: 'bar' }), src);
    rig.deck.play();
    await clock.advance(1100);
    rig.deck.loopFor(length);
    await clock.advance(578);
    return { ...rig, clock };
  }

  test('gives way to the beat, for a jump out of a loop of one beat', async () => {
    const { clock, deck, gaps, log } = await looping('1/4');
    deck.setCuePoint('drop', 'bar 9');
    deck.jumpTo('drop');
    expect(deck.timeToSync).toBeCloseTo(322, 2);
    await clock.advance(1000);
    expect([log, new Set(gaps())]).toEqual([[0, 500, 1000, 1000, 16_000, 16_500], new Set([500])]);
  });

  test('gives way to the beat in a loop with a million passes to go', async () => {
    const { deck } = await looping('1/4');
    deck.loop(1000, 1500, { times: 1e6 });
    deck.seek('bar 9');
    expect(deck.timeToSync).toBeCloseTo(322, 2);
  });

  test('gives way to the wrap, in a loop with no line in it', async () => {
    const { clock, deck } = await looping('1/4');
    deck.loop(1190, 1230);
    await clock.advance(20);
    deck.seek('bar 9');
    await clock.advance(42);
    expect(deck.now().position).toBeCloseTo(16_010, 1);
  });

  test('gives way to the beat in the last bar of the song', async () => {
    const clock = manualClock();
    const { deck, gaps, log } = await deckOf(song(120, { quantum: 'bar' }, 1400));
    deck.play();
    await clock.advance(600);
    deck.seek(0);
    await clock.advance(1000);
    expect([log, new Set(gaps())]).toEqual([[0, 500, 0, 500], new Set([500])]);
  });

  test('gives way to the beat for a start, a crossfade and a stem alike', async () => {
    const { clock, deck: a } = await looping('1/4', { stems: { drums: 'drums' } });
    const [{ deck: b }, { deck: c }] = [await deckOf(song(120)), await deckOf(song(120))];
    b.follow(a, { quantum: 'bar' });
    b.play();
    a.setStem('drums', { mute: true, at: 'bar' });
    expect([b.timeToSync, crossfade(a, c).start]).toEqual([near(322), near(2)]);
    await clock.advance(320);
    expect(gainsOf(a)).toEqual([1]);
    await clock.advance(4);
    expect(gainsOf(a)).toEqual([0]);
  });
});

/** The gains that the audio thread is given for now. */
function gainsOf(deck) {
  const [span] = deck.timeView().playhead.spans(deck.context.currentTime + 1e-6);
  return [...span.state.gains];
}

describe('a waiting order', () => {
  async function playing(settings = {}) {
    const clock = manualClock();
    const rig = await deckOf(song(120, settings), { stems: { drums: 'drums', bass: 'bass' } });
    rig.deck.play();
    await clock.advance(600);
    return { ...rig, clock };
  }

  test("to mute a stem outlasts a change of that stem's gain, and the other way round", async () => {
    const { clock, deck } = await playing();
    deck.setStem('drums', { mute: true, at: 'bar' });
    deck.setStem('drums', { gain: 0.5 });
    deck.setStem('bass', { gain: 2, at: 'bar' });
    deck.setStem('bass', { mute: false });
    await clock.advance(1390);
    expect(gainsOf(deck)).toEqual([0.5, 1]);
    await clock.advance(20);
    expect(gainsOf(deck)).toEqual([0, 2]);
  });

  test.each([
    ['a pause', (deck) => deck.pause(), (deck) => deck.play()],
    ['a hand', (deck) => deck.scratch(), (deck) => deck.endScratch({ momentum: 0 })],
  ])('for a stem or a jump is held by %s', async (_name, hold, release) => {
    const { clock, deck, log } = await playing({ quantum: 'bar' });
    deck.setStem('drums', { mute: true, at: 'bar' });
    deck.seek('bar 9');
    hold(deck);
    await clock.advance(5000);
    release(deck);
    await clock.advance(1300);
    expect([log, gainsOf(deck)]).toEqual([
      [0, 500, 1000, 1500],
      [1, 1],
    ]);
    await clock.advance(200);
    expect([log.at(-1), gainsOf(deck)]).toEqual([16_000, [0, 1]]);
  });

  test('for a jump is where a loop starts, though it is held', async () => {
    const { clock, deck } = await playing({ quantum: 'bar' });
    deck.seek('bar 9');
    deck.pause();
    deck.loopFor('bar');
    deck.play();
    await clock.advance(4000);
    expect([deck.activeLoop, deck.now().position]).toEqual([{ from: 16_000, to: 18_000 }, 16_600]);
  });

  test.each([
    [20_000, null, 20_000],
    [0, { from: 0, to: 500 }, 0],
  ])('for a loop gives way to a seek to %d', async (to, loop, position) => {
    const { clock, deck } = await playing({ quantum: 'bar' });
    deck.loop(0, 500);
    deck.pause();
    deck.seek(to);
    deck.play();
    await clock.advance(2000.5);
    expect([deck.activeLoop, deck.now().position]).toEqual([loop, near(position + (loop ? 0.5 : 2000.5))]);
  });

  test('for a stem is carried out by a stop, and one for a jump is dropped', async () => {
    const { clock, deck, take } = await playing({ quantum: 'bar' });
    deck.setStem('drums', { mute: true, at: 'bar' });
    deck.seek('bar 9');
    deck.stop();
    take();
    deck.play();
    await clock.advance(100);
    expect(gainsOf(deck)).toEqual([0, 1]);
    await clock.advance(2000);
    expect(take()).toEqual([0, 500, 1000, 1500, 2000]);
  });
});

describe('a crossfade', () => {
  async function waiting(Kind = Deck) {
    const clock = manualClock();
    const [{ deck: a }, { deck: b, log }] = [await deckOf(song(120), 'a', Kind), await deckOf(song(120), 'b', Kind)];
    a.play();
    await clock.advance(600);
    const levels = () => [a, b].map(({ output }) => output.gain.value);
    return { clock, a, b, log, levels, times: crossfade(a, b) };
  }

  test.each([Deck, AudioSync])('of %o waits through a pause, and comes on the bar', async (Kind) => {
    const { clock, a, log, levels, times } = await waiting(Kind);
    a.pause();
    await clock.advance(5000);
    expect([log, levels()[0], times]).toEqual([[], 1, { start: Infinity, end: Infinity }]);
    a.play();
    await clock.advance(2400);
    expect([times, log]).toEqual([{ start: near(7), end: near(9) }, [0, 500, 1000]]);
    expect(levels()).toEqual([near(Math.SQRT1_2), near(Math.SQRT1_2)]);
  });

  test.each([
    ['a change of rate', (a) => Object.assign(a, { rate: 2 }), 1.3, 2.3],
    ['a seek', (a) => a.seek(3500), 1.1, 3.1],
  ])('moves with its bar line through %s', async (_name, act, start, end) => {
    const { clock, a, b, times } = await waiting();
    act(a);
    await clock.advance(2400);
    expect([times, b.now().position]).toEqual([{ start: near(start), end: near(end) }, near(3000 - 1000 * start)]);
  });

  test.each([
    ['the outgoing song is stopped', ({ a }) => a.stop()],
    ['the outgoing song is replaced', ({ a }) => a.init('next', song(90))],
    ['the incoming song is paused', ({ b }) => b.pause()],
    ['it has been moved, and is then paused', ({ a, b }) => [crossfade(a, b, { at: 'phrase' }), b.pause()]],
    ['the incoming song is replaced', ({ b }) => b.init('next', song(90))],
    ['the incoming deck is disposed', ({ b }) => b.dispose()],
  ])('is called off if %s while it waits', async (_name, act) => {
    const rig = await waiting();
    act(rig);
    await rig.clock.advance(5000);
    expect([rig.log, rig.levels()]).toEqual([[], [1, 1]]);
  });

  test.each([
    ['given another song', (a) => a.init('next', song(90))],
    ['stopped', (a) => a.stop()],
  ])('leaves the outgoing deck silent until it is %s and played', async (_name, act) => {
    const { clock, a, levels } = await waiting();
    await clock.advance(4000);
    a.pause();
    a.play();
    await clock.advance(100);
    expect(levels()).toEqual([0, 1]);
    act(a);
    a.play();
    await clock.advance(100);
    expect(levels()).toEqual([1, 1]);
  });

  test('does not open the outgoing deck for a queued song, nor if the page has set its gain', async () => {
    const { clock, a, levels } = await waiting();
    a.queue('next', song(90));
    a.stopAt(5000);
    await clock.advance(6000);
    expect([a.src, levels()]).toEqual(['next', [0, 1]]);
    a.output.gain.value = 0.25;
    a.init('third', song(90), true);
    await clock.advance(100);
    expect(levels()).toEqual([0.25, 1]);
  });

  const NOW = { at: 'now', duration: 500 };
  test.each([
    ['the incoming song has just been stopped', (a, b) => [b.stop(), crossfade(a, b)]],
    ['the outgoing song has just been stopped', (a, b) => [a.stop(), crossfade(a, b, { duration: 500 })]],
    ['the outgoing song has just been restarted', (a, b) => [a.stop(), a.play(), crossfade(a, b, NOW)]],
    ['it waits for nothing, and the outgoing song is stopped', (a, b) => [crossfade(a, b, NOW), a.stop()]],
    ['it waits for nothing, and the outgoing song is replaced', (a, b) => [crossfade(a, b, NOW), a.init('next')]],
    ['the outgoing song is held by a hand', (a, b) => [a.scratch(), crossfade(a, b)]],
    ['the outgoing song then runs back to its start', (a, b) => [crossfade(a, b), Object.assign(a, { reverse: true })]],
  ])('is made though %s', async (_name, act) => {
    const { clock, a, b, levels } = await waiting();
    b.pause();
    await clock.advance(0);
    act(a, b);
    await clock.advance(5000);
    expect([b.state, levels()]).toEqual(['playing', [0, 1]]);
  });

  test('that is under way goes on until the next starts, and to its end if that is called off', async () => {
    const { clock, b, levels } = await waiting();
    const { deck: c } = await deckOf(song(120));
    await clock.advance(1900);
    crossfade(b, c, { at: 'phrase' });
    await clock.advance(500);
    expect(levels()).toEqual([near(Math.SQRT1_2), near(Math.SQRT1_2)]);
    c.pause();
    await clock.advance(20_000);
    expect([levels(), c.output.gain.value]).toEqual([[0, 1], 1]);
  });

  test('leaves others waiting, unless they are from the same song or back to it', async () => {
    const { clock, b, levels } = await waiting();
    const { deck: c } = await deckOf(song(120));
    c.play();
    crossfade(c, b);
    await clock.advance(5000);
    expect([levels(), c.output.gain.value]).toEqual([[0, 1], 0]);
  });

  test('that is held leaves alone a song that is started by hand', async () => {
    const { clock, a, b, levels } = await waiting();
    for (const act of [() => a.pause(), () => b.play(), () => a.play(), () => a.pause()]) {
      act();
      await clock.advance(200);
    }
    expect([b.state, levels()]).toEqual(['playing', [1, 1]]);
  });

  test('to a deck that has no song it can play is refused', async () => {
    const { a, b } = await waiting();
    b.dispose();
    expect(() => crossfade(a, b)).toThrow("its state is 'disposed'");
  });
});

describe('reverse', () => {
  async function reversing(switches, before = (_deck) => {}) {
    const clock = manualClock();
    const { deck, take } = await deckOf(song(120));
    deck.play();
    await clock.advance(1200);
    before(deck);
    take();
    Object.assign(deck, switches, { reverse: true });
    return { clock, deck, take };
  }

  test('under slip rejoins the song when it gets to 0', async () => {
    const { clock, deck } = await reversing({ slip: true });
    await clock.advance(1400);
    expect([deck.state, deck.reverse, deck.now().position, deck.slipPosition]).toEqual(['playing', false, 2600, null]);
  });

  test('turns round at the start of a loop if asked to, and the loop goes on forwards', async () => {
    const { clock, deck, take } = await reversing({ turnAtLoopStart: true }, (deck) => deck.loop(500, 1500));
    await clock.advance(600);
    expect([deck.reverse, deck.now().position]).toEqual([true, 600]);
    await clock.advance(1200);
    expect([deck.reverse, deck.now().position, take()]).toEqual([false, 600, [500, 1000, 500]]);
  });
});

test.each([
  ['a stop', (sync) => sync.stop()],
  ['a stop and a new start', (sync) => [sync.stop(), sync.play()]],
  ['a seek', (sync) => sync.seek(9000)],
  ['a seek in a pause', (sync) => [sync.pause(), sync.seek(9000)]],
  ['another song', (sync) => sync.init('next', song(90))],
])('%s lets go of a hold, without judging it', async (_name, act) => {
  const clock = manualClock();
  const { sync } = await deckOf(song(120), 'song', AudioSync);
  const note = { at: 1000, duration: 4000 };
  const judge = new Judge(sync, { notes: [note] });
  onTestFinished(() => judge.dispose());
  sync.play();
  await clock.advance(1000);
  judge.hit(performance.now());
  await clock.advance(500);
  expect(judge.holding()).toBe(note);
  const { planner } = judge;
  act(sync);
  await clock.advance(10);
  expect([judge.holding(), judge.release(performance.now()), judge.planner]).toEqual([null, null, planner]);
});
