// The curve of every crossfade. A fade's *progress* runs evenly from 0, silent, to 1, full. The level is a quarter sine of
// it, so the powers of a song that rises and of one that falls always add up to 1.

/** The curve is drawn in this many straight pieces, which keeps it within 0.02 dB of equal power. */
const PIECES = 16;

export function levelOfProgress(progress: number): number {
  return Math.sin((progress * Math.PI) / 2);
}

/** The inverse of `levelOfProgress`. A level above 1 counts as 1. */
export function progressOfLevel(level: number): number {
  return (Math.asin(Math.min(1, level)) * 2) / Math.PI;
}

/** Where the straight pieces of a fade meet, with both its ends. These may be times or positions. */
export function cornersBetween(from: number, to: number): number[] {
  return Array.from({ length: PIECES + 1 }, (_, corner) => from + ((to - from) * corner) / PIECES);
}

/** Moves a gain in straight lines through its level at each of some audio times, which may be in any order. */
export function rampThrough(gain: AudioParam, times: readonly number[], levelAt: (audioTime: number) => number): void {
  for (const time of [...times].sort((a, b) => a - b)) gain.linearRampToValueAtTime(levelAt(time), time);
}
