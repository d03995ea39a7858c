import { Howler } from 'howler';
import { onGestures } from '../playback/context-watch.js';
import { wakeContext } from '../playback/howler-internals.js';

let own: { context: AudioContext; users: number } | undefined;
/** How many inputs hold Howler's context awake, and the page's setting from before the first. */
const howlerHold = { users: 0, autoSuspend: true };

/** Calls `release` when `signal` aborts, or at once if it has. */
export function whenAborted(signal: AbortSignal, release: () => void): void {
  if (signal.aborted) release();
  else signal.addEventListener('abort', release, { once: true });
}

/** A refusal leaves `resume()` pending until a gesture, and a closed context is reported by its user. */
export function resume(context: AudioContext): void {
  if (context.state !== 'running') context.resume().catch(() => {});
}

/**
 * Lends the context of microphones, streams and elements, which is closed when the last `signal` aborts. It is not
 * Howler's, since Howler suspends and closes that one at will, and would silence an element for good.
 */
export function ownContext(signal: AbortSignal): AudioContext {
  if (typeof AudioContext === 'undefined') {
    throw new Error('There is no Web Audio here: listen in a browser, not on the server');
  }
  if (!own || own.context.state === 'closed') own = { context: new AudioContext(), users: 0 };
  const lent = own;
  const { context } = lent;
  lent.users++;
  resume(context);
  onGestures(() => resume(context), signal);
  whenAborted(signal, () => {
    if (--lent.users) return;
    if (own === lent) own = undefined;
    context.close().catch(() => {});
  });
  return context;
}

function holdHowler(context: AudioContext, signal: AbortSignal): void {
  // Howler counts only its own voices, and suspends 30 s after the last of them.
  if (!howlerHold.users++) howlerHold.autoSuspend = Howler.autoSuspend;
  Howler.autoSuspend = false;
  wakeContext(context);
  onGestures(() => wakeContext(context), signal);
  whenAborted(signal, () => {
    if (!--howlerHold.users) Howler.autoSuspend = howlerHold.autoSuspend;
  });
}

/** The context of the page's own node. Howler's and ours are kept running until `signal` aborts, and any other is resumed once. */
export function borrowContext(node: AudioNode, signal: AbortSignal): AudioContext {
  const context = node.context as AudioContext;
  if (!('close' in context)) {
    throw new Error('The node belongs to an OfflineAudioContext; use analyze() or LiveTracker on what it renders');
  }
  if (context.state === 'closed') throw new Error("The node's AudioContext is closed; make a new one");
  if (!node.numberOfOutputs || node === context.destination) {
    throw new Error('The node has no output to listen to; pass the node that feeds it');
  }
  if (context === Howler.ctx) holdHowler(context, signal);
  else if (context === own?.context) ownContext(signal);
  else resume(context);
  return context;
}
