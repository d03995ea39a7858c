import { invalid } from '../../check/invalid.js';
import { glideTo, whenSettled } from './smooth.js';

/** Anything that sound goes into and comes out of. */
export interface Effect {
  readonly input: AudioNode;
  readonly output: AudioNode;
}

/** A connection that can be faded. */
interface Link {
  readonly from: AudioNode;
  readonly to: AudioNode;
  readonly level: GainNode;
}

/** The time constant (s) with which sound is let into a new effect: quick, so that it is there as the effect is faded in. */
const ENTRY = 0.001;

/**
 * Effects in series, between `input` and `output`. No connection that carries sound is ever made or broken: a change fades
 * the new connections in and the old ones out.
 */
export class Chain {
  readonly input: GainNode;
  readonly output: GainNode;
  /** The effects that are asked for, and those of them that are wired. */
  #wanted: Effect[] = [];
  #wired: Effect[] = [];
  /** Those that have been taken out, and are still fading. */
  readonly #leaving = new Set<Effect>();
  #links: Link[];

  constructor(context: BaseAudioContext) {
    this.input = new GainNode(context);
    this.output = new GainNode(context);
    this.#links = [this.#link(this.input, this.output, 1)];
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
    if (this.#wanted.some((other) => other.input === input))
      throw new Error('That effect is already on this deck; take it out first');
    const effect = { input, output };
    this.#want([...this.#wanted, effect]);
    return () => this.#want(this.#wanted.filter((other) => other !== effect));
  }

  /** Lets go of every effect, and disconnects once they have faded. */
  dispose(): void {
    this.#want([]);
    whenSettled(this.input.context, () => this.output.disconnect());
  }

  #want(effects: Effect[]): void {
    const { context } = this.input;
    const before = this.#wired;
    const removed = before.filter((effect) => !effects.includes(effect));
    for (const effect of removed) this.#leaving.add(effect);
    // An effect that is put back while it is still fading out would feed itself, so it waits, with all that come after it.
    const firstBusy = effects.findIndex(({ input }) => [...this.#leaving].some((other) => other.input === input));
    this.#wanted = effects;
    this.#wired = firstBusy < 0 ? effects : effects.slice(0, firstBusy);

    const old = this.#links;
    const inputs = [...this.#wired.map(({ input }) => input), this.output];
    const outputs = [this.input, ...this.#wired.map(({ output }) => output)];
    this.#links = outputs.map((from, i) => {
      const kept = old.find((link) => link.from === from && link.to === inputs[i]);
      if (kept) return kept;
      const link = this.#link(from, inputs[i], 0);
      const isEntry = i < this.#wired.length && !before.includes(this.#wired[i]);
      glideTo(context, link.level.gain, 1, isEntry ? ENTRY : undefined);
      return link;
    });

    const dropped = old.filter((link) => !this.#links.includes(link));
    // What goes into an effect that is leaving stays, since what comes out of it is faded.
    for (const { to, level } of dropped)
      if (!removed.some(({ input }) => input === to)) glideTo(context, level.gain, 0);
    if (!dropped.length) return;
    whenSettled(context, () => {
      for (const link of dropped) unlink(link);
      for (const effect of removed) this.#leaving.delete(effect);
      if (this.#wired !== this.#wanted) this.#want(this.#wanted);
    });
  }

  #link(from: AudioNode, to: AudioNode, gain: number): Link {
    const level = new GainNode(this.input.context, { gain });
    from.connect(level).connect(to);
    return { from, to, level };
  }
}

function unlink({ from, level }: Link): void {
  level.disconnect();
  // `disconnect` throws if there is no connection, as after the effect's disposal. Connecting first makes sure of one.
  from.connect(level);
  from.disconnect(level);
}
