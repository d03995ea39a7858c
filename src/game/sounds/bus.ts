import { limit } from './limiter.js';

/** The level, 60 dB down, at which a reverb is said to have died away. */
const SILENT = 0.001;

/** A plain room: noise that dies away in `ms`, and differs between the ears. */
function roomOf(context: BaseAudioContext, ms: number): AudioBuffer {
  const { sampleRate } = context;
  const room = new AudioBuffer({ length: Math.ceil((ms * sampleRate) / 1000), numberOfChannels: 2, sampleRate });
  for (const samples of [room.getChannelData(0), room.getChannelData(1)]) {
    for (let i = 0; i < samples.length; i++) samples[i] = (2 * Math.random() - 1) * SILENT ** (i / samples.length);
  }
  return room;
}

/** Where voices meet: their sum and its reverb, then the volume, then the limiter. */
export class Bus {
  readonly input: GainNode;
  readonly output: GainNode;
  readonly #room: number | AudioBuffer;
  #reverb: ConvolverNode | undefined;

  constructor(context: AudioContext, room: number | AudioBuffer, limiter: boolean) {
    this.input = new GainNode(context);
    this.output = new GainNode(context);
    this.#room = room;
    if (limiter) limit(this.input, this.output);
    else this.input.connect(this.output);
  }

  /** Made on first use, since it costs more than all the rest. */
  get reverb(): AudioNode {
    if (this.#reverb) return this.#reverb;
    const { context } = this.input;
    const buffer = typeof this.#room === 'number' ? roomOf(context, this.#room) : this.#room;
    this.#reverb = new ConvolverNode(context, { buffer });
    this.#reverb.connect(this.input);
    return this.#reverb;
  }

  dispose(): void {
    for (const node of [this.#reverb, this.input, this.output]) node?.disconnect();
  }
}
