import { MAX_MINUTES } from '../loading/browser-decoder.js';
import { ArrivingFile } from './arriving-file.js';

/** The start of a song, decoded. */
export interface Opening {
  readonly buffer: AudioBuffer;
  /** The position up to which its samples are those of the whole song. */
  readonly edge: number;
  /** The whole song's duration in ms, as far as can be told. */
  readonly estimate: number;
}

/** What a player will want next. */
export interface Need {
  /** The position from which it lacks audio, and the real ms until it gets there. */
  readonly position: number;
  readonly within: number;
  readonly rate: number;
}

/** The last ms of a decode are not used: there a decoder and a resampler lack what follows. */
const TAIL = 100;
/** The least new sound (real ms) that is worth a decode, and so the least that plays between two waits. */
const MIN_STEP = 1500;
/** The most that the first decode takes on (ms), so that it is over in a few dozen. */
const FIRST = 5000;
/** While nothing is needed, a decode waits for this many times as much as the last. Together they then cost a third more than the longest. */
const GROWTH = 4;
/** How long (real ms) before it is needed a decode should be over. */
const RESERVE = 1000;
const MAX_MS = MAX_MINUTES * 60_000;

/**
 * Decodes ever longer openings of a download. Each is decoded from the first byte, as the whole will be, so that the
 * browser's decoder and resampler go through the same states and give the same samples.
 */
export class Openings {
  /** Asked before each decode. Until there is a player, the start of the song is needed at once. */
  need = (): Need => ({ position: 0, within: 0, rate: 1 });
  readonly #context: BaseAudioContext;
  readonly #onOpening: (opening: Opening) => void;
  #file: ArrivingFile | undefined;
  #edge = 0;
  /** The ms of this file that the last decode took on, and the real ms that it needed. */
  #tried = 0;
  #cost = 0;
  /** The ms that must have come before the next try, after a decode that gave nothing new. */
  #retryAt = 0;
  #decoding = false;

  constructor(context: BaseAudioContext, onOpening: (opening: Opening) => void) {
    this.#context = context;
    this.#onOpening = onOpening;
  }

  /** Takes in a piece of the download. Throws if a song that has started turns out to be too long. */
  add(received: number, total: number, piece: Uint8Array): void {
    const isFirstPiece = received === piece.length;
    if (isFirstPiece) {
      this.#file = new ArrivingFile(total);
      this.#tried = this.#retryAt = 0;
    }
    this.#file?.add(piece);
    if (this.#edge && (this.#file?.arrived ?? 0) > MAX_MS) {
      throw new Error(`it lasts over ${MAX_MINUTES} minutes, the most that is decoded whole; use stream: true`);
    }
    this.consider();
  }

  /** Starts a decode, if one is called for. */
  consider(): void {
    const file = this.#file;
    const length = file && !this.#decoding ? this.#lengthWanted(file) : 0;
    if (file && length) void this.#decode(file, length);
  }

  /** Lets go of the download, and gives no more openings. */
  close(): void {
    this.#file = undefined;
  }

  /** How many ms to decode now, or 0. */
  #lengthWanted({ arrived, complete, estimate }: ArrivingFile): number {
    // A song that will be refused for its length must not start.
    if (arrived < this.#retryAt || (!this.#edge && estimate > MAX_MS)) return 0;
    const { position, within, rate } = this.need();
    const tried = this.#tried;
    // On a link that barely keeps up, decoding takes no more than a third of the time.
    const step = Math.max(MIN_STEP * rate, 3 * this.#cost * rate, TAIL);
    const least = Math.max(position + TAIL, tried) + step;
    const length = Math.min(arrived, Math.max(FIRST, 2 * GROWTH * tried, least + 2 * step));
    // The whole is being decoded by now, and would not be much later.
    if (complete && length > arrived / 2) return 0;
    const expectedCost = tried ? (this.#cost * length) / tried : 0;
    const isNeeded = within < RESERVE + 2 * expectedCost && arrived >= least;
    const hasGrown = !complete && this.#edge > 0 && arrived >= GROWTH * Math.max(tried, this.#edge);
    return isNeeded || hasGrown ? length : 0;
  }

  async #decode(file: ArrivingFile, length: number): Promise<void> {
    const cut = file.cutAt(length);
    const began = performance.now();
    this.#decoding = true;
    // What is wrong with a file is for the whole decode to say, which may well succeed where this does not.
    const buffer = await this.#context.decodeAudioData(file.opening(cut)).catch(() => undefined);
    this.#decoding = false;
    if (file === this.#file) {
      this.#tried = cut.ms;
      this.#cost = performance.now() - began;
      const edge = Math.min(cut.ms, (buffer?.duration ?? 0) * 1000) - TAIL;
      if (buffer && edge > this.#edge) {
        this.#edge = edge;
        this.#onOpening({ buffer, edge, estimate: file.estimate });
      } else this.#retryAt = 2 * cut.ms;
    }
    this.consider();
  }
}
