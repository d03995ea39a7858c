import { AudioSync, type SyncMoment } from 'beatlock';
import type { Spectrum } from 'beatlock/bands';
import type { LiveListener } from 'beatlock/live';
import { find } from '../shared/page.js';
import { addSongPicker } from '../shared/song-picker.js';

/** Wires the song and the microphone to the spectrum. Returns the reader of the beat, which is null while none plays. */
export function addSound(spectrum: Spectrum, onError: (error: Error) => void): () => SyncMoment | null {
  const sync = new AudioSync();
  const play = find<HTMLButtonElement>('#play');
  const microphone = find<HTMLButtonElement>('#microphone');
  let opening: AbortController | undefined;
  let live: LiveListener | undefined;

  function closeMicrophone(): void {
    opening?.abort();
    opening = live = undefined;
    microphone.ariaPressed = 'false';
    spectrum.stop();
  }

  async function openMicrophone(): Promise<void> {
    opening = new AbortController();
    const { signal } = opening;
    const fail = (error: Error): void => {
      closeMicrophone();
      onError(error);
    };
    sync.pause();
    microphone.ariaPressed = 'true';
    try {
      live = await (await import('beatlock/live')).listen('microphone', { signal });
      live.on('error', fail);
      await spectrum.listen(live.node);
    } catch (error) {
      if (!signal.aborted) fail(error as Error);
    }
  }

  function showState(): void {
    play.disabled = ['empty', 'loading', 'failed'].includes(sync.state);
    play.textContent = sync.state === 'playing' ? 'Pause' : 'Play';
  }

  for (const event of ['ready', 'play', 'pause', 'change', 'error'] as const) sync.on(event, showState);
  sync.on('play', () => {
    closeMicrophone();
    spectrum.listen(sync).catch(onError);
  });
  play.onclick = () => (sync.state === 'playing' ? sync.pause() : sync.play());
  microphone.onclick = () => (opening ? closeMicrophone() : openMicrophone());
  addSongPicker(find('#picker'), {
    sync,
    load: (song) => sync.init(song, { tempo: 'auto', sections: true, howl: { loop: true } }, true),
  });
  return () => live?.now() ?? (sync.state === 'playing' ? sync.now() : null);
}
