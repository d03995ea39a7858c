import { ENERGY_MS } from '../evidence/energy.js';
import { mapInSlices, mean, quantile } from './curves.js';

/** A click starts this long before its beat at most, and is over within this long. */
const LEAD_MS = 10;
const CLICK_MS = 120;
/** Clicks whose energies are within this ratio, 1.5 dB, are alike. An accent of pitch alone is more than that. */
const ALIKE = 1.4;
/** The sound between clicks has less than this share of their energy. */
const BETWEEN = 0.05;

/**
 * Whether the sound is nothing but equal clicks on its beats. It then has no bars, and whatever the network makes of
 * where each click falls within a frame is noise.
 */
export function* isPlainMetronome(
  energy: Float32Array,
  beats: readonly number[],
  period: number,
): Generator<void, boolean> {
  const within = (from: number, to: number): number => {
    let sum = 0;
    for (let i = Math.max(0, Math.round(from / ENERGY_MS)); i < to / ENERGY_MS && i < energy.length; i++)
      sum += energy[i];
    return sum;
  };
  const clicks = yield* mapInSlices(beats, (ms) => within(ms - LEAD_MS, ms + CLICK_MS));
  if (quantile(clicks, 0.85) > ALIKE * quantile(clicks, 0.15)) return false;
  const rests = yield* mapInSlices(beats, (ms) => within(ms + CLICK_MS, ms + period - LEAD_MS));
  return mean(rests) < BETWEEN * mean(clicks);
}
