import { playbackContext } from '../../page/page-audio.js';
import type { AudioSync } from '../../sync/audio-sync.js';
import { onLater } from '../../sync/on-later.js';
import type { Ruler } from '../lines.js';
import type { ClipVoice } from './clip-voice.js';
import { soonest, upcoming } from './upcoming.js';

/** How far ahead (s) a line is sought. A short loop may hold none. */
const HORIZON = 120;

/** Starts a voice on the next line, moves it when that line moves, and cancels it if the song is paused or sent elsewhere. */
export function quantize(sync: AudioSync, ruler: Ruler, voice: ClipVoice, onAimed: () => void): void {
  const context = playbackContext();
  const aim = (): void => {
    const start = soonest(context);
    // It is too late to move one that is about to sound.
    if ((voice.audioTime ?? Infinity) < start) return;
    const [line] = upcoming(sync.timeView(), ruler, start, start + HORIZON);
    voice.startAt(line?.audioTime ?? null);
    onAimed();
  };
  const cancel = (): void => voice.cancel();
  const cancels = [
    sync.on('change', () => {
      const hasSong = sync.timeView() !== null || sync.state === 'loading';
      if (hasSong) aim();
      else cancel();
    }),
    onLater(sync, ['pause', 'seek', 'stop', 'end'], cancel),
  ];
  voice.done.then(() => {
    for (const each of cancels) each();
  });
  aim();
}
