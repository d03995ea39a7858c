import { BANDS } from '../kernels/kernels.js';
import { SPECTRUM_MS } from '../listen/spectra.js';
import { inSlices, mean } from './curves.js';

/** The beats that are compared on each side: half a bar, the shortest time for which a chord is usually held. */
const SPAN = 2;
/** Changes that differ by less than this are noise, as between the clicks of a metronome. */
const LEAST_SPREAD = 0.05;

/** Writes the partials from `from` to `to` ms, which is how far each band stands above the four around it. */
function partials(output: Float32Array, spectra: Uint8Array, from: number, to: number): void {
  const first = Math.round(from / SPECTRUM_MS);
  const last = Math.min(Math.round(to / SPECTRUM_MS), spectra.length / BANDS);
  const sum = new Int32Array(BANDS);
  for (let at = first * BANDS; at < last * BANDS; at += BANDS) {
    for (let band = 0; band < BANDS; band++) sum[band] += spectra[at + band];
  }
  for (let band = 2; band < BANDS - 2; band++) {
    const around = (sum[band - 2] + sum[band - 1] + sum[band + 1] + sum[band + 2]) / 4;
    output[band] = Math.max(0, sum[band] - around);
  }
}

/** How unlike the partials before a beat and after it are: 0 if they are the same, 1 if they have none in common. */
function distance(table: Float32Array, beat: number): number {
  let shared = 1;
  let beforeSize = 1;
  let afterSize = 1;
  for (let at = beat * BANDS; at < (beat + 1) * BANDS; at++) {
    const before = table[at - BANDS] + table[at - SPAN * BANDS];
    const after = table[at] + table[at + BANDS];
    shared += before * after;
    beforeSize += before * before;
    afterSize += after * after;
  }
  return Math.sqrt(Math.max(0, 1 - shared / Math.sqrt(beforeSize * afterSize)));
}

/** How much the harmony changes at each beat, in standard deviations. Chords tend to change on downbeats. */
export function* harmonicChanges(spectra: Uint8Array, beats: readonly number[]): Generator<void, number[]> {
  const table = new Float32Array(beats.length * BANDS);
  const changes: number[] = [];
  yield* inSlices(beats.length - 1, 10 * BANDS, (from, to) => {
    for (let beat = from; beat < to; beat++) {
      partials(table.subarray(beat * BANDS), spectra, beats[beat], beats[beat + 1]);
      if (beat > SPAN) changes.push(distance(table, beat - 1));
    }
  });
  const usual = mean(changes);
  const spread = Math.max(LEAST_SPREAD, Math.sqrt(mean(changes.map((change) => (change - usual) ** 2))));
  return beats.map((_, beat) => ((changes[beat - SPAN] ?? usual) - usual) / spread);
}
