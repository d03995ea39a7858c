import type { Quality, Shift } from './stretcher.js';
import type { FrameSegment } from './take.js';
import type { StemSamples } from './tape.js';

/** What each processor is sent first, and then on each change. */
export interface Protocols {
  'beatlock-deck': { setup: { stems: StemSamples[] }; change: FrameSegment[] };
  'beatlock-pitch': { setup: { quality: Quality; shift: Shift }; change: Shift };
}

/** A message to a processor. Null ends it. */
export type Request<Name extends keyof Protocols> =
  { setup: Protocols[Name]['setup']; wasm: Uint8Array<ArrayBuffer> } | { change: Protocols[Name]['change'] } | null;

/** The answer to a setup: null once it is ready, or why it failed. */
export type Reply = string | null;
