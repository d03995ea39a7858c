import type { AudioSample } from 'mediabunny';
import type { Piece } from './serve.js';

/** Frames in a piece: over a second, which is worth a message and is decoded within a few ms. */
const PIECE_FRAMES = 2 ** 16;
/** A run of samples that is this near (s) to the end of the last just follows it. Containers round times to 1 ms. */
const JITTER = 0.002;

/**
 * Lays decoded runs of samples out at their times, in pieces of one length from time 0. What lies before 0 is dropped, as
 * an encoder's delay or the part that an edit list cuts off is. A gap, as before sound that starts late, is silence.
 */
export class PieceCutter {
  readonly sampleRate: number;
  readonly #origin: number;
  readonly #channelCount: number;
  /** Pieces that have been used, and can be filled again. */
  readonly #spares: Piece[] = [];
  #piece: Piece;
  #frames = 0;

  /** `origin` is the time (s) in the file that becomes 0. */
  constructor({ sampleRate, numberOfChannels }: Pick<AudioSample, 'sampleRate' | 'numberOfChannels'>, origin: number) {
    this.#origin = origin;
    this.sampleRate = sampleRate;
    this.#channelCount = numberOfChannels;
    this.#piece = this.#emptyPiece();
  }

  /** The seconds that have been laid out. */
  get end(): number {
    return this.#frames / this.sampleRate;
  }

  /** Takes the next run, and yields each piece that is then full. */
  *add(sample: AudioSample): Generator<Piece> {
    const { numberOfFrames, numberOfChannels, sampleRate } = sample;
    const timestamp = sample.timestamp - this.#origin;
    if (sampleRate !== this.sampleRate) throw new Error('The sample rate changes in mid-file');
    const follows = this.#frames > 0 && Math.abs(timestamp - this.end) < JITTER;
    const start = follows ? this.#frames : Math.round(timestamp * sampleRate);
    yield* this.#fillUpTo(start, (part) => part.fill(0));
    yield* this.#fillUpTo(start + numberOfFrames, (part, channel) =>
      sample.copyTo(part, {
        format: 'f32-planar',
        planeIndex: channel % numberOfChannels,
        frameOffset: this.#frames - start,
        frameCount: part.length,
      }),
    );
  }

  /** The last piece, which is not full. */
  rest(): Piece {
    return this.#piece.map((channel) => channel.subarray(0, this.#frames % PIECE_FRAMES));
  }

  /** Takes back a full piece that is no longer needed. */
  recycle(piece: Piece): void {
    this.#spares.push(piece);
  }

  *#fillUpTo(end: number, write: (part: Float32Array, channel: number) => void): Generator<Piece> {
    while (this.#frames < end) {
      const from = this.#frames % PIECE_FRAMES;
      const count = Math.min(end - this.#frames, PIECE_FRAMES - from);
      for (const [i, channel] of this.#piece.entries()) write(channel.subarray(from, from + count), i);
      this.#frames += count;
      if (from + count < PIECE_FRAMES) return;
      yield this.#piece;
      this.#piece = this.#emptyPiece();
    }
  }

  #emptyPiece(): Piece {
    return this.#spares.pop() ?? Array.from({ length: this.#channelCount }, () => new Float32Array(PIECE_FRAMES));
  }
}
