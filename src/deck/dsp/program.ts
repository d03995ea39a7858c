import { type Line, NEVER, positionOn, Take } from './take.js';
import { SPLICE } from './tape.js';

/** Frames over which takes cross. A stretched one shares no phase with its neighbour, so it needs longer. */
const [PLAIN_FADE, STRETCH_FADE] = [SPLICE, 384];
/** How far (s) a stretcher may be off after a change, for the few hops that it has already placed. */
const TOLERANCE = 0.0015;
/** How much (s) of a take's past a stretcher may still read. */
const MEMORY = 2;

const fadeOf = ({ quality }: { quality: unknown }): number => (quality ? STRETCH_FADE : PLAIN_FADE);

/** Whether `line` carries on from the take without a break. */
function continues(take: Take, line: Line): boolean {
  const last = take.pieces[take.pieces.length - 1];
  if (take.end !== NEVER || Math.sign(line.rate) !== take.direction || line.quality !== take.quality) return false;
  const gap = Math.abs(positionOn(last, line.frame) - line.position);
  // Up to half a frame is a take's own rounding. On a wrap, the two ends of the loop are one place.
  if (Math.min(gap, Math.abs(gap - (last.loopTo - last.loopFrom))) > 0.75) return false;
  const newLoop = line.loopTo > line.loopFrom && (line.loopFrom !== last.loopFrom || line.loopTo !== last.loopTo);
  const leftLoop = line.loopTo === line.loopFrom && last.loopTo > last.loopFrom;
  const toWrap = ({ loopFrom, loopTo }: Line): number =>
    line.rate > 0 ? loopTo - line.position : line.position - loopFrom;
  // A splice cannot be joined halfway, nor left once it may have been played.
  return !(newLoop && toWrap(line) < SPLICE) && !(leftLoop && toWrap(last) < SPLICE && !take.quality);
}

/** Arranges the lines of a playhead into takes. It allocates, but only when the playhead changes. */
export class Program {
  /** In order of start. */
  takes: Take[] = [];
  readonly #sampleRate: number;

  constructor(sampleRate: number) {
    this.#sampleRate = sampleRate;
  }

  /**
   * Plays `lines` in place of whatever was to come from the first of them on. `now` is the next frame to be rendered,
   * and `committed` gives the frame up to which a stretcher has decided a take's sound.
   */
  update(lines: readonly Line[], now: number, committed: (take: Take) => number): void {
    // A message that comes late is joined where it has got to, so the sound never lags the playhead.
    const from = Math.max(lines[0].frame, now + PLAIN_FADE);
    const first = Math.max(
      0,
      lines.findLastIndex(({ frame }) => frame <= from),
    );
    const joined = { ...lines[first], frame: from, position: positionOn(lines[first], from) };
    const coming = [joined, ...lines.slice(first + 1)];

    this.takes = this.takes.filter((take) => take.start < from && take.end > now);
    const last = this.takes.at(-1);
    const horizon = last ? committed(last) : 0;
    const expected = last?.distanceAt(horizon) ?? 0;
    if (last && last.end >= from) this.#reopen(last, from, now);
    const kept = last?.pieces.length ?? 0;
    for (const line of coming) this.#append(line, now);

    if (!last || horizon <= from || last.pieces.length === kept) return;
    if (Math.abs(last.distanceAt(horizon) - expected) <= TOLERANCE * this.#sampleRate * Math.abs(joined.rate)) return;
    // The stretcher has gone too far along the old line: start another.
    last.pieces.length = kept;
    this.takes.length = this.takes.indexOf(last) + 1;
    last.end = NEVER;
    this.#close(last, joined, now);
    for (const line of coming) this.#append(line, now);
  }

  /** Drops a take's pieces from `from` on, and those long past. */
  #reopen(take: Take, from: number, now: number): void {
    const { pieces } = take;
    while (pieces.length > 1 && pieces[pieces.length - 1].frame >= from) pieces.pop();
    const past = pieces.findLastIndex(({ frame }) => frame < now - MEMORY * this.#sampleRate);
    pieces.splice(0, past);
    // A fade that has begun must finish.
    if (take.end - take.fadeOut >= now) take.end = NEVER;
  }

  #close(take: Take, next: Line, now: number): void {
    take.end = Math.ceil(next.frame - 1e-6);
    const fade = next.isOver && !take.quality ? 0 : Math.max(fadeOf(take), next.rate ? fadeOf(next) : 0);
    take.fadeOut = Math.min(fade, take.end - now);
  }

  #append(line: Line, now: number): void {
    const last = this.takes.at(-1);
    if (last && continues(last, line)) {
      last.extend(line);
      return;
    }
    if (last?.end === NEVER) this.#close(last, line, now);
    if (!line.rate) return;
    const take = new Take(line);
    take.fadeIn = last?.end === take.start ? last.fadeOut : Math.min(fadeOf(line), take.start - now);
    this.takes.push(take);
  }
}
