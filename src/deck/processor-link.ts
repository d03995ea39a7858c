import script from '../../workers/deck.ts?source';
import { addWorklet } from '../workers/add-worklet.js';
import { HANDSHAKE_PATIENCE } from '../workers/handshake.js';
import type { Protocols, Reply, Request } from './dsp/messages.js';
import { stretcherBytes, stretcherModule } from './wasm.js';

/** A running processor of workers/deck.ts. */
export interface ProcessorLink<Name extends keyof Protocols> {
  readonly node: AudioWorkletNode;
  send(change: Protocols[Name]['change']): void;
}

/** What a processor is started with. */
export interface ProcessorStart<Name extends keyof Protocols> {
  readonly setup: Protocols[Name]['setup'];
  readonly transfer?: Transferable[];
  /** Ends the processor, and frees what it holds. */
  readonly signal: AbortSignal;
}

/** Starts a stereo processor. It resolves once the processor has answered, and otherwise rejects with an error that says what to do. */
export async function startProcessor<Name extends keyof Protocols>(
  context: BaseAudioContext,
  name: Name,
  { setup, transfer = [], signal }: ProcessorStart<Name>,
): Promise<ProcessorLink<Name>> {
  await addWorklet(context, 'deck', script);
  await stretcherModule();
  signal.throwIfAborted();
  const numberOfInputs = name === 'beatlock-deck' ? 0 : 1;
  const node = new AudioWorkletNode(context, name, {
    numberOfInputs,
    outputChannelCount: [2],
    channelCountMode: 'clamped-max',
  });
  const post = (request: Request<Name>, list: Transferable[] = []): void => node.port.postMessage(request, list);
  signal.addEventListener('abort', () => {
    post(null);
    node.disconnect();
  });

  let timer: ReturnType<typeof setTimeout> | undefined;
  const failure = await new Promise<Reply>((resolve) => {
    node.port.onmessage = ({ data }: MessageEvent<Reply>) => resolve(data);
    node.onprocessorerror = () => resolve('it crashed');
    timer = setTimeout(resolve, HANDSHAKE_PATIENCE, 'it did not answer');
    signal.addEventListener('abort', () => resolve(null));
    post({ setup, wasm: stretcherBytes() }, transfer);
  });
  clearTimeout(timer);
  // A port with a listener is never collected.
  node.port.onmessage = node.onprocessorerror = null;
  signal.throwIfAborted();
  if (failure)
    throw new Error(
      `beatlock's deck worklet failed to start (${failure}); check free memory, and allow script-src 'wasm-unsafe-eval'`,
    );
  return { node, send: (change) => post({ change }) };
}
