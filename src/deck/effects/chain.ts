import { invalid } from '../../check/invalid.js';

/** Anything that sound goes into and comes out of. */
export interface Effect {
  readonly input: AudioNode;
  readonly output: AudioNode;
}

/** Effects in series, between `input` and `output`. */
export class Chain {
  readonly input: GainNode;
  readonly output: GainNode;
  #effects: Effect[] = [];

  constructor(context: BaseAudioContext) {
    this.input = new GainNode(context);
    this.output = new GainNode(context);
    this.#wire('connect');
  }

  /** Adds an effect at the end, and returns the function that takes it out. */
  insert(given: AudioNode | Effect): () => void {
    const { input, output } = given instanceof AudioNode ? { input: given, output: given } : (given ?? {});
    const isOurs = (node: unknown): boolean => node instanceof AudioNode && node.context === this.input.context;
    if (!isOurs(input) || !isOurs(output) || !input.numberOfInputs || !output.numberOfOutputs) {
      throw invalid(
        'An effect',
        'an AudioNode or { input, output }, made on deck.context, that sound can pass through',
        given,
      );
    }
    if (this.#effects.some((other) => other.input === input))
      throw new Error('That effect is already on this deck; take it out first');
    const effect = { input, output };
    this.#set([...this.#effects, effect]);
    return () => this.#set(this.#effects.filter((other) => other !== effect));
  }

  dispose(): void {
    this.#set([]);
    this.output.disconnect();
  }

  #set(effects: Effect[]): void {
    this.#wire('disconnect');
    this.#effects = effects;
    this.#wire('connect');
  }

  #wire(action: 'connect' | 'disconnect'): void {
    const inputs = [...this.#effects.map(({ input }) => input), this.output];
    for (const [i, from] of [this.input, ...this.#effects.map(({ output }) => output)].entries()) {
      try {
        from[action](inputs[i]);
      } catch (error) {
        // An effect that was disposed has disconnected itself.
        if (action === 'connect') throw error;
      }
    }
  }
}
