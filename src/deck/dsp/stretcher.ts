/** `'cheap'` uses shorter and fewer blocks: less CPU, and a little more smear. */
export type Quality = 'high' | 'cheap';

/**
 * The block in seconds, and the hop as a share of it. Blocks of 80 ms or less cannot tell the notes of a chord apart.
 * CPU goes with the number of hops. Above a share of 0.285, some partials lose 6 dB at half speed.
 */
const BLOCKS: Record<Quality, [block: number, hop: number]> = { high: [0.116, 0.28], cheap: [0.093, 0.4] };
/** Above this frequency (Hz) a shift keeps the spacing of partials, which keeps noise and breath natural. */
const TONALITY_LIMIT = 8000;

/** The pitch (Hz) of a middling voice. Left to guess it, the stretcher may take a formant for the pitch and blur it away. */
const VOICE_PITCH = 200;
/** Told of a lower rate, it scatters phases at random, and a held note wavers by 10 cents. */
const SLOWEST_CLEAN_RATE = 0.5;

/** The binary's exports, by their minified names. */
interface Exports {
  e: WebAssembly.Memory;
  /** Runs static constructors. */
  f(): void;
  /** Sizes the buffers, and gives their address: the inputs and then the outputs. */
  h(channels: number, length: number): number;
  /** Input latency. */
  k(): number;
  /** Output latency. */
  l(): number;
  /** Reset. */
  m(): void;
  /** Configure. */
  p(channels: number, block: number, hop: number, splitComputation: number): void;
  /** Transpose. */
  q(factor: number, tonalityLimit: number): void;
  /** Formants. */
  s(factor: number, compensatePitch: number): void;
  /** The pitch that formant analysis assumes. */
  u(cyclesPerFrame: number): void;
  /** Seek. */
  v(inputFrames: number, rate: number): void;
  /** Process. */
  w(inputFrames: number, outputFrames: number): void;
}

/** In frames. The block is a size that the FFT takes as it is, since padding it would cost a fifth more. */
function framesOf(quality: Quality, sampleRate: number): [block: number, hop: number] {
  const [seconds, share] = BLOCKS[quality];
  const unit = 2 ** Math.floor(Math.log2((seconds * sampleRate) / 3.5));
  const block = unit * Math.min(6, Math.round((seconds * sampleRate) / unit));
  return [block, Math.round(block * share)];
}

/** Frames from input to output, in real time. */
export function latencyOf(quality: Quality, sampleRate: number): number {
  const [block, hop] = framesOf(quality, sampleRate);
  return block + hop;
}

/** A pitch shift. */
export interface Shift {
  /** A ratio of frequencies. */
  readonly pitch: number;
  /** From 0, where formants move with the pitch, to 1, where they stay. */
  readonly formantCorrection: number;
}

/**
 * One instance of Signalsmith Stretch. It works in hops. For recorded audio, fill `input` with the `window` frames
 * that end `inputLatency` after the place to be heard `outputLatency` from now, `aim`, and `render` one hop in any
 * number of pieces. Each hop is placed afresh, so nothing can slip. Only `configure` allocates.
 */
export class Stretcher {
  readonly #wasm: Exports;
  #sampleRate = 0;
  /** A field that starts undefined holds its number boxed, so passing it on each hop allocates nothing. */
  #rate: number | undefined;
  quality: Quality | undefined;
  input: Float32Array[] = [];
  output: Float32Array[] = [];
  /** These four are in frames. */
  window = 0;
  hop = 0;
  inputLatency = 0;
  outputLatency = 0;

  constructor(module: WebAssembly.Module) {
    const heap = (): Uint8Array => new Uint8Array(this.#wasm.e.buffer);
    const imports = {
      // The seed of its phase noise. Leaving it as it is makes the output repeatable.
      a: (): number => 0,
      b: (bytes: number): number => {
        this.#wasm.e.grow(Math.ceil(((bytes >>> 0) - heap().length) / 65_536));
        bytesView = heap();
        return 1;
      },
      c: (to: number, from: number, count: number): void => void bytesView.copyWithin(to, from, from + count),
      d: (): never => {
        throw new Error('The time stretcher ran out of memory');
      },
    };
    this.#wasm = new WebAssembly.Instance(module, { a: imports }).exports as unknown as Exports;
    let bytesView = heap();
    this.#wasm.f();
  }

  /** `spread` shares the work of a hop over its length, as real time needs, for one more hop of latency. */
  configure(channels: number, sampleRate: number, quality: Quality, spread: boolean): this {
    const wasm = this.#wasm;
    const [block, hop] = framesOf(quality, sampleRate);
    wasm.p(channels, block, hop, +spread);
    wasm.m();
    this.#sampleRate = sampleRate;
    this.quality = quality;
    this.hop = hop;
    this.window = block + hop;
    this.inputLatency = wasm.k();
    this.outputLatency = wasm.l();
    const address = wasm.h(channels, this.window);
    const buffer = (i: number): Float32Array =>
      new Float32Array(wasm.e.buffer, address + 4 * this.window * i, this.window);
    this.input = Array.from({ length: channels }, (_, i) => buffer(i));
    this.output = Array.from({ length: channels }, (_, i) => buffer(channels + i));
    return this;
  }

  reset(): void {
    this.#wasm.m();
  }

  /**
   * Says how many frames of `input` go by for each of `output`, and that it has been resampled by `shift.pitch`.
   * That is how recorded audio is shifted: the stretcher's own transposition is off by a hertz or so, which is a fifth
   * of a semitone in the bass. Only the formants are left to move back.
   */
  tune(rate: number, shift: Shift): void {
    this.#rate = Math.max(rate, SLOWEST_CLEAN_RATE);
    this.#wasm.s(shift.pitch ** -shift.formantCorrection, 0);
    this.#wasm.u((VOICE_PITCH * shift.pitch) / this.#sampleRate);
  }

  /** For live input, which cannot be resampled. */
  transpose({ pitch, formantCorrection }: Shift): void {
    this.#wasm.q(pitch, TONALITY_LIMIT / this.#sampleRate);
    this.#wasm.s(formantCorrection ? pitch ** (1 - formantCorrection) : 1, formantCorrection ? 1 : 0);
    this.#wasm.u(VOICE_PITCH / this.#sampleRate);
  }

  /** Takes `input` as the window of the next hop. */
  aim(): void {
    this.#wasm.v(this.window, this.#rate as number);
  }

  /** Writes `frames` to the start of `output`. */
  render(frames: number): void {
    this.#wasm.w(0, frames);
  }

  /** For live audio: takes `frames` from the start of `input`, and writes as many to `output`. */
  pass(frames: number): void {
    this.#wasm.w(frames, frames);
  }
}
