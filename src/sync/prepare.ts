import { configuration } from '../configure/configure.js';
import type { Audio } from '../loading/source.js';
import { BufferPlayer } from '../playback/buffer-player.js';
import type { Preparation, Prepared } from '../playback/player.js';
import type { Loader } from './loader.js';
import { isDecodedWhole, type Setup } from './settings.js';

/** Gets a source ready to play. Decoded audio is the main job; the player of any other kind is fetched on first use. */
export async function prepare(setup: Setup, preparation: Preparation, loader: Loader): Promise<Prepared> {
  if (configuration.clock) return (configuration.clock.prepare as typeof prepare)(setup, preparation, loader);
  if (isDecodedWhole(setup)) await loader.adopt(await loader.fetch(setup.source as Audio[]));
  else if (setup.source) return (await import('./prepare-other.js')).prepareOther(setup, preparation, loader);
  return { open: () => new BufferPlayer(loader.buffer, preparation.voice.input, preparation.host) };
}
