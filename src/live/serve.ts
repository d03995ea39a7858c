import type { Model } from '../analysis/network/model.js';
import type { Block } from './capture.js';
import { LOUDEST, Tracker } from './tracker/tracker.js';
import type { LiveResult, TrackerOptions } from './types.js';

/**
 * The tracker is first given this much silence. That shifts its steps so that each block from the worklet just completes
 * one, and no step has to wait for the next block.
 */
const LEAD_IN_SECONDS = 0.024;
/**
 * A beat is committed to at most 125 ms before it falls. While the tempo is stable the worker sleeps until this many ms
 * before the next is due, which allows for one that comes early.
 */
const WAKE_MS = 150;

/** The page's one message to the worker. */
export interface WorkerSetup {
  options: Required<TrackerOptions>;
  model: Model;
  /** Brings the worklet's blocks, without troubling the page, and takes back the frame until which to hold them. */
  port: MessagePort;
}

/** What the worker sends when it commits to a beat or loses the pulse. */
export interface Report extends LiveResult {
  /** The audio time of stream time 0. It moves if the context ever skips. */
  audioTime: number;
}

/** The worker's side: tracks the blocks, and reports each new beat and each change of tempo. */
export function serve({ options, model, port }: WorkerSetup, send: (report: Report) => void): void {
  const tracker = new Tracker(options, model);
  let pushed = Math.round(LEAD_IN_SECONDS * options.sampleRate);
  tracker.push(new Float32Array(pushed));
  let tempo: number | null = null;
  port.onmessage = ({ data: { samples, endFrame } }: MessageEvent<Block>) => {
    // A filter that has blown up gives NaN, which must not end the listening.
    for (let i = 0; i < samples.length; i++) if (!(Math.abs(samples[i]) <= LOUDEST)) samples[i] = 0;
    const result = tracker.push(samples);
    pushed += samples.length;
    if (!result.beats.length && result.tempo === tempo) return;
    tempo = result.tempo;
    const firstFrame = endFrame - pushed;
    send({ ...result, audioTime: firstFrame / options.sampleRate });
    const beat = result.beats.at(-1);
    if (!beat || !tempo || !result.stableTempo) return;
    const wakeAtMs = beat + 60_000 / tempo - WAKE_MS;
    port.postMessage(firstFrame + Math.round((wakeAtMs * options.sampleRate) / 1000));
  };
}
