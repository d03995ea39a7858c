// The time stretcher: a phase vocoder that plays attacks at their own speed. docs/stretching.md tells how it works, and
// src/deck/dsp/stretcher.ts calls it. Only `setUp` allocates.

import { analyse, setUpAnalysis } from './analysis.as';
import { CONTEXT_AFTER, CONTEXT_BEFORE, findAttacks, restartAttacks, setUpAttacks } from './attacks.as';
import { setUpFactors } from './factors.as';
import { setUpFft } from './fft.as';
import { moveFormants, setUpFormants } from './formants.as';
import { CHUNK, framesIn, layout, setUpLayout } from './layout.as';
import { limit, limiter, restartLimiter, setUpLimiter } from './limiter.as';
import { findPartials, setUpPartials } from './partials.as';
import { advancePhases, setUpPhases, startPhases } from './phases.as';
import { grain, planFirstGrain, planGrain, planPrimer, usualHop } from './plan.as';
import { resample, setUpResampler, TAPS } from './resampler.as';
import { INPUT_FRAMES, setUpSource, source, takeInput } from './source.as';
import { setUpSpectrum, spectrum } from './spectrum.as';
import { joinGrain, setUpSynthesis, startStretched, synthesise } from './synthesis.as';
import { positionAt, trajectory } from './trajectory.as';

let hasGrain = false;

/** Call it once, before all else. */
export function setUp(channels: i32, sampleRate: f64): void {
  setUpLayout(channels, sampleRate);
  setUpFft();
  setUpSource();
  setUpAttacks();
  setUpSpectrum();
  setUpAnalysis();
  setUpFactors();
  setUpPartials();
  setUpPhases();
  setUpFormants();
  setUpSynthesis();
  setUpResampler();
  setUpLimiter();
}

export function trajectoryAddress(): usize {
  return changetype<usize>(trajectory);
}

export function inputAddress(channel: i32): usize {
  return changetype<usize>(source.input[channel]);
}

export function outputAddress(channel: i32): usize {
  return changetype<usize>(limiter.output[channel]);
}

/** Drops what has been fed. Feeding starts again far enough back for the next grain and the attacks around it. */
export function rewind(): void {
  const earliest = trajectory.position - 2 * layout.reach;
  source.end = floor(earliest) - layout.window / 2 - framesIn(CONTEXT_BEFORE);
  trajectory.fed = source.end;
  restartAttacks();
}

/** Starts afresh. The first grain is centred `leadIn` frames into the output, which is at most a chunk. */
export function start(leadIn: i32): void {
  trajectory.time = -leadIn * trajectory.pitch;
  hasGrain = false;
  restartLimiter();
  rewind();
}

/** The time up to which the next chunk reads the stretched sound. */
function endOfChunk(): f64 {
  return trajectory.time + CHUNK * trajectory.pitch + TAPS / 2;
}

/** How many frames to feed next, before `render`. It is 0 once there are enough. */
export function framesWanted(): i32 {
  if (hasGrain && grain.time >= endOfChunk()) return 0;
  // The grain of an attack can be centred a hop after the position that the playhead has a hop from now.
  const latest = positionAt(endOfChunk() + usualHop()) + layout.reach;
  const missing = ceil(latest) + layout.window / 2 + framesIn(CONTEXT_AFTER) - source.end;
  return i32(min(max(missing, 0), INPUT_FRAMES));
}

/** Takes `count` frames of the input as the source from `trajectory.fed` on. */
export function feed(count: i32): void {
  takeInput(count);
  findAttacks();
  trajectory.fed = source.end;
}

export function hasOverflowed(): bool {
  return source.hasOverflowed;
}

function soundGrain(): void {
  if (trajectory.formants !== trajectory.pitch) moveFormants(f32(trajectory.formants / trajectory.pitch));
  synthesise();
}

function addFirstGrain(): void {
  planPrimer();
  analyse();
  findPartials();
  planFirstGrain();
  analyse();
  startPhases();
  soundGrain();
  startStretched();
  hasGrain = true;
}

function addGrain(): void {
  planGrain();
  analyse();
  advancePhases();
  soundGrain();
  joinGrain();
}

/** Makes the chunk that the trajectory describes, and puts the one before it in the output. */
export function render(): void {
  if (!hasGrain) addFirstGrain();
  while (grain.time < endOfChunk()) addGrain();
  resample(limiter.input);
  limit(spectrum.sourcePeak);
  trajectory.time += CHUNK * trajectory.pitch;
}
