import { whenAborted } from '../loading/signals.js';
import type { Audio } from '../loading/source.js';
import { BufferPlayer } from '../playback/buffer-player.js';
import type { Preparation, Prepared } from '../playback/player.js';
import { type Opening, Openings } from '../progressive/openings.js';
import { ProgressivePlayer } from '../progressive/progressive-player.js';
import type { Loader } from './loader.js';

/** Loads a song in the usual way, but is ready as soon as its opening can be played. One that cannot be cut loads whole. */
export function prepareProgressive(fallbacks: Audio[], preparation: Preparation, loader: Loader): Promise<Prepared> {
  const { context, voice, host, signal } = preparation;
  let player: ProgressivePlayer | undefined;

  return new Promise((resolve, reject) => {
    const openings = new Openings(context, (opening) => {
      if (player) player.extend(opening);
      else resolve({ partial: true, open: () => open(opening) });
    });
    whenAborted(signal, () => openings.close());

    // It is called within the task that resolves, so nothing else arrives before there is a player.
    function open(opening: Opening): ProgressivePlayer {
      const opened = new ProgressivePlayer(opening, preparation, () => openings.consider());
      openings.need = () => opened.need;
      player = opened;
      return opened;
    }

    async function load(): Promise<void> {
      const whole = await loader.fetch(fallbacks, { onBytes: (...piece) => openings.add(...piece) });
      openings.close();
      await loader.adopt(whole);
      signal.throwIfAborted();
      if (!player) return resolve({ open: () => new BufferPlayer(whole, voice.input, host) });
      player.complete(whole);
      loader.onProgress(1, 'load');
    }

    load().catch((error) => (player ? host.fail(error) : reject(error)));
  });
}
