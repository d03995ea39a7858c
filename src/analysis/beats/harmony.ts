import { SPECTRUM_MS } from '../evidence/spectra.js';
import { BANDS } from '../kernels/kernels.js';
import { inSlices, mean } from './curves.js';

/** The beats that are compared on each side: half a bar, the shortest time for which a chord is usually held. */
const SPAN = 2;
/** Changes that differ by less than this are noise, as between the clicks of a metronome. */
const LEAST_SPREAD = 0.05;
/** A beat is odd if it is this many times further from its neighbours than they are from each other. */
const SAMENESS = 3;
/** A wholly odd beat counts as a change of this many standard deviations. */
const ODD_WEIGHT = 8;

/** Writes the partials from `from` to `to` ms, which is how far each band stands above the four around it. */
function partials(output: Float32Array, spectra: Uint8Array, from: number, to: number): void {
  const first = Math.floor(from / SPECTRUM_MS);
  const last = Math.min(Math.floor(to / SPECTRUM_MS), spectra.length / BANDS);
  const sum = new Int32Array(BANDS);
  for (let at = first * BANDS; at < last * BANDS; at += BANDS) {
    for (let band = 0; band < BANDS; band++) sum[band] += spectra[at + band];
  }
  for (let band = 2; band < BANDS - 2; band++) {
    const around = (sum[band - 2] + sum[band - 1] + sum[band + 1] + sum[band + 2]) / 4;
    output[band] = Math.max(0, sum[band] - around);
  }
}

/** How unlike the partials of `span` beats from `a` and from `b` are: 0 if the same, 1 if they have none in common. */
function distance(table: Float32Array, a: number, b: number, span: 1 | typeof SPAN): number {
  const last = (span - 1) * BANDS;
  let shared = 1;
  let firstSize = 1;
  let secondSize = 1;
  for (let p = a * BANDS, q = b * BANDS; p < (a + 1) * BANDS; p++, q++) {
    const first = table[p] + table[p + last];
    const second = table[q] + table[q + last];
    shared += first * second;
    firstSize += first * first;
    secondSize += second * second;
  }
  return Math.sqrt(Math.max(0, 1 - shared / Math.sqrt(firstSize * secondSize)));
}

/** From 0 to 1, how far a beat has a pitch of its own between two that are the same, as a metronome's accent has. */
function oddness(table: Float32Array, beat: number): number {
  const unlike = Math.min(distance(table, beat - 1, beat, 1), distance(table, beat, beat + 1, 1));
  return Math.max(0, unlike - SAMENESS * distance(table, beat - 1, beat + 1, 1));
}

/** How much the harmony changes at each beat, in standard deviations. Chords tend to change on downbeats. */
export function* harmonicChanges(spectra: Uint8Array, beats: readonly number[]): Generator<void, number[]> {
  const table = new Float32Array(beats.length * BANDS);
  const changes: number[] = [];
  const odd = new Float32Array(beats.length);
  yield* inSlices(beats.length - 1, 10 * BANDS, (from, to) => {
    for (let beat = from; beat < to; beat++) {
      partials(table.subarray(beat * BANDS), spectra, beats[beat], beats[beat + 1]);
      if (beat <= SPAN) continue;
      changes.push(distance(table, beat - 1 - SPAN, beat - 1, SPAN));
      odd[beat - 1] = oddness(table, beat - 1);
    }
  });
  const usual = mean(changes);
  const spread = Math.max(LEAST_SPREAD, Math.sqrt(mean(changes.map((change) => (change - usual) ** 2))));
  return beats.map((_, beat) => ((changes[beat - SPAN] ?? usual) - usual) / spread + ODD_WEIGHT * odd[beat]);
}
