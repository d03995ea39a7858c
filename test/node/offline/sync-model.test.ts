import { AudioSync, configure } from 'beatlock';
import { Deck } from 'beatlock/deck';
import { ManualClock } from 'beatlock/offline';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { stored } from '../../support/manual.js';

/** At 600 BPM. */
const [BEAT, BAR] = [100, 400];
const ITEMS = [30, 250, 250, 730];
const LEAD = 180;
const SHORTEST = 1000;

/**
 * Plays half a millisecond of song at a time, and writes down all that it passes, with its time in ms. It gives nothing if
 * a call may fall in the same instant as a tick: test/node/cues/transport-model.test.ts covers those.
 */
function model(steps, end) {
  const log = [];
  const songs = [];
  let song = { duration: 1500, position: 0, state: 'stopped' };
  let [rate, time] = [1, 0];
  const moveTo = (position) => {
    song.position = position;
    song.jump = undefined;
    if (position >= song.loop?.to) song.loop = undefined;
  };
  const calls = {
    play: () => Object.assign(song, { state: 'playing' }),
    pause: () => song.state === 'playing' && Object.assign(song, { state: 'paused' }),
    stop: () => Object.assign(song, { state: 'stopped', position: 0, jump: undefined }),
    seek: (to, at) =>
      at && song.state === 'playing'
        ? Object.assign(song, { jump: { to, line: { beat: BEAT, bar: BAR }[at] } })
        : moveTo(to),
    rate: (value) => (rate = value),
    stopAt: (position) => Object.assign(song, { end: position ?? undefined }),
    exitLoop: () => Object.assign(song, { loop: undefined }),
    queue(duration) {
      songs.push({ duration, position: 0, state: 'playing' });
      if (!song.hasEnded) return;
      log.push(['song', time]);
      song = songs.shift();
    },
    loop(from, to, times) {
      song.loop = times > 1 ? { from, to, wraps: times - 1 } : undefined;
      if (song.position >= to) song.position = from;
    },
  };
  function playHalfMs(now) {
    const { jump, loop, position } = song;
    const lineInLoop = loop && jump && Math.ceil(loop.from / jump.line) * jump.line <= loop.to;
    const isWrap = position === loop?.to;
    const wrapsToLine = isWrap && jump && loop.from % jump.line === 0;
    const isLastChance = wrapsToLine || (isWrap ? loop.wraps === Infinity && !lineInLoop : position === song.duration);
    if (position !== song.end && jump && (position % jump.line === 0 || isLastChance)) moveTo(jump.to);
    else if (position !== song.end && position === loop?.to) {
      song.position = loop.from;
      if (!--loop.wraps) song.loop = undefined;
    } else if (position === song.end || position === song.duration) {
      log.push([songs.length ? 'song' : 'end', now]);
      song = songs.shift() ?? {
        ...song,
        state: 'stopped',
        position: 0,
        end: undefined,
        jump: undefined,
        hasEnded: true,
      };
      if (song.state === 'stopped') return;
    } else {
      if (position >= 0 && position % BEAT === 0) log.push([position, now]);
      for (const at of ITEMS) if (at === position) log.push([`item ${at}`, now]);
      song.position += 0.5;
      return;
    }
    playHalfMs(now);
  }
  for (; time < end; time++) {
    for (const { call, args } of steps.filter(({ at }) => at === time)) {
      if (song.state === 'playing' && song.position % 10 === 0) return;
      if (['play', 'stop', 'seek'].includes(call)) song.hasEnded = false;
      calls[call](...args);
    }
    for (let part = 0; song.state === 'playing' && part < rate * 2; part++) playHalfMs(time + part / rate / 2);
  }
  return log;
}

const round = (min, max) => fc.integer({ min: min / 50, max: max / 50 }).map((n) => n * 50);
const call = (name, ...args) => fc.record({ call: fc.constant(name), args: fc.tuple(...args) });
const loop = fc.tuple(round(0, 600), round(50, 350), fc.constantFrom(2, 3, Infinity));
const move = fc.oneof(
  { weight: 3, arbitrary: call('play') },
  call('pause'),
  call('stop'),
  call('exitLoop'),
  call('seek', round(-100, 950), fc.constantFrom(undefined, 'beat', 'bar')),
  call('seek', round(0, 950), fc.constantFrom('beat', 'bar')),
  call('rate', fc.constantFrom(0.5, 1, 2)),
  call('stopAt', fc.option(round(100, 950).map((ms) => ms + 20))),
  call('queue', round(SHORTEST, 1400)),
  loop.map(([from, length, times]) => ({ call: 'loop', args: [from, from + length, times] })),
);
const script = fc.array(fc.record({ wait: fc.integer({ min: 1, max: 700 }), move }), { maxLength: 25, size: 'max' });

/** Makes the same calls on a sync. */
async function played(Kind, steps, end) {
  const clock = new ManualClock();
  configure({ clock });
  const settings = (duration) => ({ analysis: stored(duration, { tempo: 600 }) });
  const sync = new Kind('first', settings(1500));
  const [log, ahead] = [[], []];
  const note = (what) => log.push([what, sync.context.currentTime * 1000]);
  const items = ITEMS.map((at) => ({ at }));
  sync.on('beat', ({ position }) => note(position));
  for (const name of ['song', 'end', 'error']) sync.on(name, () => note(name));
  sync.schedule(items, ({ at }) => note(`item ${at}`));
  sync.schedule(items, (_item, tick) => ahead.push(tick), { lead: LEAD });
  await sync.ready;
  const calls = {
    seek: (to, at) => sync.seek(to, { at }),
    rate: (rate) => Object.assign(sync, { rate }),
    loop: (from, to, times) => sync.loop(from, to, { times }),
    queue: (duration) => sync.queue('next', settings(duration)),
  };
  for (const { at, call, args } of steps) {
    await clock.advance(at - clock.elapsed);
    (calls[call] ?? sync[call].bind(sync))(...args);
  }
  await clock.advance(end - clock.elapsed);
  sync.dispose();
  return { log, ahead };
}

test.each([AudioSync, Deck])(
  'any calls on %o give the beats, items, songs and ends of a simple model',
  async (Kind) => {
    onTestFinished(() => configure({ clock: null }));
    const property = fc.asyncProperty(script, async (moves) => {
      let time = 0;
      const all = [
        { wait: 0, move: { call: 'play', args: [] } },
        ...moves,
        { wait: 1501, move: { call: 'stop', args: [] } },
      ];
      const steps = all.map(({ wait, move }) => {
        time += wait;
        return { at: time, ...move };
      });
      const expected = model(steps, time + 1);
      fc.pre(!!expected);
      const { log, ahead } = await played(Kind, steps, time + 1);
      expect(log).toEqual(expected.map(([what, ms]) => [what, expect.closeTo(ms, 1)]));
      const items = expected.filter(([what]) => String(what).startsWith('item'));
      const kept = ahead.filter(({ signal }) => !signal.aborted).sort((a, b) => a.audioTime - b.audioTime);
      expect(kept.map(({ position, audioTime }) => [`item ${position}`, audioTime * 1000])).toEqual(
        items.map(([what, ms]) => [what, expect.closeTo(ms, 1)]),
      );
    });
    await fc.assert(property, { seed: 11, numRuns: 300 });
  },
);
