import type { Quality, Stretcher } from './stretcher.js';
import type { Piece, Take } from './take.js';
import type { Tape } from './tape.js';

/** Plays one take at a time through a stretcher. */
export class StretchVoice {
  readonly #stretcher: Stretcher;
  readonly #tape: Tape;
  readonly #sampleRate: number;
  take: Take | null = null;
  /** [0] is the next frame that the stretcher will give. Frames outgrow small integers after six hours. */
  readonly #next = new Float64Array(1);
  #leftInHop = 0;
  /** The piece that the stretcher is tuned to. */
  #piece: Piece | null = null;

  constructor(stretcher: Stretcher, tape: Tape, sampleRate: number) {
    this.#stretcher = stretcher.configure(2, sampleRate, 'high', true);
    this.#tape = tape;
    this.#sampleRate = sampleRate;
  }

  /** The frame on which the latest hop is centred. Sound up to there is already decided. */
  get committed(): number {
    return this.#next[0] + this.#leftInHop - this.#stretcher.hop + this.#stretcher.outputLatency;
  }

  begin(take: Take): void {
    const stretcher = this.#stretcher;
    if (take.quality === stretcher.quality) stretcher.reset();
    else stretcher.configure(2, this.#sampleRate, take.quality as Quality, true);
    this.take = take;
    // The first hop is centred one hop before the take is heard.
    this.#next[0] = take.start - take.fadeIn - stretcher.outputLatency - stretcher.hop;
    this.#leftInHop = 0;
  }

  /** Does at most one hop of the work that must come before the take's first frame, so that it is spread over blocks. */
  preRoll(): void {
    const take = this.take as Take;
    const frames = Math.min(take.start - take.fadeIn - this.#next[0], this.#stretcher.hop) | 0;
    if (frames > 0) this.#run(frames, null, 0);
  }

  /** Writes frames `offset` up to `end` of a block that starts at the frame `clock[0]`. */
  render(clock: Float64Array, out: readonly Float32Array[], offset: number, end: number): void {
    const behind = (clock[0] + offset - this.#next[0]) | 0;
    if (behind > 0) this.#run(behind, null, 0);
    this.#run(end - offset, out, offset);
  }

  #run(frames: number, out: readonly Float32Array[] | null, offset: number): void {
    const stretcher = this.#stretcher;
    for (let done = 0; done < frames; ) {
      if (!this.#leftInHop) this.#aim();
      const count = Math.min(frames - done, this.#leftInHop);
      stretcher.render(count);
      for (let channel = 0; out && channel < 2; channel++) {
        const from = stretcher.output[channel];
        const to = out[channel];
        for (let i = 0; i < count; i++) to[offset + done + i] = from[i];
      }
      done += count;
      this.#leftInHop -= count;
      this.#next[0] += count;
    }
  }

  #aim(): void {
    const stretcher = this.#stretcher;
    const take = this.take as Take;
    const centre = this.#next[0] + stretcher.outputLatency;
    const piece = take.pieceAt(centre);
    const { cursor } = this.#tape;
    const { pitch } = piece.shift;
    if (piece !== this.#piece) stretcher.tune(Math.abs(piece.rate) / pitch, piece.shift);
    this.#piece = piece;
    const distance = piece.distance + (centre - piece.frame) * Math.abs(piece.rate);
    cursor[0] = Math.round(distance + (stretcher.inputLatency - stretcher.window) * pitch);
    cursor[1] = pitch;
    this.#tape.read(take, stretcher.input, 0, stretcher.window);
    stretcher.aim();
    this.#leftInHop = stretcher.hop;
  }
}
