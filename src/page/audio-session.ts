// Safari's audio session. As 'auto', the silent switch of an iPhone mutes Web Audio. As 'playback' it does not, but then
// every request for a microphone is refused, and one that is open is ended. 'play-and-record' allows both, at the price
// of a call's sound over Bluetooth, so it is used only while there is a microphone.

import { onFirstUse } from '../loading/first-use.js';

/** How many are playing, and how many recording. */
interface Activities {
  readonly playing: number;
  readonly recording: number;
}

/** The type that we last set. Any other but 'auto' is the page's own choice, and stands. */
let ours = 'auto';
let stopMakingWay: (() => void) | undefined;
const ownMicrophones = onFirstUse(() => import('./own-microphones.js'));

/** Gives the session the type that suits what is going on, unless the page has chosen one. */
export function setAudioSession(activities: Activities): void {
  const { audioSession, mediaDevices } = (globalThis.navigator ?? {}) as Navigator & {
    audioSession?: { type: string };
  };
  stopMakingWay?.();
  stopMakingWay = undefined;
  if (!audioSession || (audioSession.type !== ours && audioSession.type !== 'auto')) return;
  const update = (): void => setAudioSession(activities);
  const own = ownMicrophones(update);
  if (!activities.playing) ours = 'auto';
  else ours = activities.recording || own?.isAnyOpen() ? 'play-and-record' : 'playback';
  if (audioSession.type !== ours) audioSession.type = ours;
  if (ours === 'playback' && mediaDevices) stopMakingWay = own?.makeWay(mediaDevices, update);
}
