import { SETTLED } from './stretcher.js';
import { type Line, NEVER, positionOn, strideFor, Take } from './take.js';
import { SPLICE } from './tape.js';

/** Frames over which takes cross. */
const FADE = SPLICE;
/** A line that is shorter than this (s) is one step of a scratch or a brake, which is too quick for a stretcher. */
const PLATTER_STEP = 0.01;
/** How much (s) of a take's past a stretcher may still read. */
const MEMORY = 2;

/** Whether `line` carries on from the take without a break. */
function continues(take: Take, line: Line): boolean {
  const last = take.legs[take.legs.length - 1];
  if (take.end !== NEVER || Math.sign(line.rate) !== take.direction) return false;
  if (take.isStretched ? strideFor(line) !== take.stride : line.quality) return false;
  const gap = Math.abs(positionOn(last, line.frame) - line.position);
  // Up to half a frame is a take's own rounding. On a wrap, the two ends of the loop are one place.
  if (Math.min(gap, Math.abs(gap - (last.loopTo - last.loopFrom))) > 0.75) return false;
  const newLoop = line.loopTo > line.loopFrom && (line.loopFrom !== last.loopFrom || line.loopTo !== last.loopTo);
  const leftLoop = line.loopTo === line.loopFrom && last.loopTo > last.loopFrom;
  const toWrap = ({ loopFrom, loopTo }: Line): number =>
    line.rate > 0 ? loopTo - line.position : line.position - loopFrom;
  // A splice cannot be joined halfway, nor left once it may have been played.
  return !(newLoop && toWrap(line) < SPLICE) && !(leftLoop && toWrap(last) < SPLICE && !take.isStretched);
}

/** The rest of a line, from a frame on. */
const lineFrom = (line: Line, frame: number): Line => ({ ...line, frame, position: positionOn(line, frame) });

/** Arranges the lines of a playhead into takes. It allocates, but only when the playhead changes. */
export class Program {
  /** In order of start. */
  takes: Take[] = [];
  readonly #sampleRate: number;

  constructor(sampleRate: number) {
    this.#sampleRate = sampleRate;
  }

  /** Plays `lines` in place of whatever was to come from the first of them on. `now` is the next frame to be rendered. */
  update(lines: readonly Line[], now: number): void {
    // A message that comes late is joined where it has got to, so the sound never lags the playhead.
    const from = Math.max(lines[0].frame, now + FADE);
    const first = Math.max(
      0,
      lines.findLastIndex(({ frame }) => frame <= from),
    );
    const coming = [lineFrom(lines[first], from), ...lines.slice(first + 1)];

    this.takes = this.takes.filter((take) => take.start < from && take.end > now);
    const last = this.takes.at(-1);
    if (last && last.end >= from) this.#reopen(last, from, now);
    for (const [i, line] of coming.entries()) this.#append(line, coming[i + 1]?.frame ?? NEVER, now);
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

  #close(take: Take, next: Line, now: number): void {
    take.end = Math.ceil(next.frame - 1e-6);
    const fade = next.isOver && !take.isStretched ? 0 : FADE;
    take.fadeOut = Math.min(fade, take.end - now);
  }

  /** Adds a line that lasts until the frame `until`. */
  #append(line: Line, until: number, now: number): void {
    const last = this.takes.at(-1);
    if (!last || !continues(last, line)) this.#startTake(line, now);
    else if (last.isStretched && !line.quality) this.#leaveStretcher(last, line, until, now);
    else last.extend(line);
  }

  /**
   * A stretcher's phases are not those of the samples, and to cross straight over would make held notes dip. So it
   * plays on, with nothing to stretch, until its phases have settled.
   */
  #leaveStretcher(take: Take, line: Line, until: number, now: number): void {
    const lastStretched = take.legs.findLastIndex(({ quality }) => quality);
    const settled = (take.legs[lastStretched + 1] ?? line).frame + SETTLED * this.#sampleRate;
    if (settled <= line.frame || until - line.frame < PLATTER_STEP * this.#sampleRate) {
      this.#startTake(line, now);
      return;
    }
    take.extend(line);
    if (settled < until) this.#startTake(lineFrom(line, settled), now);
  }

  #startTake(line: Line, now: number): void {
    const last = this.takes.at(-1);
    if (last?.end === NEVER) this.#close(last, line, now);
    if (!line.rate) return;
    const take = new Take(line);
    const before = last?.end === take.start ? last : undefined;
    take.fadeIn = before?.fadeOut ?? Math.min(FADE, take.start - now);
    if (before && !before.isStretched && take.isStretched) take.fadeInAt(before.legs[before.legs.length - 1].rate);
    this.takes.push(take);
  }
}
