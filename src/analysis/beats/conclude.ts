import type { Evidence } from '../evidence/gatherer.js';
import type { Workspace } from '../kernels/workspace.js';
import type { Model } from '../network/model.js';
import type { Findings, TempoRange } from '../types.js';
import { Activation } from './activation.js';
import { Attacks } from './attacks.js';
import { halfBeats, hearBars } from './bar-features.js';
import { downbeatOdds, findBars } from './bars.js';
import { rankTempos } from './candidates.js';
import { mean, sigmoid } from './curves.js';
import { metronomeAccents } from './metronome.js';
import { findPulse } from './pulse.js';

/** A sound that is shorter than this holds too few beats to prove a pulse, so none is reported. */
const SHORTEST_MS = 2000;
/**
 * The confidence is a logistic curve that was fitted to how often the beats are right. These are the mean strength of the
 * beats at which the chance is even, the slope of the curve, and the log odds that are added if one straight grid fits.
 */
const EVEN_CHANCE = 0.5;
const CONFIDENCE_SLOPE = 10;
const STEADY_ODDS = 2;

/** The findings for audio that has no pulse. */
function noPulse(): Findings {
  const lists = { beats: [], strengths: [], downbeats: [], candidates: [] };
  return { tempo: null, confidence: 0, firstBeat: 0, signature: '4/4', steady: false, ...lists };
}

/** The deciding half of the analysis: evidence in, beats out. It yields wherever the work may be interrupted. */
export function* conclude(
  evidence: Evidence,
  range: Required<TempoRange>,
  space: Workspace,
  barModel: Model,
): Generator<void, Findings> {
  const { timeScale } = evidence;
  const attacks = yield* Attacks.of(evidence.energy);
  if (attacks.span[1] - attacks.span[0] < SHORTEST_MS) return noPulse();
  const activation = yield* Activation.of(evidence.beat);
  const scaled = { minTempo: range.minTempo * timeScale, maxTempo: range.maxTempo * timeScale };
  const pulse = yield* findPulse({ activation, attacks, space, tempo: evidence.tempo }, scaled);
  if (!pulse) return noPulse();

  const { period, steady } = pulse;
  const strengths = pulse.beats.map((ms) => activation.strengthAt(ms));
  const heard = pulse.beats.map((ms) => evidence.downbeat[activation.frameOf(ms)]);
  const odds =
    (yield* metronomeAccents(evidence.energy, pulse.beats, period)) ??
    downbeatOdds(heard, strengths, yield* hearBars(space, barModel, yield* halfBeats(evidence.spectra, pulse.beats)));
  const bars = yield* findBars(odds);
  const candidates = yield* rankTempos(activation.curve, 60_000 / period, scaled);
  const beats = pulse.beats.map((ms) => ms * timeScale);
  const tempo = Math.min(range.maxTempo, Math.max(range.minTempo, 60_000 / period / timeScale));
  return {
    tempo,
    confidence: sigmoid(CONFIDENCE_SLOPE * (mean(strengths) - EVEN_CHANCE) + (steady ? STEADY_ODDS : 0)),
    firstBeat: beats[0],
    beats,
    strengths,
    downbeats: bars.starts.map((i) => beats[i]),
    signature: bars.meter === 3 ? '3/4' : '4/4',
    steady,
    candidates: candidates.map((candidate, i) => ({ ...candidate, tempo: i ? candidate.tempo / timeScale : tempo })),
  };
}
