import { ENERGY_MS } from '../evidence/energy.js';
import { mapInSlices, mean, quantile } from './curves.js';

/** A click starts this long before its beat at most, and is over within this long. */
const LEAD_MS = 10;
const CLICK_MS = 120;
/** Clicks whose energies are within this ratio, 1.5 dB, are alike. An accent of pitch alone is more than that. */
const ALIKE = 1.4;
/** The sound between clicks has less than this share of their energy. */
const BETWEEN = 0.05;
/** The log odds of an accent. */
const CERTAIN = 8;

/**
 * If the sound is nothing but clicks on its beats, most of them equal, the evidence that each starts a bar: it is louder or
 * higher than the rest. With no such accents the first click starts one. What a network makes of bare clicks is noise.
 */
export function* metronomeAccents(
  energy: Float32Array,
  beats: readonly number[],
  period: number,
): Generator<void, number[] | undefined> {
  const within = (from: number, to: number): number => {
    let sum = 0;
    for (let i = Math.max(0, Math.round(from / ENERGY_MS)); i < to / ENERGY_MS && i < energy.length; i++)
      sum += energy[i];
    return sum;
  };
  const clicks = yield* mapInSlices(beats, (ms) => within(ms - LEAD_MS, ms + CLICK_MS));
  const usual = quantile(clicks, 0.6);
  if (usual > ALIKE * quantile(clicks, 0.15)) return undefined;
  const rests = yield* mapInSlices(beats, (ms) => within(ms + CLICK_MS, ms + period - LEAD_MS));
  if (mean(rests) >= BETWEEN * mean(clicks)) return undefined;
  const accents = clicks.map((click) => (click > ALIKE * usual ? CERTAIN : -CERTAIN));
  const hasAccents = quantile(accents, 0.85) > 0;
  return hasAccents ? accents : clicks.map((_, beat) => (beat === 0 ? 1 : 0));
}
