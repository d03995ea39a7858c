import type { Evidence } from '../listen/listener.js';
import { FRAME_MS } from '../listen/onset-features.js';
import type { Findings, TempoRange } from '../types.js';
import { Attacks } from './attacks.js';
import { findBars } from './bars.js';
import { rankTempos } from './candidates.js';
import { highest, inSlices, mean, peakNear, quantile, sigmoid } from './curves.js';
import { alignToAttacks, fitLine, keepsTo, type Line, type Tracked, usualPeriod } from './straight-grid.js';
import { trackBeats } from './track.js';
import { T } from './tuning.js';

/** Fewer beats, or a shorter sound, prove no pulse. */
const FEWEST_BEATS = 4;
const SHORTEST_MS = 2000;
/** A beat may lie this far outside the sound: it may be the one that starts it. */
const MARGIN_MS = 40;

/** The findings for audio that has no pulse. */
export function noPulse(): Findings {
  const lists = { beats: [], strengths: [], downbeats: [], candidates: [] };
  return { tempo: null, confidence: 0, firstBeat: 0, signature: '4/4', steady: false, ...lists };
}

function beatsOn({ origin, period }: Line, [start, end]: readonly number[]): number[] {
  const first = Math.ceil((Math.max(-5, start - MARGIN_MS) - origin) / period);
  const firstBeat = Math.max(0, origin + first * period);
  return Array.from(
    { length: Math.floor((end + MARGIN_MS - firstBeat) / period) + 1 },
    (_, n) => firstBeat + n * period,
  );
}

/** The deciding half of the analysis: evidence in, beats out. It yields wherever the work may be interrupted. */
export function* conclude(evidence: Evidence, range: Required<TempoRange>): Generator<void, Findings> {
  const { beat: odds, downbeat, energy, timeScale } = evidence;
  const attacks = yield* Attacks.of(energy);
  const [start, end] = attacks.span;
  if (end - start < SHORTEST_MS) return noPulse();
  const activation = new Float32Array(odds.length);
  yield* inSlices(odds.length, 4, (from, to) => {
    for (let i = from; i < to; i++) activation[i] = sigmoid(odds[i]);
  });
  const frameOf = (ms: number): number => highest(odds, Math.round(ms / FRAME_MS) - 1, Math.round(ms / FRAME_MS) + 1);
  const strengthAt = (ms: number): number => activation[frameOf(ms)];

  const times = (yield* trackBeats(odds, range))
    .map((frame) => peakNear(odds, frame, activation[frame] > 0.1 ? 1 : 0) * FRAME_MS)
    .filter((ms) => ms > start - MARGIN_MS && ms < end + MARGIN_MS);
  const tracked: Tracked = { times, strengths: times.map(strengthAt) };
  if (times.length < FEWEST_BEATS || quantile(tracked.strengths, 0.75) < 0.15) return noPulse();

  const line = yield* fitLine(tracked, activation);
  const steady = keepsTo(line, tracked);
  const aligned = steady ? yield* alignToAttacks(line, attacks) : undefined;
  const beats = aligned
    ? beatsOn(aligned, attacks.span)
    : times.map((ms) => {
        const attack = attacks.near(ms, 16);
        return attacks.at(attack) > T.snap ? attack : ms;
      });
  const tempo = 60_000 / (aligned?.period ?? usualPeriod(tracked)) / timeScale;
  const strengths = beats.map(strengthAt);
  const bars = yield* findBars(
    beats.map((ms, i) => (downbeat[frameOf(ms)] + 1.1) * Math.min(1, 2 * strengths[i])),
    T.bar * (steady ? 3 : 1),
  );
  const scaled = beats.map((ms) => ms * timeScale);
  return {
    tempo,
    confidence: mean(strengths),
    firstBeat: scaled[0],
    beats: scaled,
    strengths,
    downbeats: bars.starts.map((i) => scaled[i]),
    signature: bars.meter === 3 ? '3/4' : '4/4',
    steady,
    candidates: yield* rankTempos(activation, tempo, range),
  };
}
