import type { Block } from './capture.js';
import { Tracker } from './tracker/tracker.js';
import type { LiveResult, TrackerOptions } from './types.js';

/** After this much silence, each block ends just after a step of the tracker does, so that no step waits for a block. */
const LEAD_IN_SECONDS = 0.024;

/** The page's one message to the worker. */
export interface Setup {
  options: Required<TrackerOptions>;
  weights: Uint8Array;
  /** Brings the worklet's blocks, without troubling the page. */
  port: MessagePort;
}

/** What the worker sends when it commits to a beat or loses the pulse. */
export interface Report extends LiveResult {
  /** The audio time of stream time 0. It moves if the context ever skips. */
  audioTime: number;
}

/** The worker's side: tracks the blocks, and sends what is news. */
export function serve({ options, weights, port }: Setup, send: (report: Report) => void): void {
  const tracker = new Tracker(options, weights);
  let pushed = Math.round(LEAD_IN_SECONDS * options.sampleRate);
  tracker.push(new Float32Array(pushed));
  let tempo: number | null = null;
  port.onmessage = ({ data }: MessageEvent<Block>) => {
    const result = tracker.push(data.samples);
    pushed += data.samples.length;
    if (!result.beats.length && result.tempo === tempo) return;
    tempo = result.tempo;
    send({ ...result, audioTime: (data.endFrame - pushed) / options.sampleRate });
  };
}
