import type { HowlVoice, Level } from '../page/howler-internals.js';

/**
 * Lets a Howl set the volume and mute of an element that sounds by itself, until `signal` aborts. What the page sets on
 * the element stands: `Howler.volume` and `Howler.mute` may lower or silence it, but never raise or unmute it.
 */
export function controlLevel(
  element: HTMLMediaElement,
  voice: HowlVoice,
  initial: Partial<Level>,
  signal: AbortSignal,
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

  voice.sendLevels((master, asked) => {
    if (signal.aborted) return;
    takeInPage();
    Object.assign(own, asked);
    isHowlsVolume ||= asked.volume !== undefined;
    const volume = isHowlsVolume ? own.volume * master.volume : Math.min(own.volume, master.volume);
    set({ volume, muted: own.muted || master.muted });
  });
  signal.addEventListener('abort', () => {
    takeInPage();
    set(own);
  });
}
