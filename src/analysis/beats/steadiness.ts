import type { Attacks } from './attacks.js';
import { mean, quantile } from './curves.js';
import type { Line } from './straight-grid.js';
import type { Tracked } from './tracked.js';

/** Beats are judged in overlapping passages of this many. */
const PASSAGE = 8;
/** A passage keeps to the line if its beats are typically this close to it, in ms. */
const CLOSE_MS = 16;
/**
 * Players on a click stray further than that and return. They are allowed up to this much more, in so far as their
 * beats are unclear and the song is long enough, at `LONG` beats, to prove that there was a click.
 */
const LEEWAY_MS = 80;
const LONG = 400;
/** A slow attack leaves the network sure of a beat but not of its time, so it earns up to this share of the leeway. */
const SOFT_LEEWAY = 0.5;
/** Attacks fall on a line if they come within this many ms of it, and are this much sharper there than elsewhere. */
const ON_LINE_MS = 6;
const SHARPER = 1.3;
/** They must also add up to this share of the attacks on the passage's own beats. */
const LEAST_SHARE = 0.25;
/** Music is not steady if this share of it is astray, or this many beats in a row that are beyond all doubt. */
const ASTRAY_SHARE = 0.1;
const ASTRAY_BEATS = 16;
/** A passage at a related tempo counts for a little less than one at any other. */
const CROSS_RHYTHM_DOUBT = 0.75;

/** The mean rise of the attacks at these beats. */
const sharpness = (beats: readonly number[], attacks: Attacks): number =>
  mean(beats.map((ms) => attacks.sharpest(ms, CLOSE_MS)));

/** Whether the attacks of a passage fall on the line's sixteenths or triplets. */
function isHeard({ origin, period }: Line, beats: readonly number[], attacks: Attacks): boolean {
  const [from, to] = [beats[0], beats[beats.length - 1]];
  // Between bare clicks there is only the faint lead-in to the next, which is sharper than nothing.
  const least = LEAST_SHARE * beats.length * sharpness(beats, attacks);
  return [period / 4, period / 3].some((cell) => {
    const sums = [0, 0, 0, 0];
    for (let ms = origin + Math.ceil((from - origin) / cell) * cell; ms < to; ms += cell) {
      for (let shift = 0; shift < 4; shift++) sums[shift] += attacks.sharpest(ms + (shift * cell) / 4, ON_LINE_MS);
    }
    return sums[0] > Math.max(least, SHARPER * Math.max(...sums.slice(1)));
  });
}

/** How far a passage's beats speak against the line, from 0 to 1. */
function doubtOf(line: Line, beats: readonly number[], attacks: Attacks, toleranceMs: number): number {
  const [from, to] = [beats[0], beats[beats.length - 1]];
  const octaves = Math.log2((to - from) / (beats.length - 1) / line.period);
  const sameTempo = Math.abs(octaves - Math.round(octaves)) < 0.1;
  const errors = beats.map((ms) => {
    const eighths = (2 * (ms - line.origin)) / line.period;
    return (Math.abs(eighths - Math.round(eighths)) * line.period) / 2;
  });
  if (sameTempo && quantile(errors, 0.5) < toleranceMs) return 0;
  if (!isHeard(line, beats, attacks)) return 1;
  // The tracker has followed a syncopation, or else a cross-rhythm, which sounds the same as a related tempo.
  return sameTempo ? 0 : CROSS_RHYTHM_DOUBT;
}

/** Whether the music keeps to the line wherever its beats are clear. */
export function* keepsTo(line: Line, { times, strengths }: Tracked, attacks: Attacks): Generator<void, boolean> {
  const leewayMs = LEEWAY_MS * Math.min(1, times.length / LONG);
  const unclear = 1 - mean(strengths);
  let [clear, astray, inARow] = [0, 0, 0];
  for (let i = 0; i + 2 < times.length; i += PASSAGE / 2) {
    const clarity = quantile(strengths.slice(i, i + PASSAGE), 0.25) ** 2;
    const beats = times.slice(i, i + PASSAGE);
    const softness = 1 - sharpness(beats, attacks);
    const toleranceMs = CLOSE_MS + leewayMs * Math.max(unclear, SOFT_LEEWAY * softness);
    const doubt = doubtOf(line, beats, attacks, toleranceMs);
    clear += clarity;
    astray += clarity * doubt;
    // A passage that keeps to the line takes back as much as one that is wholly astray adds.
    const change = doubt > 0 ? doubt : -1;
    inARow = Math.max(0, inARow + change * clarity ** 2 * (PASSAGE / 2));
    if (inARow > ASTRAY_BEATS) return false;
    if (i % (2 * PASSAGE) === 0) yield;
  }
  return astray <= ASTRAY_SHARE * clear;
}
