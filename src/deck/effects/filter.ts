import type { Effect } from './chain.js';
import { checkContext } from './context.js';
import { checkFilter, DEFAULTS, design, type FilterOptions, type FilterSettings } from './filter-design.js';
import { fadeAndDisconnect, glideTo, whenSettled } from './smooth.js';

/** One way from input to output. With no filter it is the bypass. */
interface Path {
  readonly filter: BiquadFilterNode | IIRFilterNode | undefined;
  readonly level: GainNode;
}

/** A second-order filter on native nodes. Every change is smooth: values glide, and anything else is crossfaded. */
export class Filter implements Effect {
  readonly input: GainNode;
  readonly output: GainNode;
  #settings: FilterSettings;
  #path: Path;

  constructor(context: BaseAudioContext, options: FilterOptions = {}) {
    this.#settings = checkFilter(DEFAULTS, options, checkContext(context).sampleRate);
    this.input = new GainNode(context);
    this.output = new GainNode(context);
    this.#path = this.#open(1);
  }

  /** All its settings, as they are now. */
  get settings(): FilterSettings {
    return this.#settings;
  }

  /** Changes some settings. A bad one throws, and changes nothing. */
  set(options: FilterOptions): void {
    const { context } = this.input;
    const before = this.#settings;
    this.#settings = checkFilter(before, options, context.sampleRate);
    const wanted = design(this.#settings, context.sampleRate);
    const old = this.#path;
    const { filter } = old;
    if (this.#settings.bypass && before.bypass) return;
    if (
      !this.#settings.bypass &&
      'type' in wanted &&
      filter instanceof BiquadFilterNode &&
      filter.type === wanted.type
    ) {
      for (const name of ['frequency', 'Q', 'gain'] as const) glideTo(context, filter[name], wanted[name]);
      return;
    }
    this.#path = this.#open(0);
    glideTo(context, this.#path.level.gain, 1);
    glideTo(context, old.level.gain, 0);
    whenSettled(context, () => this.#close(old));
  }

  /** Fades it out, and disconnects it from whatever it feeds. */
  dispose(): void {
    fadeAndDisconnect(this.output);
  }

  #open(gain: number): Path {
    const { context } = this.input;
    const wanted = design(this.#settings, context.sampleRate);
    const level = new GainNode(context, { gain });
    let filter: Path['filter'];
    if (this.#settings.bypass) filter = undefined;
    else if ('type' in wanted) filter = new BiquadFilterNode(context, wanted);
    else {
      const [b0, b1, b2, a1, a2] = wanted;
      filter = new IIRFilterNode(context, { feedforward: [b0, b1, b2], feedback: [1, a1, a2] });
    }
    (filter ? this.input.connect(filter) : this.input).connect(level).connect(this.output);
    return { filter, level };
  }

  #close({ filter, level }: Path): void {
    this.input.disconnect(filter ?? level);
    level.disconnect();
  }
}
