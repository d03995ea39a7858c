// Finds the attacks in the source as it is fed. An attack is a moment at which bands become louder than they have
// lately been. Times are counted in blocks, from where feeding began.
import { BANDS, clearBands, delayOf, measureBands, middleOf, setUpBands } from './bands.as';
import { framesIn } from './layout.as';
import { add, largestLane, roughLog2, sub, sumOfLanes } from './maths.as';
import { Floats } from './memory.as';
import { source } from './source.as';

/** The length (s) of a block, which is how exactly an attack is placed. */
const BLOCK = 0.00036;
/** A band's level is its energy over a span of this many blocks, 6 ms. */
const SPAN = 16;
/** A level is compared with the highest of this many blocks before, 26 ms, so the cycles of a bass are no attacks. */
const MEMORY = 72;
/** Levels, and so attacks, are looked for only once in this many blocks. */
const STEP = 4;
/** How many blocks are kept. A power of two. */
const KEPT_BLOCKS = 256;
/** A band counts as no quieter than this share of all bands, -45 dB, nor than this energy, -100 dB. */
const RELATIVE_FLOOR: f32 = 3e-5;
const SILENCE: f32 = 1e-8;
/**
 * Rises are in doublings of energy. Noise and beating chords rise by chance: by this much at 1 kHz, and by less in the
 * wider bands above. What is beyond chance is summed over the bands, and a large enough sum is an attack.
 */
const CHANCE_RISE = 0.6;
const LARGEST_CHANCE_RISE = 1.3;
const ATTACK_RISE: f32 = 1.0;
/** A band's block is loud from halfway, in dB, between its earlier level and its new one, or from this share. */
const START_SHARE: f32 = 0.02;
/** A loud block counts for no more than this many times that, so that one stray block cannot move a start far. */
const LOUDEST_BLOCK: f32 = 3;
/** A band rises clearly if it has this share of the greatest rise. */
const CLEAR_SHARE: f32 = 0.5;
/** Attacks that are closer than this (s) are heard as one. The first stands for both, unless the second rises more. */
export const CLOSEST_ATTACKS = 0.012;
/** For this long (s) after an attack, one with less than this share of its rise is only the body of the same drum. */
const BODY = 0.03;
const BODY_SHARE: f32 = 0.6;
/** How many attacks are kept. A power of two. */
const KEPT_ATTACKS = 64;

/** How much (s) of the source must have been fed, before and after an attack, for it to be found. */
export const CONTEXT_BEFORE = 0.045;
export const CONTEXT_AFTER = 0.015;

let blockFrames = 0;
/** The position at which feeding began, and how many blocks have been measured since. */
let origin: f64 = 0;
let blocks: i64 = 0;
/** For each block, the energy of each band, and its level over the span that starts there. */
let energies!: Floats;
let levels!: Floats;
let chanceRises!: Floats;

/** The block with the greatest rise so far of an attack that is being found, and that rise. It is 0 between attacks. */
let candidate: i64 = 0;
let candidateRise: f32 = 0;
/** For each band: its highest recent level, and how far it has now risen above that. */
let earlier!: Floats;
let rises!: Floats;
/** The same two, as they were at the candidate. */
let candidateEarlier!: Floats;
let candidateRises!: Floats;

/** The latest attacks, in a ring, with how many have been found in all, and the rise of the last. */
const positions = new StaticArray<f64>(KEPT_ATTACKS);
let found = 0;
let lastRise: f32 = 0;

export function setUpAttacks(): void {
  setUpBands();
  blockFrames = max(1, framesIn(BLOCK));
  energies = Floats.create(KEPT_BLOCKS * BANDS);
  levels = Floats.create(KEPT_BLOCKS * BANDS);
  earlier = Floats.create(BANDS);
  rises = Floats.create(BANDS);
  candidateEarlier = Floats.create(BANDS);
  candidateRises = Floats.create(BANDS);
  chanceRises = Floats.create(BANDS);
  for (let band = 0; band < BANDS; band++) {
    chanceRises[band] = f32(min(LARGEST_CHANCE_RISE, CHANCE_RISE * sqrt(1000 / middleOf(band))));
  }
}

/** Forgets all attacks, and starts again from the end of the source. */
export function restartAttacks(): void {
  clearBands();
  origin = source.end;
  blocks = 0;
  candidateRise = 0;
  found = 0;
}

