import workerScript from '../../workers/live.ts?source';
import workletScript from '../../workers/live-capture.ts?source';
import { checkRange } from '../analysis/options.js';
import type { TempoRange } from '../analysis/types.js';
import { checkSource, type LiveSource } from '../capture/listen-source.js';
import { type LiveInput, openInput } from '../capture/open-input.js';
import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { checkNumber } from '../check/values.js';
import { createAlarm } from '../clock/alarm.js';
import { childOf, whenAborted } from '../loading/signals.js';
import { addWorklet } from '../workers/add-worklet.js';
import { startWorker } from '../workers/start-worker.js';
import { PROCESSOR } from './capture.js';
import { LiveListener } from './live-listener.js';
import type { WorkerSetup } from './serve.js';
import { LIVE_MODEL } from './tracker/weights.js';
import type { ListenOptions } from './types.js';

/** Sends the input's samples from the audio thread straight to the worker, until `signal` aborts. */
function capture({ context, node }: LiveInput, worker: Worker, range: Required<TempoRange>, signal: AbortSignal): void {
  const worklet = new AudioWorkletNode(context, PROCESSOR, { channelCount: 1, channelCountMode: 'explicit' });
  const { port1: workletPort, port2: workerPort } = new MessageChannel();
  const setup: WorkerSetup = {
    options: { sampleRate: context.sampleRate, ...range },
    model: LIVE_MODEL,
    port: workerPort,
  };
  worker.postMessage(setup, [workerPort]);
  worklet.port.postMessage(workletPort, [workletPort]);
  // Its output is always silence. Only a node on the way to the destination is sure to be run when its input stops.
  node.connect(worklet).connect(context.destination);
  whenAborted(signal, () => {
    worklet.port.postMessage(null);
    worklet.port.close();
    worklet.disconnect();
  });
}

/**
 * Starts to follow the beat of a source, by default the microphone. Call it from a click or a key, since browsers ask
 * for one.
 *
 * @example
 * button.addEventListener('click', async () => {
 *   const live = await listen('microphone');
 *   live.on('stable', ({ tempo }) => console.log(`${tempo.toFixed(1)} BPM`));
 *   live.on('beat', ({ beatInBar }) => console.log(beatInBar));
 * });
 *
 * @throws Rejects with a `TypeError` or `RangeError` that names a wrong option or source, with the signal's reason if it
 * is cancelled, and with the cause if the source cannot be heard. A refused microphone keeps the browser's `name`, such
 * as `NotAllowedError`. Nothing is left open after a rejection.
 */
export async function listen(source: LiveSource = 'microphone', options: ListenOptions = {}): Promise<LiveListener> {
  const known = checkSource(source);
  checkKeys('listen()', options, ['minTempo', 'maxTempo', 'offset', 'signal']);
  const range = checkRange(options);
  const offset = checkNumber('offset', options.offset ?? 0, -1000, 5000);
  if (options.signal !== undefined && typeof options.signal?.aborted !== 'boolean') {
    throw invalid('signal', 'an AbortSignal', options.signal);
  }
  options.signal?.throwIfAborted();
  const life = childOf(options.signal);
  const { signal } = life;

  let listener: LiveListener | undefined;
  let starting!: Promise<Worker>;
  const fail = (error: Error): void => (listener ? listener.fail(error) : life.abort(error));
  const prepare = (context: AudioContext): Promise<unknown> => {
    starting = addWorklet(context, 'live-capture', workletScript).then(() => {
      signal.throwIfAborted();
      return startWorker('live', workerScript);
    });
    return starting.then((worker) => whenAborted(signal, () => worker.terminate()));
  };
  try {
    const input = await openInput(known, { signal, fail, prepare });
    const worker = await starting;
    signal.throwIfAborted();
    capture(input, worker, range, signal);
    listener = new LiveListener(input, { offset, life, createAlarm });
    worker.onmessage = ({ data }) => listener?.receive(data);
    worker.onerror = ({ message }) => fail(new Error(`beatlock's live worker failed: ${message}`));
    return listener;
  } catch (error) {
    life.abort();
    throw error;
  }
}
