import { type Followed, isElement } from '../loading/source.js';
import { prepareElement, prepareStream } from '../media/prepare-media.js';
import type { Preparation, Prepared } from '../playback/player.js';
import type { Loader } from './loader.js';
import type { Setup } from './settings.js';

/** Gets ready a source that is not simply decoded whole. */
export async function prepareOther(setup: Setup, preparation: Preparation, loader: Loader): Promise<Prepared> {
  const { source } = setup;
  if (setup.toFind && (Array.isArray(source) || isElement(source))) {
    return (await import('./prepare-auto.js')).prepareAuto(source, setup.toFind, preparation, loader);
  }
  if (Array.isArray(source) && !setup.stream) {
    return (await import('./prepare-progressive.js')).prepareProgressive(source, preparation, loader);
  }
  if (Array.isArray(source)) return prepareStream(source, preparation);
  if (isElement(source)) return prepareElement(source, preparation);
  const { preparePlayer } = await import('./prepare-player.js');
  return preparePlayer(source as Exclude<Followed, HTMLMediaElement>, setup, preparation, loader);
}
