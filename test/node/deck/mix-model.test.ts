import { configure } from 'beatlock';
import { crossfade, Deck } from 'beatlock/deck';
import { ManualClock } from 'beatlock/offline';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { inFrames } from '../../../src/deck/frame-segments.js';
import { deckRig, SAMPLE_RATE } from '../../support/deck-rig.js';
import { stored } from '../../support/manual.js';

// Random calls on two decks and their mixer. The tempos are high, so that a short mix has many bars.

const DURATION = 120_000;
const STEMS = { stems: { low: 'low', high: 'high' } };
/** Within this many ms of a call, a deck has done all that it was told: a bar at the slowest tempo, and a little more. */
const SETTLING = 1100;
/** Audio times (s) and positions (ms) that are this close are the same. */
const [INSTANT, SAME] = [1e-6, 0.01];

const settingsOf = (tempo, firstBeat) => ({ analysis: stored(DURATION, { tempo, firstBeat }) });
const tempo = fc.integer({ min: 400, max: 520 });
const quantum = fc.constantFrom('beat', 'bar');
const share = (min, max) => fc.integer({ min: min * 100, max: max * 100 }).map((n) => n / 100);
const call = (name, ...args) => fc.record({ name: fc.constant(name), args: fc.tuple(...args) });
const often = (weight, arbitrary) => ({ weight, arbitrary });
const anyCall = fc.oneof(
  often(4, call('play')),
  often(3, call('follow', quantum)),
  often(3, call('crossfade', fc.constantFrom('now', 'beat', 'bar'))),
  often(3, call('seek', fc.integer({ min: 0, max: 20_000 }))),
  often(2, call('init', tempo, fc.integer({ min: 0, max: 300 }))),
  often(2, call('loopFor', fc.constantFrom('1/8', '1/4', '2/4', '4/4'))),
  ...['pause', 'stop', 'unfollow', 'exitLoop', 'endScratch', 'hotCue'].map((name) => call(name)),
  call('roll', fc.constantFrom('1/8', '1/4')),
  call('brake', fc.constant(300)),
  call('scratch', share(-2, 2)),
  call('jog', fc.integer({ min: -30, max: 30 })),
  call('bend', share(-0.2, 0.2), fc.constant({ duration: 200 })),
  call('set', fc.constant('rate'), share(0.8, 1.25)),
  call('set', fc.constant('quantum'), quantum),
  call('set', fc.constantFrom('reverse', 'slip', 'keepPitch', 'turnAtLoopStart'), fc.boolean()),
  call('setStem', fc.constantFrom('low', 'high'), fc.record({ mute: fc.boolean(), at: fc.constantFrom('now', 'bar') })),
);
const wait = fc.oneof(fc.integer({ min: 0, max: 300 }), fc.integer({ min: 1100, max: 1500 }));
const scriptOf = (maxLength) =>
  fc.array(fc.record({ on: fc.constantFrom(0, 1), call: anyCall, wait }), { maxLength, size: 'max' });

const CALLS = {
  init: (deck, _other, ...song) => deck.init(STEMS, settingsOf(...song)),
  set: (deck, _other, key, value) => Object.assign(deck, { [key]: value }),
  hotCue: (deck) => (deck.cuePoints.hot === undefined ? deck.setCuePoint('hot') : deck.jumpTo('hot')),
  follow: (deck, other, quantum) => [other.unfollow(), deck.follow(other, { quantum })],
  crossfade: (deck, other, at) => crossfade(deck, other, { at }),
};
/** The calls after which a deck may rightly be silent. */
const HALTS = ['pause', 'stop', 'init', 'brake'];

/** What a deck has played between two audio times: its straight spans, and the jumps between them in ms. */
function playedBy(deck, from, to) {
  const spans = [];
  for (const span of deck.timeView().playhead.spans(from - INSTANT)) {
    if (span.audioTime > to) break;
    spans.push(span);
  }
  const at = ({ position, rate, audioTime }, time) => (rate ? position + (time - audioTime) * rate * 1000 : position);
  const jumps = spans.slice(1).map((span, i) => ({ by: span.position - at(spans[i], span.audioTime), from: spans[i] }));
  const since = spans.filter(({ end }) => end > from + INSTANT);
  return {
    spans: since,
    jumps: jumps.filter(({ by }) => Math.abs(by) > SAME),
    lowest: Math.min(
      ...since.flatMap((span) =>
        [Math.max(span.audioTime, from), Math.min(span.end, to)].map((time) => at(span, time)),
      ),
    ),
  };
}

