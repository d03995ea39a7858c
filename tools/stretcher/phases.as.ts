// Turns each partial of a grain so that it carries on from the grain before, as in Laroche and Dolson's phase vocoder
// with identity phase locking. All channels are turned alike, which keeps the stereo image.
import { setFactors } from './factors.as';
import { binsIn, layout } from './layout.as';
import { angleOf, roughLog2, sumOfLanes, wrapped } from './maths.as';
import { Floats } from './memory.as';
import { findPartials, Partial, partialAt, partialCount } from './partials.as';
import { grain, SETTLING } from './plan.as';
import { spectrum } from './spectrum.as';

/** A partial is compared with the bins this far (Hz) on either side. */
const NEIGHBOURHOOD = 250;
/** A partial is a tone, and not noise, if it is this many doublings of power above its neighbourhood. */
const TONE_PROMINENCE: f32 = 3.5;
/** An attack takes over a tone when it makes it this many times as powerful. */
const TONE_RISE: f32 = 6;
/** An attack takes over noise when it raises the neighbourhood by this many doublings of power. */
const NOISE_RISE: f32 = 0.4;
/** Below this frequency (Hz) the notes of a chord are too crowded to stand out, so nothing is taken for noise. */
const LOWEST_NOISE = 300;
/** As a share of the hop: over a shorter advance in the source, the phase says little about the frequency. */
const SHORTEST_ADVANCE = 0.15;
/** A held tone keeps at least this many bins either side of its peak. */
const MAIN_LOBE = 1;

/** The angle by which each bin is turned. */
let rotations!: Floats;
/** Running sums of the logarithm of the power, with an entry for every four bins, for this grain and the one before. */
let logSums!: Floats;
let logSumsBefore!: Floats;
let neighbourhoodBins = 0;

export function setUpPhases(): void {
  neighbourhoodBins = binsIn(NEIGHBOURHOOD);
  rotations = Floats.create(layout.bins);
  logSums = Floats.create(layout.bins / 4);
  logSumsBefore = Floats.create(layout.bins / 4);
}

/** The angle by which a bin has moved on in the source since the grain before, over all channels. */
function phaseAdvanceAt(bin: i32): f64 {
  const mirror = layout.size - bin;
  let re: f32 = 0;
  let im: f32 = 0;
  for (let channel = 0; channel < layout.channels; channel += 2) {
    const nowRe = spectrum.now[channel];
    const nowIm = spectrum.now[channel + 1];
    const beforeRe = spectrum.before[channel];
    const beforeIm = spectrum.before[channel + 1];
    re += nowRe[bin] * beforeRe[bin] + nowIm[bin] * beforeIm[bin];
    im += nowIm[bin] * beforeRe[bin] - nowRe[bin] * beforeIm[bin];
    // A mirror image turns the other way.
    re += nowRe[mirror] * beforeRe[mirror] + nowIm[mirror] * beforeIm[mirror];
    im -= nowIm[mirror] * beforeRe[mirror] - nowRe[mirror] * beforeIm[mirror];
  }
  return angleOf(re, im);
}

/** The advance of a partial's phase gives its frequency more exactly than the shape of its peak does. */
function refineFrequency(partial: Partial): void {
  partial.frequency += wrapped(phaseAdvanceAt(partial.peak) - partial.frequency * grain.advance) / grain.advance;
}

/** The rotation that makes up for the grain having moved by another amount in the source than in time. */
function continuedRotation(partial: Partial): f64 {
  // A peak at 0 Hz is a steady offset, which has no phase. It would keep for good any rotation that it took over from
  // a low note, and would buzz at the rate of the grains.
  if (!partial.peak) return 0;
  const rotation = wrapped(rotations[partial.peak] + partial.frequency * (grain.hop - grain.advance));
  if (!grain.unstretchedFor) return rotation;
  // With nothing to stretch, each rotation shrinks to 0. The largest, half a turn, takes all of `SETTLING` to do so.
  const step = (0.5 * grain.duration) / SETTLING;
  return copysign(max(0, abs(rotation) - step), rotation);
}

