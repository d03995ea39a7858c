import type { HowlVoice, Level } from '../page/howler-internals.js';
import { sendLevels } from '../page/howler-levels.js';

/**
 * Lets a Howl and its sync set the volume and mute of an element or another player that does not sound through Web
 * Audio, until `signal` aborts. What the page sets on the element stands: `Howler.volume` and `Howler.mute` may lower
 * or silence it, but never raise or unmute it. Pass false for `obeysHowler` if those two already reach the player by
 * another way.
 */
export function controlLevel(
  element: Level,
  voice: HowlVoice,
  initial: Partial<Level>,
  signal: AbortSignal,
  obeysHowler = true,
): void {
  /** The element's level, apart from that of all Howls. */
  const own = { volume: initial.volume ?? element.volume, muted: initial.muted || element.muted };
  let isHowlsVolume = initial.volume !== undefined;
  /** What the element said after we last set it. If it now says otherwise, the page has set it. */
  let left: Level = { volume: element.volume, muted: element.muted };

  function takeInPage(): void {
    if (element.muted !== left.muted) own.muted = element.muted;
    if (element.volume === left.volume) return;
    own.volume = element.volume;
    isHowlsVolume = false;
  }

  function set(level: Level): void {
    Object.assign(element, level);
    left = { volume: element.volume, muted: element.muted };
  }

  sendLevels(voice, (all, asked, trim) => {
    if (signal.aborted) return;
    const master = obeysHowler ? all : { volume: 1, muted: false };
    takeInPage();
    Object.assign(own, asked);
    isHowlsVolume ||= asked.volume !== undefined;
    const volume = isHowlsVolume ? own.volume * master.volume : Math.min(own.volume, master.volume);
    set({ volume: volume * trim.volume, muted: own.muted || master.muted || trim.muted });
  });
  signal.addEventListener('abort', () => {
    takeInPage();
    set(own);
  });
}
