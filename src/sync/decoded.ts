import { BufferPlayer } from '../playback/buffer-player.js';
import type { Player, PlayerHost } from '../playback/player.js';
import type { Audio } from '../source/source.js';
import { Loader } from './loader.js';
import type { Track } from './track.js';

/** Loads a track whole, and resolves to the function that makes its player. With no source it is a metronome. */
export async function prepareDecoded(source: Audio[] | null, track: Track, host: PlayerHost): Promise<() => Player> {
  const loader = new Loader(track);
  if (source) await loader.adopt(await loader.fetch(source));
  return () => new BufferPlayer(track.buffer, track.voice.input, host);
}
