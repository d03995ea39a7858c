/** Song positions (ms) or beats closer than this are the same: it absorbs rounding, and is far below one sample. */
export const EPSILON = 1e-6;
/** The step (ms) from one tick or line to where the search for the next starts. Far into a song, `EPSILON` is lost to rounding. */
export const JUST_PAST = 1e-3;
/** Playback that goes on within this (ms) of where it left off has not jumped. */
export const SEAM = 1;

/** How many indices from 0 pass `test`, which must hold up to some index below `length` and for none after. */
export function countWhile(length: number, test: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (test(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The last item that passes `test`, as in `countWhile`, or the first item if none does. */
export function lastOrFirst<T>(items: readonly T[], test: (item: T) => boolean): T {
  return items[Math.max(0, countWhile(items.length, (i) => test(items[i])) - 1)];
}
