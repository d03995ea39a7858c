// The part of the source that is in use, kept in a ring. A position is a count of the source's frames. It is an f64,
// because a loop can play for longer than an i32 can count.
import { layout, powerOfTwoFor } from './layout.as';
import { Channels } from './memory.as';

/** The most frames that can be fed at a time. */
export const INPUT_FRAMES = 1024;
/** The powers of a sample that is larger than this would overflow. */
const LARGEST_SAMPLE: f32 = 1e10;

@unmanaged
class Source {
  /** Where the caller puts what it feeds. */
  input!: Channels;
  /** Its first frames are repeated after its last, so that a vector can be read from any slot. */
  ring!: Channels;
  mask: i32 = 0;
  /** The position after the last frame that was fed. */
  end: f64 = 0;
  /** Whether a sample has been dropped that was finite, but too large. */
  hasOverflowed: bool = false;
}

export const source = new Source();

export function setUpSource(): void {
  // This holds a window and all that must be read ahead of it at a deck's top speed.
  const length = max(8 * powerOfTwoFor(layout.window), 32_768);
  source.input = new Channels(layout.channels, INPUT_FRAMES);
  source.ring = new Channels(layout.channels, length);
  source.mask = length - 1;
}

/** Where in the ring a position is. */
export function slotOf(position: f64): i32 {
  return i32(i64(position)) & source.mask;
}

/** A broken sample would stay in the phases for good, so silence takes its place. */
function drop(sample: f32): f32 {
  if (abs(sample) < Infinity) source.hasOverflowed = true;
  return 0;
}

/** Moves `count` frames from the input to the ring. */
export function takeInput(count: i32): void {
  const first = slotOf(source.end);
  const mask = source.mask;
  for (let channel = 0; channel < layout.channels; channel++) {
    const from = source.input[channel];
    const ring = source.ring[channel];
    for (let i = 0; i < count; i++) ring[(first + i) & mask] = abs(from[i]) < LARGEST_SAMPLE ? from[i] : drop(from[i]);
    ring.setFour(mask + 1, ring.four(0));
  }
  source.end += count;
}
