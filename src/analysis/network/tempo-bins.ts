/** The networks that judge the tempo have this many outputs for it, in geometric steps over this range. */
export const TEMPO_BINS = 24;
const SLOWEST = 50;
const FASTEST = 240;

/** Where a tempo lies among those outputs, from 0 to the last. */
export function tempoPlace(tempo: number): number {
  const share = Math.log(tempo / SLOWEST) / Math.log(FASTEST / SLOWEST);
  return Math.max(0, Math.min(1, share)) * (TEMPO_BINS - 1);
}
