import type { BeatSettings, KeyedCue } from '../sync/types.js';

type Callbacks = Record<string, ((...args: unknown[]) => unknown) | undefined>;

const isObject = (value: unknown): value is object => typeof value === 'object' && !!value;

/** A cue may gain a callback in a later render, so it always has both. What is not one is left to be refused. */
function forwardCue<Cue extends Pick<KeyedCue, 'onBeat' | 'onSchedule'>>(
  cue: Cue,
  latest: () => Pick<KeyedCue, 'onBeat' | 'onSchedule'> | undefined,
  settings: () => BeatSettings,
): Cue {
  const forwards: Required<Pick<KeyedCue, 'onBeat' | 'onSchedule'>> = {
    onBeat: (sound, now, startTime, _, tick) => latest()?.onBeat?.(sound, now, startTime, settings(), tick),
    onSchedule: (tick) => latest()?.onSchedule?.(tick),
  };
  const wanted = Object.entries(forwards).filter(([key]) =>
    ['function', 'undefined'].includes(typeof cue[key as 'onBeat']),
  );
  return { ...cue, ...Object.fromEntries(wanted) };
}

/** A copy of the settings in which every callback calls its counterpart in the latest settings. */
export function withLatestCallbacks(latest: () => BeatSettings): BeatSettings {
  const settings = latest();
  if (!isObject(settings)) return settings;
  const entries = Object.entries(settings).map(([key, value]: [string, unknown]) => {
    const part = (): unknown => latest()[key as keyof BeatSettings];
    if (!isObject(value) || key === 'grid' || key === 'analysis') return [key, value];
    if (key !== 'howl') return [key, forwardCue(value, part as () => KeyedCue, latest)];
    const forward = (name: string) =>
      function (this: unknown, ...args: unknown[]) {
        return (part() as Callbacks | undefined)?.[name]?.apply(this, args);
      };
    const options = Object.entries(value).map(([name, option]) => [
      name,
      typeof option === 'function' ? forward(name) : option,
    ]);
    return [key, Object.fromEntries(options)];
  });
  return forwardCue(Object.fromEntries(entries) as BeatSettings, latest, latest);
}
