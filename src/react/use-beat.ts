import { useEffect, useState } from 'react';
import { invalid } from '../check/invalid.js';
import type { Tick } from '../cues/cue.js';
import type { LiveListener } from '../live/live-listener.js';
import type { LiveBeat } from '../live/types.js';
import type { AudioSync } from '../sync/audio-sync.js';
import type { CueSpec } from '../sync/types.js';
import type { Timing } from '../time/notation.js';
import { sameData } from './same.js';
import { useLatest } from './store.js';

/** When `useBeat` ticks: an interval, or the options of `sync.cue()`. The interval is `'1/4'` unless given. */
export type BeatCue = Timing | Omit<CueSpec, 'onBeat'>;

type Beat = Tick | LiveBeat;
type Source = AudioSync | LiveListener | null | undefined;

/**
 * Calls the latest `onBeat` on each tick of a sync, as it is heard. It never renders the component.
 *
 * @param cue An interval, or the options of `sync.cue()`. The interval is `'1/4'` unless given.
 * @throws A `TypeError` if it is given the whole result of `useAudioSync`, and not its `sync`.
 * @example
 * useBeat(sync, (tick) => console.log(tick.index), '1/8');
 */
export function useBeat(sync: AudioSync | null | undefined, onBeat: (tick: Tick) => void, cue?: BeatCue): void;
/** Calls the latest `onBeat` on each beat of a live listener. It never renders the component. */
export function useBeat(listener: LiveListener | null | undefined, onBeat: (beat: LiveBeat) => void): void;
/** The latest tick of a sync, or null before the first. The component renders once for each. */
export function useBeat(sync: AudioSync | null | undefined, cue?: BeatCue): Tick | null;
/** The latest beat of a live listener, or null before the first. The component renders once for each. */
export function useBeat(listener: LiveListener | null | undefined): LiveBeat | null;
export function useBeat(source: Source, second?: BeatCue | ((beat: never) => void), third?: BeatCue): unknown {
  if (source && typeof source.on !== 'function') {
    throw invalid("useBeat's source", 'the sync of useAudioSync, or the listener of useBpm', source);
  }
  if (typeof third === 'function') throw invalid("useBeat's cue", 'an interval or options, after the callback', third);
  const onBeat = typeof second === 'function' ? (second as (beat: Beat) => void) : undefined;
  const cue = (typeof second === 'function' ? undefined : second) ?? third;
  const given = typeof cue === 'object' ? cue : { interval: cue };
  const latest = useLatest({ onBeat, onSchedule: given.onSchedule });
  const [heard, setHeard] = useState<{ source: Source; beat: Beat }>();
  // Options that are written inline are a new object in each render, and must not restart the cue.
  const [spec, setSpec] = useState(given);
  if (!sameData(spec, given)) setSpec(given);

  useEffect(() => {
    if (!source || source.state === 'disposed') return;
    const hear = (beat: Beat): void =>
      latest.current.onBeat ? latest.current.onBeat(beat) : setHeard({ source, beat });
    if (!('cue' in source)) return source.on('beat', hear);
    return source.cue({
      ...spec,
      interval: spec.interval ?? '1/4',
      onBeat: (_sound, _now, _startTime, _settings, tick) => hear(tick),
      onSchedule: (tick) => latest.current.onSchedule?.(tick),
    });
  }, [source, spec, latest]);
  return heard && heard.source === source ? heard.beat : null;
}
