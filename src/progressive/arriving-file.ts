import { countWhile } from '../time/search.js';
import { ArrivingBytes, type Parsing } from './arriving-bytes.js';
import type { Cut, Outline } from './outline.js';
import { outlineMp3 } from './outline-mp3.js';
import { outlineOgg } from './outline-ogg.js';
import { outlineWav } from './outline-wav.js';

function* outlineAny(file: ArrivingBytes, outline: Outline): Parsing {
  const magic = yield* file.text(0, 4);
  if (magic === 'OggS') yield* outlineOgg(file, outline);
  else if (magic === 'RIFF') yield* outlineWav(file, outline);
  else yield* outlineMp3(file, outline);
}

/** An audio file that is being downloaded. It gives its opening as a shorter file, which a browser can decode. */
export class ArrivingFile {
  readonly #bytes = new ArrivingBytes();
  readonly #outline: Outline = { cuts: [], soundStart: 0 };
  readonly #parsing = outlineAny(this.#bytes, this.#outline);
  readonly #total: number;

  /** `total` is its size in bytes, or 0 if the server does not say. */
  constructor(total: number) {
    this.#total = total;
  }

  add(piece: Uint8Array): void {
    this.#bytes.add(piece);
    this.#parsing.next();
  }

  /** Whether it is known to have all come. */
  get complete(): boolean {
    return this.#bytes.length === this.#total;
  }

  /** The ms of sound that have come. Always 0 for a format that cannot be cut. */
  get arrived(): number {
    return this.#outline.cuts.at(-1)?.ms ?? 0;
  }

  /** Its duration in ms: by its header, or else by its size and its bitrate so far, and at least what has come. */
  get estimate(): number {
    const { cuts, soundStart, declared } = this.#outline;
    const last = cuts.at(-1);
    if (!last) return 0;
    return Math.max(last.ms, declared ?? (last.ms * (this.#total - soundStart)) / (last.bytes - soundStart));
  }

  /** The first cut that holds `ms`, which must have arrived. */
  cutAt(ms: number): Cut {
    const { cuts } = this.#outline;
    return cuts[countWhile(cuts.length - 1, (i) => cuts[i].ms < ms)];
  }

  /** A file of all that lies before a cut. */
  opening({ bytes }: Cut): ArrayBuffer {
    const { buffer } = this.#bytes.slice(0, bytes);
    this.#outline.mend?.(new DataView(buffer));
    return buffer;
  }
}
