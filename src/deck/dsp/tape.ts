import type { Leg, Take } from './take.js';

/** One stem: its left and right channels, which may be the same array. */
export type StemSamples = readonly [left: Float32Array, right: Float32Array];

/** How many frames before a wrap are blended with those before its target. */
export const SPLICE = 128;
/** Over how many frames a stem's gain moves, ending where the new gain takes effect. */
const GAIN_RAMP = 256;
/** Distances (frames) closer than this are the same. */
const SAME = 1e-3;

/** A distance that is never reached. It is finite, so that it can be subtracted from and divided. */
const FAR = 1e15;

// The slots of a tape's `cursor`. Fractional values are passed in these, since passing them as arguments would allocate.
/** For `read`: how far along the take to start, and the distance from each frame to the next. */
export const DISTANCE = 0;
export const STRIDE = 1;
/** For `#mix`: where in the stems to start, and the signed step from each frame to the next. */
const POSITION = 2;
const STEP = 3;
/** For `#mix`: a factor on all stems, and how far their gains have moved towards those of the next leg, from 0 to 1. */
const WEIGHT = 4;
const RAMP = 5;
const SLOTS = 6;

/** Reads takes from the stems of a track, mixed. It never allocates. */
export class Tape {
  readonly #stems: readonly StemSamples[];
  readonly #length: number;
  /** Before `read`, set the slots `DISTANCE` and `STRIDE`. */
  readonly cursor = new Float64Array(SLOTS);

  constructor(stems: readonly StemSamples[]) {
    this.#stems = stems;
    this.#length = Math.max(0, ...stems.map(([left]) => left.length));
  }

  /** Writes frames `offset` up to `end` of `out`, which is a left and a right channel. */
  read(take: Take, out: readonly Float32Array[], offset: number, end: number): void {
    const { cursor } = this;
    const { legs, direction } = take;
    const start = cursor[DISTANCE];
    const stride = cursor[STRIDE];
    out[0].fill(0, offset, end);
    out[1].fill(0, offset, end);
    let index = legs.length - 1;
    while (index && legs[index].distance > start) index--;

    // Each turn writes a run of frames over which nothing changes, or else one frame of a splice or of a gain's ramp.
    for (let frame = offset; frame < end; ) {
      const distance = start + (frame - offset) * stride;
      while (index + 1 < legs.length && legs[index + 1].distance <= distance + SAME) index++;
      const leg = legs[index];
      const next = index + 1 < legs.length ? legs[index + 1] : leg;
      const toNext = next === leg ? FAR : next.distance - distance;

      // A loop wraps from its `edge` to its `target`. With no loop, `toWrap` only serves to give the position.
      const length = leg.loopTo - leg.loopFrom;
      const edge = direction > 0 ? leg.loopTo : leg.loopFrom;
      let toWrap = direction * (edge - leg.position) - (distance - leg.distance);
      if (length && toWrap <= SAME) toWrap += length * (Math.floor((SAME - toWrap) / length) + 1);
      const position = edge - direction * toWrap;
      const target = edge - direction * length;
      // The next leg may leave the loop at the last moment.
      const sameLoop = next.loopFrom === leg.loopFrom && next.loopTo === leg.loopTo;
      const wraps = length > 0 && (toWrap < toNext - SAME || sameLoop || Math.abs(next.position - target) < 1);

      const blend = wraps ? Math.max(0, 1 - toWrap / SPLICE) : 0;
      const ramping = next.gains !== leg.gains;
      cursor[RAMP] = ramping ? Math.max(0, 1 - toNext / Math.min(GAIN_RAMP, next.distance - leg.distance || 1)) : 0;
      const steady = Math.min(wraps ? toWrap - SPLICE : FAR, toNext - (ramping ? GAIN_RAMP : SAME));
      const count = Math.max(1, Math.min(end - frame, Math.ceil(steady / stride))) | 0;

      cursor[STEP] = direction * stride;
      cursor[POSITION] = position;
      // A splice fades into the sound that leads up to the target, if the track has any there.
      const leadIn = target - direction * SPLICE;
      const hasLeadIn = leadIn >= 0 && leadIn <= this.#length;
      cursor[WEIGHT] = hasLeadIn ? 1 - blend : 1;
      this.#mix(leg, next, out, frame, count);
      if (blend && hasLeadIn) {
        cursor[POSITION] = position - direction * length;
        cursor[WEIGHT] = blend;
        this.#mix(leg, next, out, frame, 1);
      } else if (blend) {
        // Nothing leads into the very start of a track. So the step between the loop's last sample and its first is faded
        // in instead. That removes the click, and leaves a loop that is already seamless as it is.
        cursor[POSITION] = direction > 0 ? target : target - 1;
        cursor[WEIGHT] = blend;
        this.#mix(leg, next, out, frame, 1);
        cursor[POSITION] = direction > 0 ? edge - 1 : edge;
        cursor[WEIGHT] = -blend;
        this.#mix(leg, next, out, frame, 1);
      }
      frame += count;
    }
  }

  /** Adds `count` frames of every stem to `out`, as the slots of the cursor describe them. */
  #mix(leg: Leg, next: Leg, out: readonly Float32Array[], offset: number, count: number): void {
    const { cursor } = this;
    const start = cursor[POSITION];
    const step = cursor[STEP];
    const whole = Math.round(start) | 0;
    const exact = Math.abs(step) === 1 && Math.abs(start - whole) < SAME;
    const wholeStep = step | 0;
    for (let stem = 0; stem < this.#stems.length; stem++) {
      const gain = cursor[WEIGHT] * (leg.gains[stem] + cursor[RAMP] * (next.gains[stem] - leg.gains[stem]));
      for (let channel = 0; gain && channel < 2; channel++) {
        const from = this.#stems[stem][channel];
        const to = out[channel];
        const { length } = from;
        if (exact) {
          for (let i = 0, at = whole; i < count; i++, at += wholeStep) {
            if (at >= 0 && at < length) to[offset + i] += gain * from[at];
          }
          continue;
        }
        // Catmull-Rom, through the two samples on either side.
        for (let i = 0; i < count; i++) {
          const position = start + i * step;
          const at = Math.floor(position) | 0;
          if (at < -1 || at >= length) continue;
          const t = position - at;
          const a = at > 0 ? from[at - 1] : 0;
          const b = at >= 0 ? from[at] : 0;
          const c = at + 1 < length ? from[at + 1] : 0;
          const d = at + 2 < length ? from[at + 2] : 0;
          to[offset + i] +=
            gain * (b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a))));
        }
      }
    }
  }
}
