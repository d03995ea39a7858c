/** `'cheap'` uses fewer grains: less CPU, and a little more roughness. */
export type Quality = 'high' | 'cheap';

/** A pitch shift. */
export interface Shift {
  /** A ratio of frequencies. */
  readonly pitch: number;
  /** From 0, where formants move with the pitch, to 1, where they stay. */
  readonly formantCorrection: number;
}

/** The hop (s) between grains. CPU goes with the number of grains. */
export const HOPS: Readonly<Record<Quality, number>> = { high: 0.02, cheap: 0.03 };
/** The channels of a deck and of a pitch shifter. */
export const STEREO = 2;
/** The frames that each call of `render` gives. */
export const CHUNK = 128;
/** The most frames that can be fed at a time. */
export const INPUT_FRAMES = 1024;
/** The highest pitch ratio that a stretcher takes. */
export const HIGHEST_PITCH = 4;
/** Once its rate equals its pitch, a stretcher has nothing to stretch. This long (s) after that, it gives the source unchanged. */
export const SETTLED = 0.65;

/**
 * The slots of a stretcher's trajectory, which tools/stretcher/trajectory.as.ts describes. Fractions and large
 * counts are passed in an array, since passing them as arguments may allocate.
 */
export const TRAJECTORY = {
  position: 0,
  rate: 1,
  pitch: 2,
  formants: 3,
  untilChange: 4,
  nextRate: 5,
  nextPitch: 6,
  hop: 7,
  fed: 8,
} as const;

/** tools/stretcher/stretcher.as.ts describes these. */
interface Kernel {
  memory: WebAssembly.Memory;
  setUp(channels: number, sampleRate: number): void;
  trajectoryAddress(): number;
  inputAddress(channel: number): number;
  outputAddress(channel: number): number;
  start(leadIn: number): void;
  rewind(): void;
  framesWanted(): number;
  feed(count: number): void;
  hasOverflowed(): number;
  render(): void;
}

/**
 * Changes the speed and the pitch of sound, a chunk at a time. Set the `trajectory` and `start`. Then, for each chunk, set
 * the trajectory, `feed` it until no frames are wanted, and `render`. Each chunk is placed afresh from the trajectory, so
 * nothing can slip. Only the constructor allocates.
 */
export class Stretcher {
  readonly #kernel: Kernel;
  readonly trajectory: Float64Array;
  /** What `feed` takes, for each channel. */
  readonly input: readonly Float32Array[];
  /** What `render` gives, for each channel. */
  readonly output: readonly Float32Array[];

  constructor(module: WebAssembly.Module, channels: number, sampleRate: number) {
    const kernel = new WebAssembly.Instance(module).exports as unknown as Kernel;
    kernel.setUp(channels, sampleRate);
    const { buffer } = kernel.memory;
    this.#kernel = kernel;
    this.trajectory = new Float64Array(buffer, kernel.trajectoryAddress(), Object.keys(TRAJECTORY).length);
    this.input = Array.from(
      { length: channels },
      (_, i) => new Float32Array(buffer, kernel.inputAddress(i), INPUT_FRAMES),
    );
    this.output = Array.from({ length: channels }, (_, i) => new Float32Array(buffer, kernel.outputAddress(i), CHUNK));
  }

  /** Sets all of a trajectory that has no change in sight, except its position. */
  setSteadyTrajectory(rate: number, { pitch, formantCorrection }: Shift, quality: Quality): void {
    const { trajectory } = this;
    trajectory[TRAJECTORY.rate] = trajectory[TRAJECTORY.nextRate] = rate;
    trajectory[TRAJECTORY.pitch] = trajectory[TRAJECTORY.nextPitch] = pitch;
    trajectory[TRAJECTORY.formants] = formantCorrection ? pitch ** (1 - formantCorrection) : pitch;
    trajectory[TRAJECTORY.untilChange] = 0;
    trajectory[TRAJECTORY.hop] = HOPS[quality];
  }

  /** Starts afresh. `leadIn` frames into the output, at most a chunk, the sound is in phase with the source. */
  start(leadIn = 0): void {
    this.#kernel.start(leadIn);
  }

  /** Drops what has been fed, because the source has changed. */
  rewind(): void {
    this.#kernel.rewind();
  }

  /** How many frames to feed next. It is 0 once there are enough for the chunk. */
  get framesWanted(): number {
    return this.#kernel.framesWanted();
  }

  /** Takes `count` frames of `input` as the source from the trajectory's `fed` on. */
  feed(count: number): void {
    this.#kernel.feed(count);
  }

  /** Whether it has been fed a sample that was too large to work with, and has taken that as silence. */
  get hasOverflowed(): boolean {
    return this.#kernel.hasOverflowed() !== 0;
  }

  /** Makes the chunk that the trajectory describes. `output` is then the chunk before, since the limiter looks ahead. */
  render(): void {
    this.#kernel.render();
  }
}
