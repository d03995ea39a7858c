import { quote } from '../check/invalid.js';
import { CAUSES, LOAD_PATIENCE } from '../loading/attempts.js';
import { whenAborted } from '../loading/signals.js';
import { listeningContext } from '../page/listening-context.js';
import { declare, wake } from '../page/page-audio.js';
import { failureOf } from './element-checks.js';

/** An element's way through Web Audio to the speakers. */
interface Wiring {
  readonly source: MediaElementAudioSourceNode;
  readonly speakers: GainNode;
  mutes: number;
}

/** A browser allows one wiring for each element, and no way back. So every listener shares it, and it is never undone. */
const wirings = new WeakMap<HTMLMediaElement, Wiring>();
let keptOpen: AudioContext | undefined;

function wire(element: HTMLMediaElement, context: AudioContext): Wiring {
  let source: MediaElementAudioSourceNode;
  try {
    source = context.createMediaElementSource(element);
  } catch (cause) {
    throw new Error('The element is already connected to Web Audio; pass its MediaElementAudioSourceNode instead', {
      cause,
    });
  }
  const speakers = new GainNode(context);
  source.connect(speakers).connect(context.destination);
  return { source, speakers, mutes: 0 };
}

function wireOnce(element: HTMLMediaElement, context: AudioContext): Wiring {
  const wiring = wirings.get(element) ?? wire(element, context);
  if (wirings.has(element)) return wiring;
  wirings.set(element, wiring);
  // The element now sounds only while the context runs, so the context must outlive every listener.
  if (keptOpen !== context) keptOpen = listeningContext(new AbortController().signal);
  element.addEventListener('play', () => wake(context));
  return wiring;
}

/**
 * The node that carries an element's sound, which goes on to the speakers unless `mute` holds it back until `signal`
 * aborts. An element that is not `lasting` is thrown away with its listener.
 */
export function routeElement(
  element: HTMLMediaElement,
  context: AudioContext,
  { mute, lasting, signal }: { mute: boolean; lasting: boolean; signal: AbortSignal },
): AudioNode {
  const wiring = lasting ? wireOnce(element, context) : wire(element, context);
  const hold = (change: number): void => {
    wiring.mutes += change;
    wiring.speakers.gain.value = wiring.mutes ? 0 : 1;
  };
  if (mute) {
    hold(1);
    whenAborted(signal, () => hold(-1));
  } else declare('playing', signal);
  if (!lasting) whenAborted(signal, () => wiring.speakers.disconnect());
  return wiring.source;
}

/** Plays a URL in an element of our own, until `signal` aborts. */
export async function playUrl(url: string, signal: AbortSignal): Promise<HTMLAudioElement> {
  const element = Object.assign(new Audio(), { crossOrigin: 'anonymous' });
  element.src = url;
  let stalled = false;
  const release = (): void => {
    element.removeAttribute('src');
    element.load();
  };
  const timer = setTimeout(() => {
    stalled = true;
    release();
  }, LOAD_PATIENCE);
  whenAborted(signal, release);
  try {
    await element.play();
    return element;
  } catch (cause) {
    if (stalled) throw new Error(`Cannot listen to ${quote(url)}: ${CAUSES.silence}`);
    if ((cause as Error).name !== 'NotAllowedError') throw await failureOf(element, signal);
    throw new Error(`The browser blocked ${quote(url)} from playing; start listening from a click or a key`, { cause });
  } finally {
    clearTimeout(timer);
  }
}
