import { BufferPlayer } from '../playback/buffer-player.js';
import type { Preparation, Prepared } from '../playback/player.js';
import type { Loader } from './loader.js';
import type { Setup } from './settings.js';

/** Gets a source ready to play. Decoded audio is the main job; the player of any other kind is fetched on first use. */
export async function prepare({ source, stream }: Setup, preparation: Preparation, loader: Loader): Promise<Prepared> {
  if (source && (stream || !Array.isArray(source))) {
    const { prepareElement, prepareStream } = await import('../media/prepare-media.js');
    return Array.isArray(source) ? prepareStream(source, preparation) : prepareElement(source, preparation);
  }
  if (source) await loader.adopt(await loader.fetch(source));
  return { open: () => new BufferPlayer(loader.buffer, preparation.voice.input, preparation.host) };
}
