import { quote } from '../check/invalid.js';
import { CAUSES, LOAD_PATIENCE } from '../loading/attempts.js';
import { whenAborted } from '../loading/signals.js';
import { listeningContext } from '../page/listening-context.js';
import { declare, wake } from '../page/page-audio.js';
import { failureOf } from './element-checks.js';

/** An element's way through Web Audio to the speakers. */
interface Route {
  readonly source: MediaElementAudioSourceNode;
  readonly speakers: GainNode;
  mutes: number;
}

/** A browser allows one route for each element, and no way back. So every listener shares it, and it is never undone. */
const routes = new WeakMap<HTMLMediaElement, Route>();
let keeper: AudioContext | undefined;

function createRoute(element: HTMLMediaElement, context: AudioContext): Route {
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

function lastingRoute(element: HTMLMediaElement, context: AudioContext): Route {
  const route = routes.get(element) ?? createRoute(element, context);
  if (routes.has(element)) return route;
  routes.set(element, route);
  // The element now sounds only while the context runs, so the context must outlive every listener.
  if (keeper !== context) keeper = listeningContext(new AbortController().signal);
  element.addEventListener('play', () => wake(context));
  return route;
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
  const route = lasting ? lastingRoute(element, context) : createRoute(element, context);
  const hold = (change: number): void => {
    route.mutes += change;
    route.speakers.gain.value = route.mutes ? 0 : 1;
  };
  if (mute) {
    hold(1);
    whenAborted(signal, () => hold(-1));
  } else declare('playing', signal);
  if (!lasting) whenAborted(signal, () => route.speakers.disconnect());
  return route.source;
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
