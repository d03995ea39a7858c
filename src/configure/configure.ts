import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';

/** A `ManualClock`, from `beatlock/offline`. */
export interface Advanceable {
  advance(ms: number): Promise<void>;
}

/** Page-wide options. Each stays as it is unless it is named, and null returns it to its default. */
export interface Configuration {
  /** The URL of a same-origin copy of the package's `dist/assets` folder, for pages that forbid blob workers. */
  assets?: string | URL | null;
  /** The page's own context, to play in. It is never suspended or closed, and only `play()` resumes it. */
  context?: AudioContext | null;
  /** The node of that context to play into. Default: its speakers. */
  destination?: AudioNode | null;
  /** Syncs that are made from now on make no sound, and move only when this clock is advanced. */
  clock?: Advanceable | null;
}

/** What the library asks of a manual clock. */
export interface ManualEngine {
  /** Stands in for the speakers. */
  readonly output: AudioNode;
  createAlarm(ring: () => void): { set(wait: number): void; soon(): void; dispose(): void };
  /** Holds time still until some loading is over. */
  waitFor(work: Promise<unknown>): void;
  /** Adds a listener for the end of each `advance`, and returns the function that removes it. */
  onAdvance(listener: () => void): () => void;
  /** Takes the place of `prepare` in sync/prepare.ts. */
  prepare(...args: never[]): unknown;
}

/** What has been configured. */
export const configuration: { assets?: string; destination?: AudioNode; clock?: ManualEngine } = {};

/** The node to play into, or undefined if the options ask for Howler's own context. */
function destinationOf({ context, destination }: Configuration): AudioNode | undefined {
  const given = context ?? (destination?.context as AudioContext | undefined);
  if (!context && !destination) return;
  if (!given?.createMediaElementSource || given.state === 'closed') {
    throw invalid('context', 'an AudioContext that is not closed', given ?? destination);
  }
  if (destination && !(destination.context === given && destination.numberOfInputs)) {
    throw invalid('destination', 'a node with an input, in that context', destination);
  }
  return destination ?? given.destination;
}

/**
 * Sets page-wide options. Call it before making the syncs that they are to apply to.
 *
 * @throws A `TypeError` for an unknown option, a closed `context`, a `destination` of another context, or a `clock`
 * that is not a `ManualClock`.
 * @example
 * configure({ context: new AudioContext() });
 */
export function configure(options: Configuration): void {
  checkKeys('configure()', options, ['assets', 'context', 'destination', 'clock']);
  const { assets = null, clock } = options;
  if (assets !== null && typeof assets !== 'string' && !(assets instanceof URL)) {
    throw invalid('assets', 'the URL of a folder', assets);
  }
  const engine = (clock as { engine?: ManualEngine } | null)?.engine;
  if (clock && !engine) throw invalid('clock', "a ManualClock from 'beatlock/offline', or null", clock);
  if ('context' in options || 'destination' in options) {
    // A destination names its own context.
    const context = options.destination ? undefined : (configuration.destination?.context as AudioContext | undefined);
    configuration.destination = destinationOf({ context, ...options });
  }
  if ('clock' in options) configuration.clock = engine;
  if ('assets' in options || !Object.keys(options).length) {
    configuration.assets = assets === null ? undefined : String(assets).replace(/\/?$/, '/');
  }
}
