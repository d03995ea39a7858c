// The uses of Howler's private parts that only players which sound by themselves need.
import type { Howl } from 'howler';
import { type HowlVoice, howler, inside, type Level } from './howler-internals.js';

/** Is told the level of all Howls together, what has just been set on this Howl, if anything, and the sync's level. */
export type LevelListener = (master: Level, own: Partial<Level>, trim: Level) => void;

/** For a player that sounds by itself: sends a voice's volume, mute and fades to `listener` in the place of a gain node. */
export function sendLevels(voice: HowlVoice, listener: LevelListener): void {
  const { howl } = voice;
  const [sound] = inside(howl)._sounds;
  const tell = (own: Partial<Level> = {}): void =>
    listener({ volume: howler._volume, muted: howler._muted }, own, {
      ...voice.level,
      volume: voice.level.volume * voice.faded,
    });
  // Howler takes this for an audio element, and writes to it when the level of all Howls changes. It would reload one
  // that was not unlocked at the first gesture.
  const standIn = { _unlocked: true };
  for (const name of ['volume', 'muted']) Object.defineProperty(standIn, name, { set: () => tell() });
  inside(howl)._webAudio = false;
  sound._node = standIn as unknown as GainNode;
  // A call that sets something returns the Howl, and one that reads does not.
  const { volume, mute } = howl;
  howl.volume = (...args: unknown[]) => {
    const result = Reflect.apply(volume, howl, args);
    if (result === howl) tell({ volume: sound._volume });
    return result;
  };
  howl.mute = (...args: unknown[]) => {
    const result = Reflect.apply(mute, howl, args);
    if (result === howl) tell({ muted: sound._muted });
    return result;
  };
  voice.onLevel = tell;
  tell();
}

/** What a page's own Howl does not tell: its files, and its sounds, each with the context that it plays in, if any. */
export function contentsOf(howl: Howl): {
  files: string[];
  hasHeaders: boolean;
  sounds: { id: number; context?: BaseAudioContext }[];
} {
  const { _src, _sounds, _xhr } = inside(howl);
  return {
    files: [_src].flat(),
    hasHeaders: !!_xhr.headers || _xhr.method !== 'GET',
    sounds: _sounds.map(({ _id, _node }) => ({ id: _id, context: _node?.context })),
  };
}
