import type { BeatSettings, KeyedCue } from '../sync/types.js';

type Callbacks = Record<string, ((...args: unknown[]) => unknown) | undefined>;

const isObject = (value: unknown): value is object => typeof value === 'object' && !!value;

/**
 * A copy of a cue whose callbacks call those of the latest render. It gets both, since a later render may add one. A
 * value that is not a function is left as it is, for the sync to refuse.
 */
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