/** The position of the first attack after `position`, or Infinity if none has been found. */
export function attackAfter(position: f64): f64 {
  let first = Infinity;
  for (let i = found - 1; i >= max(0, found - KEPT_ATTACKS) && positions[i & (KEPT_ATTACKS - 1)] > position; i--) {
    first = positions[i & (KEPT_ATTACKS - 1)];
  }
  return first;
}

function bandsAt(history: Floats, block: i64): Floats {
  return history.from((i32(block) & (KEPT_BLOCKS - 1)) * BANDS);
}

function sumOfBands(bands: Floats): f32 {
  return sumOfLanes(add(bands.four(0), bands.four(4)));
}

function measureLevels(block: i64): void {
  for (let band = 0; band < BANDS; band += 4) {
    let level = f32x4.splat(0);
    for (let i = 0; i < SPAN; i++) level = add(level, bandsAt(energies, block + i).four(band));
    bandsAt(levels, block).setFour(band, level);
  }
}

/** Sets `earlier` and `rises` for a block, and gives the sum of the rises. */
function measureRise(block: i64): f32 {
  const now = bandsAt(levels, block);
  const floor = f32x4.splat(RELATIVE_FLOOR * sumOfBands(now) + SILENCE);
  for (let band = 0; band < BANDS; band += 4) {
    let highest = floor;
    for (let ago = SPAN; ago <= SPAN + MEMORY; ago += STEP) {
      highest = f32x4.pmax(highest, bandsAt(levels, block - ago).four(band));
    }
    const rise = sub(roughLog2(f32x4.div(now.four(band), highest)), chanceRises.four(band));
    earlier.setFour(band, highest);
    rises.setFour(band, f32x4.pmax(rise, f32x4.splat(0)));
  }
  return sumOfBands(rises);
}

function propose(block: i64, rise: f32): void {
  candidate = block;
  candidateRise = rise;
  candidateRises.copy(rises, BANDS);
  candidateEarlier.copy(earlier, BANDS);
}

/** The block from which a band stays loud: the one that has the most loud blocks after it, less the quiet ones. */
function startInBand(band: i32): i64 {
  const level = bandsAt(levels, candidate)[band];
  const halfway = sqrt(candidateEarlier[band]) * sqrt(level);
  const threshold = max(halfway, START_SHARE * level) / f32(SPAN);
  let start = candidate + SPAN;
  let balance: f32 = 0;
  let bestBalance: f32 = 0;
  for (let block = start - 1; block >= candidate - SPAN; block--) {
    balance += min(bandsAt(energies, block)[band] / threshold, LOUDEST_BLOCK) - 1;
    if (balance <= bestBalance) continue;
    bestBalance = balance;
    start = block;
  }
  return start;
}

/**
 * The candidate starts with the first of the bands that rise clearly, since to be late would cut off its front. A band
 * that lags more is also less exact, so it is believed only if it is first in spite of its lag.
 */
function startOfCandidate(): f64 {
  const clearRise = CLEAR_SHARE * largestLane(f32x4.pmax(candidateRises.four(0), candidateRises.four(4)));
  let first = Infinity;
  let delay: f64 = 0;
  for (let band = 0; band < BANDS; band++) {
    if (candidateRises[band] < clearRise) continue;
    const start = f64(startInBand(band)) * blockFrames;
    if (start > first) continue;
    first = start;
    delay = delayOf(band);
  }
  return origin + nearest(first - delay);
}

function acceptCandidate(): void {
  const position = startOfCandidate();
  const gap = found ? position - positions[(found - 1) & (KEPT_ATTACKS - 1)] : Infinity;
  const rise = candidateRise;
  candidateRise = 0;
  if (gap < framesIn(BODY) && rise < BODY_SHARE * lastRise) return;
  if (gap < framesIn(CLOSEST_ATTACKS)) {
    if (rise < lastRise) return;
    found--;
  }
  positions[found++ & (KEPT_ATTACKS - 1)] = position;
  lastRise = rise;
}

/** Looks through all that has been fed since the last call. */
export function findAttacks(): void {
  while (origin + f64(blocks + 1) * blockFrames <= source.end) {
    measureBands(origin + f64(blocks) * blockFrames, blockFrames, bandsAt(energies, blocks));
    const block = ++blocks - SPAN;
    if (block < 0 || block % STEP) continue;
    measureLevels(block);
    if (block < SPAN + MEMORY) continue;
    const rise = measureRise(block);
    if (rise > max(ATTACK_RISE, candidateRise)) propose(block, rise);
    else if (candidateRise && block >= candidate + SPAN) acceptCandidate();
  }
}
