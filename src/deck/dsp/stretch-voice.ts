import type { Quality, Stretcher } from './stretcher.js';
import type { Piece, Take } from './take.js';
import type { Tape } from './tape.js';

// The next frame that the stretcher will give, and the start and the pitch of the window that it last took.
// They are kept in an array, since storing a fraction or a large count in a field may allocate.
const [NEXT, START, PITCH] = [0, 1, 2];

/** Plays one take at a time through a stretcher. */
export class StretchVoice {
  readonly #stretcher: Stretcher;
  readonly #tape: Tape;
  readonly #sampleRate: number;
  take: Take | null = null;
  readonly #state = new Float64Array(3);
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
    return this.#state[NEXT] + this.#leftInHop - this.#stretcher.hop + this.#stretcher.outputLatency;
  }

  /** Makes the next hop read its whole window, because the tape has changed. */
  forget(): void {
    this.#state[PITCH] = 0;
  }

  begin(take: Take): void {
    const stretcher = this.#stretcher;
    if (take.quality === stretcher.quality) stretcher.reset();
    else stretcher.configure(2, this.#sampleRate, take.quality as Quality, true);
    this.take = take;
    this.forget();
    // The first hop is centred one hop before the take is heard.
    this.#state[NEXT] = take.start - take.fadeIn - stretcher.outputLatency - stretcher.hop;
    this.#leftInHop = 0;
  }

  /** Does at most one hop of the work that must come before the take's first frame, so that it is spread over blocks. */
  preRoll(): void {
    const take = this.take as Take;
    const frames = Math.min(take.start - take.fadeIn - this.#state[NEXT], this.#stretcher.hop) | 0;
    if (frames > 0) this.#run(frames, null, 0);
  }

  /** Writes frames `offset` up to `end` of a block that starts at the frame `clock[0]`. */
  render(clock: Float64Array, out: readonly Float32Array[], offset: number, end: number): void {
    const behind = (clock[0] + offset - this.#state[NEXT]) | 0;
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
      this.#state[NEXT] += count;
    }
  }

  #aim(): void {
    const stretcher = this.#stretcher;
    const take = this.take as Take;
    const centre = this.#state[NEXT] + stretcher.outputLatency;
    const piece = take.pieceAt(centre);
    const { cursor } = this.#tape;
    const { pitch } = piece.shift;
    if (piece !== this.#piece) stretcher.tune(Math.abs(piece.rate) / pitch, piece.shift);
    this.#piece = piece;
    const distance = piece.distance + (centre - piece.frame) * Math.abs(piece.rate);
    const { window, input } = stretcher;
    // Most of the last window is in this one too, so only the rest is read.
    const start = Math.round(distance / pitch) + stretcher.inputLatency - window;
    const kept = pitch === this.#state[PITCH] ? Math.max(0, window - (start - this.#state[START])) | 0 : 0;
    for (let channel = 0; kept && channel < 2; channel++) input[channel].copyWithin(0, window - kept);
    this.#state[START] = start;
    this.#state[PITCH] = pitch;
    cursor[0] = (start + kept) * pitch;
    cursor[1] = pitch;
    this.#tape.read(take, input, kept, window);
    stretcher.aim();
    this.#leftInHop = stretcher.hop;
  }
}
