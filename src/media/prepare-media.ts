import { FollowedPlayer } from '../follow/followed-player.js';
import { firstThatLoads } from '../loading/attempts.js';
import { hasMedia, urlsOf } from '../loading/element.js';
import type { Audio } from '../loading/source.js';
import type { Preparation, Prepared } from '../playback/player.js';
import { controlLevel } from './element-level.js';
import { ElementRemote } from './element-remote.js';
import { metadataOf } from './metadata.js';
import { openStream, type Stream } from './stream.js';

/**
 * WebKit on Linux plays elements with GStreamer. It hands a routed element's sound to Web Audio through a queue of up to
 * a second, and gives the position of the queue's far end, so nothing tells what is being heard.
 */
const routesBadly = (): boolean => navigator.vendor?.startsWith('Apple') && /Linux/.test(navigator.userAgent);

const TAPPED_LATE =
  'In WebKit on Linux, a stream reaches sync.output only if that is asked for before the stream has loaded; ' +
  'read sync.output straight after making the sync, or leave out stream: true';

/** Gets a stream ready, in an element of our own. */
export async function prepareStream(
  fallbacks: Audio[],
  preparation: Preparation,
): Promise<Prepared & { stream: Stream }> {
  const { context, voice, host, signal, howl, onTapped } = preparation;
  let [tapped, opened] = ['stereo' in howl, false];
  onTapped(() => {
    if (opened && routesBadly()) console.warn(TAPPED_LATE);
    tapped = true;
  });
  const route = routesBadly() && !tapped ? undefined : context;
  opened = !route;
  const options = { context: route, xhr: howl.xhr ?? {}, signal };
  const { element, node } = await firstThatLoads(fallbacks, signal, (audio) => openStream(audio, options));
  return {
    stream: { element, node },
    fader: node ? undefined : null,
    open() {
      if (node) node.connect(voice.input);
      else controlLevel(element, voice, { volume: howl.volume ?? 1, muted: howl.mute }, signal);
      return new FollowedPlayer(new ElementRemote(element, route, host), context, host);
    },
  };
}

/** Gets the page's own element ready. It is followed even if it cannot load, since the page may give it another source. */
export async function prepareElement(element: HTMLMediaElement, preparation: Preparation): Promise<Prepared> {
  const { signal } = preparation;
  const [url] = urlsOf(element);
  let trouble: Error | undefined;
  // An element that has nothing to load yet, or is told to wait, is followed from whenever it starts.
  if (url && hasMedia(element) && (element.preload !== 'none' || element.error)) {
    await firstThatLoads([url], signal, () => metadataOf(element, signal)).catch((error: Error) => {
      // It may have been given another source while the server was being asked for the cause.
      if (urlsOf(element)[0] === url || element.error) trouble = error;
    });
  }
  return followElement(element, preparation, trouble);
}

/** Follows the page's own element. `trouble` says why it cannot play what it has now. */
export function followElement(element: HTMLMediaElement, preparation: Preparation, trouble?: Error): Prepared {
  const { context, voice, host, signal, howl } = preparation;
  return {
    trouble,
    fader: null,
    open() {
      // It is not routed through Web Audio: that could never be undone, and silences it without CORS.
      controlLevel(element, voice, { volume: howl.volume, muted: howl.mute }, signal);
      return new FollowedPlayer(new ElementRemote(element, undefined, host, !!trouble), context, host);
    },
  };
}