/** Plays a script. `watch` is called as each step starts, and what it returns is called as that step's wait ends. */
async function playMix(script, watch, prepare = (_deck) => {}) {
  const clock = new ManualClock();
  configure({ clock });
  const decks = [480, 430].map((tempo) => new Deck(STEMS, { ...settingsOf(tempo, 40), quantum: 'bar' }));
  const errors = [];
  for (const deck of decks) deck.on('error', (error) => errors.push(error));
  decks.forEach(prepare);
  decks[1].follow(decks[0]);
  for (const deck of decks) deck.play();
  await clock.advance(SETTLING);
  for (const { on, call, wait } of script) {
    const [deck, other] = [decks[on], decks[1 - on]];
    const check = watch({ deck, other, decks, ...call });
    const result = CALLS[call.name] ? CALLS[call.name](deck, other, ...call.args) : deck[call.name](...call.args);
    await clock.advance(0);
    await check?.(result, wait, clock);
    if (!check) await clock.advance(wait);
  }
  for (const deck of decks) deck.dispose();
  expect(errors).toEqual([]);
}

const distance = (value, modulus) => Math.abs(value - modulus * Math.round(value / modulus));
const beatsOf = (deck, ms) => (ms * deck.grid.tempo) / 60_000;
const isSteady = ({ rate, playingRate }) => rate > 0 && rate === playingRate;
/** The summed power of the decks that are playing. */
const powerOf = (decks) =>
  Math.min(
    1,
    decks.reduce((sum, { state, output }) => sum + (state === 'playing' ? output.gain.value ** 2 : 0), 0),
  );

