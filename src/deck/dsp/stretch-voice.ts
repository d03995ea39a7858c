import { CHUNK, HOPS, STEREO, type Stretcher, TRAJECTORY } from './stretcher.js';
import type { Take } from './take.js';
import { DISTANCE, STRIDE, type Tape } from './tape.js';

/** The most frames that a voice makes and throws away when the clock has skipped ahead. */
const LONGEST_CATCH_UP = 4096;

/** Plays one take at a time through a stretcher. */
export class StretchVoice {
  readonly #stretcher: Stretcher;
  readonly #tape: Tape;
  take: Take | null = null;
  /**
   * The frame after the chunk that is in the stretcher's output. It is kept in an array, since storing a large count
   * in a field may allocate.
   */
  readonly #chunkEnd = new Float64Array(1);
  #isStarted = false;
  #hasStaleTape = false;

  constructor(stretcher: Stretcher, tape: Tape) {
    this.#stretcher = stretcher;
    this.#tape = tape;
  }

  /** Makes the stretcher read the tape again, because it may have changed. */
  rereadTape(): void {
    this.#hasStaleTape = true;
  }

  begin(take: Take): void {
    this.take = take;
    this.#isStarted = false;
  }

  /** Writes frames `offset` up to `end` of a block that starts at the frame `clock[0]`. */
  render(clock: Float64Array, out: readonly Float32Array[], offset: number, end: number): void {
    const chunkEnd = this.#chunkEnd;
    // After a gap in the clock, starting again is quicker than making all that was missed.
    if (!this.#isStarted || clock[0] + offset - chunkEnd[0] > LONGEST_CATCH_UP) this.#start(clock, offset);
    for (let frame = offset; frame < end; ) {
      while (chunkEnd[0] <= clock[0] + frame) {
        chunkEnd[0] += CHUNK;
        this.#renderChunk();
      }
      const left = (chunkEnd[0] - clock[0] - frame) | 0;
      const count = Math.min(left, end - frame);
      for (let channel = 0; channel < STEREO; channel++) {
        const from = this.#stretcher.output[channel];
        const to = out[channel];
        for (let i = 0; i < count; i++) to[frame + i] = from[CHUNK - left + i];
      }
      frame += count;
    }
  }

  #start(clock: Float64Array, offset: number): void {
    this.#chunkEnd[0] = clock[0] + offset;
    this.#setTrajectory();
    this.#stretcher.start(Math.max(0, (this.take as Take).start - this.#chunkEnd[0]) | 0);
    this.#isStarted = true;
    this.#hasStaleTape = false;
    this.#renderChunk();
  }

  /** Describes the chunk that comes after the one in the output. */
  #setTrajectory(): void {
    const { legs, stride } = this.take as Take;
    const { trajectory } = this.#stretcher;
    const frame = this.#chunkEnd[0];
    let index = legs.length - 1;
    while (index && legs[index].frame > frame) index--;
    const leg = legs[index];
    const next = legs[Math.min(index + 1, legs.length - 1)];
    trajectory[TRAJECTORY.position] = (leg.distance + (frame - leg.frame) * Math.abs(leg.rate)) / stride;
    trajectory[TRAJECTORY.rate] = Math.abs(leg.rate) / stride;
    trajectory[TRAJECTORY.pitch] = leg.pitch / stride;
    trajectory[TRAJECTORY.formants] = leg.formants / stride;
    trajectory[TRAJECTORY.untilChange] = Math.max(0, next.frame - frame);
    trajectory[TRAJECTORY.nextRate] = Math.abs(next.rate) / stride;
    trajectory[TRAJECTORY.nextPitch] = next.pitch / stride;
    trajectory[TRAJECTORY.hop] = leg.quality === 'cheap' ? HOPS.cheap : HOPS.high;
  }

  #renderChunk(): void {
    const stretcher = this.#stretcher;
    const take = this.take as Take;
    const { cursor } = this.#tape;
    this.#setTrajectory();
    if (this.#hasStaleTape) stretcher.rewind();
    this.#hasStaleTape = false;
    for (let count = stretcher.framesWanted; count; count = stretcher.framesWanted) {
      cursor[DISTANCE] = stretcher.trajectory[TRAJECTORY.fed] * take.stride;
      cursor[STRIDE] = take.stride;
      this.#tape.read(take, stretcher.input, 0, count);
      stretcher.feed(count);
    }
    stretcher.render();
  }
}
