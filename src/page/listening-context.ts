// This is kept apart from page-audio.ts, so that a page which only plays songs does not fetch it.
import { configuration } from '../configure/configure.js';
import { whenAborted } from '../loading/signals.js';
import { keepRunning } from './page-audio.js';

/** The context of microphones, streams and elements that are listened to. */
let listening: { context: AudioContext; users: number } | undefined;

/**
 * Lends the context for listening, which is closed when its last user's `signal` aborts. It is not the playback
 * context, since `Howler.unload()` closes that one, and would silence an element that is routed through it for good.
 * A page that has configured its own context gets no other.
 */
export function listeningContext(signal: AbortSignal): AudioContext {
  if (configuration.destination) return configuration.destination.context as AudioContext;
  if (typeof AudioContext === 'undefined') {
    throw new Error('There is no Web Audio here: listen in a browser, not on the server');
  }
  if (!listening || listening.context.state === 'closed') listening = { context: new AudioContext(), users: 0 };
  const lent = listening;
  lent.users++;
  keepRunning(lent.context, signal, true);
  whenAborted(signal, () => {
    lent.users--;
    if (lent.users) return;
    if (listening === lent) listening = undefined;
    lent.context.close().catch(() => {});
  });
  return lent.context;
}

/** Keeps the context of a node that is listened to open and running, as far as that is ours to do. */
export function borrow(context: AudioContext, signal: AbortSignal): void {
  if (context === listening?.context) listeningContext(signal);
  else keepRunning(context, signal);
}