test('in any mix, a deck does only what it was told, and keeps the phase', async () => {
  onTestFinished(() => configure({ clock: null }));
  const checked = { untouched: 0, holding: 0, jumps: 0, locked: 0, power: 0 };
  const property = fc.asyncProperty(scriptOf(30), async (script) => {
    /** When each deck was last told anything, and last told something other than a quantised action. */
    const [toldAt, freelyToldAt] = [new Map(), new Map()];
    let fade = { start: Infinity, end: 0 };
    let exemptUntil = 0;

    await playMix(script, ({ deck, other, decks, name }) => {
      const start = deck.context.currentTime;
      const isSettled = (each, told = toldAt) => start - (told.get(each) ?? -Infinity) >= SETTLING / 1000 - INSTANT;
      const before = { playhead: other.timeView().playhead, power: powerOf(decks), gain: deck.output.gain.value };
      const [wasSpan] = before.playhead.spans(start + INSTANT);
      const isFadeWaiting = fade.start > start && fade.end > 0;
      const involvesOther = name === 'crossfade' || (name === 'follow' && other.leader) || isFadeWaiting;
      const [ownSpan] = deck.timeView().playhead.spans(start + INSTANT);
      const [leader, wasSteady, wereBothSettled] = [
        other.leader,
        isSteady(ownSpan),
        decks.every((each) => isSettled(each)),
      ];
      const isQuantised = ['seek', 'hotCue', 'loopFor'].includes(name) && wasSteady;
      for (const each of name === 'crossfade' || name === 'follow' ? decks : [deck]) {
        toldAt.set(each, start);
        if (!isQuantised) freelyToldAt.set(each, start);
      }

      return async (result, wait, clock) => {
        if (name === 'crossfade') fade = result;
        // Halting a deck that can be heard, or that a fade is bringing in, is telling the mix to go quiet.
        const isFading = fade.start <= start && start < fade.end;
        if (HALTS.includes(name) && (before.gain > 0 || isFading))
          exemptUntil = Math.max(start, isFading ? fade.end : 0) + INSTANT;
        let power = powerOf(decks);
        for (let left = wait; left > 0; left -= 100) {
          await clock.advance(Math.min(left, 100));
          power = Math.min(power, powerOf(decks));
        }
        const end = deck.context.currentTime;
        const [own, others] = [deck, other].map((each) => playedBy(each, start, end));
        if (start > exemptUntil && !decks.some(({ reverse }) => reverse)) {
          expect(power, 'the mix went quiet').toBeGreaterThan(before.power - 0.02);
          checked.power++;
        }
        expect(Math.min(own.lowest, others.lowest), 'a position with no count-in').toBeGreaterThan(-SAME);

        const hasEnded = other.stopped;
        if (!involvesOther && !leader && !hasEnded) {
          expect(other.now().position, 'the other deck was moved').toBeCloseTo(before.playhead.positionAt(end), 1);
          checked.untouched++;
        }
        const leaderRests = own.spans.every(({ playingRate }) => !playingRate);
        if (!involvesOther && leader && leaderRests && isSettled(other) && isSteady(wasSpan) && wait) {
          const rates = others.spans.map(({ rate }) => rate);
          expect(Math.max(...rates) - Math.min(...rates), 'a follower wavered').toBeLessThan(1e-9);
          // Until now it may have been making a correction, or following a bend.
          const slack = wereBothSettled ? 1e-6 : 0.3;
          expect(Math.abs(rates[0] / wasSpan.rate - 1), 'a follower changed tempo').toBeLessThan(slack);
          expect(
            others.jumps.flatMap(({ by, from }) => (from.loop ? [] : by)),
            'a follower jumped',
          ).toEqual([]);
          checked.holding++;
        }
        if (isQuantised && !deck.leader && isSettled(deck, freelyToldAt) && !deck.slip) {
          for (const { by, from } of own.jumps) {
            const grain = from.loop ? 1 / 8 : { beat: 1, bar: 4 }[deck.quantum];
            expect(distance(beatsOf(deck, by), grain), 'a quantised jump lost the phase').toBeLessThan(1e-3);
            checked.jumps++;
          }
        }
        const follower = decks.find((each) => each.leader);
        const lastSpans = [own, others].map(({ spans }) => spans.filter((span) => span.end > end - 1));
        if (
          follower &&
          wait >= SETTLING &&
          lastSpans.flat().every(isSteady) &&
          lastSpans.flat().every(({ loop }) => !loop)
        ) {
          expect(Math.abs(follower.aheadOf(follower.leader, follower.quantum)), 'a follower is off').toBeLessThan(0.5);
          checked.locked++;
        }
      };
    });
  });
  await fc.assert(property, { seed: 14, numRuns: 60 });
  expect(Object.entries(checked).filter(([, count]) => count < 10)).toEqual([]);
});

test('in any mix, no sample steps', async () => {
  onTestFinished(() => configure({ clock: null }));
  /** The seconds by which a change reaches the audio thread ahead of its time. */
  const LEAD = 0.045;
  const stems = [40, 55].map((hertz) =>
    Float32Array.from({ length: 50 * SAMPLE_RATE }, (_, i) => 0.25 * Math.sin((2 * Math.PI * hertz * i) / SAMPLE_RATE)),
  );
  const property = fc.asyncProperty(scriptOf(12), async (script) => {
    /** For each song that is loaded, the plans that its worklet is sent, each with its time. */
    const songs = new Map();
    const notePlans = (deck) =>
      deck.on('change', () => {
        const time = deck.context.currentTime;
        const segments = deck.timeView()?.playhead.segments.filter(({ audioTime }) => audioTime > time - INSTANT);
        if (segments?.length) songs.set(deck.sound, [...(songs.get(deck.sound) ?? []), { time, segments }]);
      });
    await playMix(script, () => {}, notePlans);

    for (const plans of songs.values()) {
      const rig = await deckRig(stems);
      const shift = 2 * LEAD - plans[0].time;
      for (const { time, segments } of plans) {
        const shifted = segments.map((segment) => ({ ...segment, audioTime: segment.audioTime + shift }));
        rig.send(time + shift - LEAD, inFrames(shifted, SAMPLE_RATE));
      }
      const samples = rig.samples(0, plans.at(-1).time + shift + 0.5);
      const steepest = samples.reduce((most, sample, i) => Math.max(most, Math.abs(sample - samples[i - 1] || 0)), 0);
      // The tones themselves move by 0.0034 a sample at the normal speed, and a scratch goes at twice that.
      expect(steepest).toBeLessThan(0.02);
    }
  });
  await fc.assert(property, { seed: 14, numRuns: 6 });
});
