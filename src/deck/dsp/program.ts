import { SETTLED } from './stretcher.js';
import { type FrameSegment, firstFrameOf, NEVER, positionOn, strideFor, Take } from './take.js';
import { SPLICE } from './tape.js';

/** Frames over which takes cross. */
const FADE = SPLICE;
/** A segment that is shorter than this (s) is one step of a scratch or a brake, which is too quick for a stretcher. */
const PLATTER_STEP = 0.01;
/** How much (s) of a take's past a stretcher may still read. */
const MEMORY = 2;
/** A gap (frames) of up to this is no jump, since a take rounds its own position by up to half a frame. */
const LARGEST_GAP = 0.75;

/** Whether `segment` carries on from the take without a break. */
function continues(take: Take, segment: FrameSegment): boolean {
  const last = take.legs[take.legs.length - 1];
  if (take.end !== NEVER || Math.sign(segment.rate) !== take.direction) return false;
  const needsOtherStretcher = take.isStretched ? strideFor(segment) !== take.stride : segment.quality !== null;
  if (needsOtherStretcher) return false;
  const gap = Math.abs(positionOn(last, segment.frame) - segment.position);
  // On a wrap, the two ends of the loop are one place.
  if (Math.min(gap, Math.abs(gap - (last.loopTo - last.loopFrom))) > LARGEST_GAP) return false;
  const newLoop =
    segment.loopTo > segment.loopFrom && (segment.loopFrom !== last.loopFrom || segment.loopTo !== last.loopTo);
  const leftLoop = segment.loopTo === segment.loopFrom && last.loopTo > last.loopFrom;
  const toWrap = ({ loopFrom, loopTo }: FrameSegment): number =>
    segment.rate > 0 ? loopTo - segment.position : segment.position - loopFrom;
  // The blend ahead of a wrap would click if it were joined halfway, or left once a part of it had been played.
  const joinsSplice = newLoop && toWrap(segment) < SPLICE;
  const leavesSplice = leftLoop && toWrap(last) < SPLICE && !take.isStretched;
  return !joinsSplice && !leavesSplice;
}

/** The rest of a segment, from a frame on. */
const restOf = (segment: FrameSegment, frame: number): FrameSegment => ({
  ...segment,
  frame,
  position: positionOn(segment, frame),
});

/** Arranges the segments of a playhead into takes. It allocates, but only when the playhead changes. */
export class Program {
  /** In order of start. */
  takes: Take[] = [];
  readonly #sampleRate: number;

  constructor(sampleRate: number) {
    this.#sampleRate = sampleRate;
  }

  /** Plays `segments` in place of whatever was to come from the first of them on. `now` is the next frame to be rendered. */
  update(segments: readonly FrameSegment[], now: number): void {
    // A message that comes late is joined where it has got to, so the sound never lags the playhead.
    const from = Math.max(segments[0].frame, now + FADE);
    const first = Math.max(
      0,
      segments.findLastIndex(({ frame }) => frame <= from),
    );
    const coming = [restOf(segments[first], from), ...segments.slice(first + 1)];

    this.takes = this.takes.filter((take) => take.start < from && take.end > now);
    const last = this.takes.at(-1);
    if (last && last.end >= from) this.#reopen(last, from, now);
    for (const [i, segment] of coming.entries()) this.#append(segment, coming[i + 1]?.frame ?? NEVER, now);
  }

  /** Drops a take's legs from `from` on, and those long past. */
  #reopen(take: Take, from: number, now: number): void {
    const { legs } = take;
    while (legs.length > 1 && legs[legs.length - 1].frame >= from) legs.pop();
    const past = legs.findLastIndex(({ frame }) => frame < now - MEMORY * this.#sampleRate);
    legs.splice(0, past);
    // A fade that has begun must finish.
    if (take.end - take.fadeOut >= now) take.end = NEVER;
  }

  #close(take: Take, next: FrameSegment, now: number): void {
    take.end = firstFrameOf(next);
    const fade = next.isOver && !take.isStretched ? 0 : FADE;
    take.fadeOut = Math.min(fade, take.end - now);
  }

  /** Adds a segment that lasts until the frame `until`. */
  #append(segment: FrameSegment, until: number, now: number): void {
    const last = this.takes.at(-1);
    if (!last || !continues(last, segment)) this.#startTake(segment, now);
    else if (last.isStretched && !segment.quality) this.#leaveStretcher(last, segment, until, now);
    else last.extend(segment);
  }

  /**
   * A stretcher's phases are not those of the samples, and to cross straight over would make held notes dip. So it
   * plays on, with nothing to stretch, until its phases have settled.
   */
  #leaveStretcher(take: Take, segment: FrameSegment, until: number, now: number): void {
    const lastStretched = take.legs.findLastIndex(({ quality }) => quality);
    const settled = (take.legs[lastStretched + 1] ?? segment).frame + SETTLED * this.#sampleRate;
    if (settled <= segment.frame || until - segment.frame < PLATTER_STEP * this.#sampleRate) {
      this.#startTake(segment, now);
      return;
    }
    take.extend(segment);
    if (settled < until) this.#startTake(restOf(segment, settled), now);
  }

  #startTake(segment: FrameSegment, now: number): void {
    const last = this.takes.at(-1);
    if (last?.end === NEVER) this.#close(last, segment, now);
    if (!segment.rate) return;
    const take = new Take(segment);
    const before = last?.end === take.start ? last : undefined;
    take.fadeIn = before?.fadeOut ?? Math.min(FADE, take.start - now);
    if (before && !before.isStretched && take.isStretched) take.fadeInAt(before.legs[before.legs.length - 1].rate);
    this.takes.push(take);
  }
}