function continuePartials(): void {
  findPartials();
  const canRefine = f64(grain.advance) >= SHORTEST_ADVANCE * grain.hop;
  for (let i = 0; i < partialCount; i++) {
    const partial = partialAt(i);
    if (canRefine && partial.peak) refineFrequency(partial);
    partial.rotation = continuedRotation(partial);
  }
  if (!grain.unstretchedFor) alignNoise();
  spreadRotations();
}

function isTone(peak: i32, power: Floats, sums: Floats): bool {
  return f32x4.extract_lane(roughLog2(f32x4.splat(power[peak])), 0) > levelAround(peak, sums) + TONE_PROMINENCE;
}

/** Draws a partial's rotation towards its neighbour's, the more the weaker it is beside that neighbour. */
function alignWith(partial: Partial, neighbour: Partial): void {
  const power = spectrum.power;
  const share = power[neighbour.peak] / (power[neighbour.peak] + power[partial.peak]);
  partial.rotation += share * wrapped(neighbour.rotation - partial.rotation);
}

/**
 * Neighbours that are turned apart blur the sound in time. A tone must keep its own phase, but the partials of noise
 * have none to keep, so they are drawn together, first upwards and then downwards.
 */
function alignNoise(): void {
  const lowestBin = binsIn(LOWEST_NOISE);
  sumLogs(spectrum.power, logSums);
  for (let i = 0; i < partialCount; i++) {
    const partial = partialAt(i);
    partial.isNoise = partial.peak >= lowestBin && !isTone(partial.peak, spectrum.power, logSums);
    if (i && partial.isNoise) alignWith(partial, partialAt(i - 1));
  }
  for (let i = partialCount - 2; i >= 0; i--) if (partialAt(i).isNoise) alignWith(partialAt(i), partialAt(i + 1));
}

function sumLogs(power: Floats, sums: Floats): void {
  for (let i = 0; i < layout.bins / 4; i++) sums[i + 1] = sums[i] + sumOfLanes(roughLog2(power.four(4 * i))) / 4;
}

/** The mean logarithm of the power in the neighbourhood of a bin. */
function levelAround(bin: i32, sums: Floats): f32 {
  const start = max(0, bin - neighbourhoodBins) / 4;
  const end = min(layout.bins, bin + neighbourhoodBins + 4) / 4;
  return (sums[end] - sums[start]) / f32(end - start);
}

function isDrowned(bin: i32): bool {
  return spectrum.power[bin] > TONE_RISE * spectrum.powerBefore[bin];
}

/** Whether a partial of the grain before sounds on through the attack, and is not drowned by it. */
function isHeld(peak: i32): bool {
  if (isDrowned(peak)) return false;
  if (isTone(peak, spectrum.powerBefore, logSumsBefore)) return true;
  return levelAround(peak, logSums) < levelAround(peak, logSumsBefore) + NOISE_RISE;
}

/** An attack keeps its shape only with the source's own phases, so only the partials that are held are turned. */
function holdPartialsThroughAttack(): void {
  sumLogs(spectrum.power, logSums);
  sumLogs(spectrum.powerBefore, logSumsBefore);
  for (let i = 0; i < partialCount; i++) {
    const partial = partialAt(i);
    partial.rotation = isHeld(partial.peak) ? continuedRotation(partial) : 0;
  }
  spreadRotations();
  for (let i = 0; i < partialCount; i++) {
    const partial = partialAt(i);
    for (let bin = partial.start; bin < partial.end; bin++) {
      if (abs(bin - partial.peak) > MAIN_LOBE && isDrowned(bin)) rotations[bin] = 0;
    }
  }
  // The next grain is predicted from this one's own partials.
  findPartials();
}

/** Gives every bin the rotation of its partial. Filling runs a little over, so it goes from the lowest partial up. */
function spreadRotations(): void {
  if (!partialCount) rotations.clear(layout.bins);
  for (let i = 0; i < partialCount; i++) {
    const partial = partialAt(i);
    rotations.fillOver(partial.start, partial.end, f32(partial.rotation));
  }
}

/** Leaves the first grain as it is. */
export function startPhases(): void {
  findPartials();
  rotations.clear(layout.bins);
  setFactors(rotations);
}

/** Sets the rotations for the latest grain. */
export function advancePhases(): void {
  if (grain.playsAttack) holdPartialsThroughAttack();
  else continuePartials();
  setFactors(rotations);
}
