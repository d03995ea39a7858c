import type { Audio } from '../loading/source.js';
import { followElement, prepareStream } from '../media/prepare-media.js';
import type { Preparation, Prepared } from '../playback/player.js';
import { BeatFinder } from './beat-finder.js';
import type { Detection } from './detection.js';
import type { Loader } from './loader.js';

/** Gets a stream or the page's element ready, and finds its beat. */
export async function prepareAuto(
  source: Audio[] | HTMLMediaElement,
  detection: Detection,
  preparation: Preparation,
  loader: Loader,
): Promise<Prepared> {
  if (Array.isArray(source)) {
    const prepared = await prepareStream(source, preparation);
    await new BeatFinder(prepared.stream, detection, preparation, loader).first;
    return prepared;
  }
  // It is followed even if that fails, since the page may give it another source.
  const trouble = await new BeatFinder({ element: source }, detection, preparation, loader).first.then(
    () => undefined,
    (error: Error) => error,
  );
  return followElement(source, preparation, trouble);
}
