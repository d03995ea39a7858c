import { useMemo, useState } from 'react';
import { checkKeys } from '../check/keys.js';
import { type TapFit, type TapOptions, TapTempo } from '../time/tap-tempo.js';

/** What `useTapTempo` returns. Its functions change only with the options, and can be event handlers. */
export interface UseTapTempoReturn {
  /** Beats a minute, or null until there are two taps. */
  tempo: number | null;
  /** How many taps are in this run. */
  count: number;
  /** The grid through the taps, or null until there are two. */
  fit: TapFit | null;
  /** Takes an event, whose `timeStamp` is more exact than the time of the call, or a time in ms. */
  tap(when?: number | { timeStamp: number }): void;
  /** Forgets all taps. */
  reset(): void;
}

const UNTAPPED = { tempo: null, count: 0, fit: null };

/**
 * A tempo from taps. The component renders once for each.
 *
 * @example
 * const { tempo, tap, reset } = useTapTempo();
 */
export function useTapTempo(options: TapOptions = {}): UseTapTempoReturn {
  const [taps, setTaps] = useState<Omit<UseTapTempoReturn, 'tap' | 'reset'>>(UNTAPPED);
  checkKeys('useTapTempo()', options, ['resetAfter', 'maxTaps']);
  const { resetAfter, maxTaps } = options;
  const commands = useMemo(() => {
    const tapper = new TapTempo({ resetAfter, maxTaps });
    return {
      tap(when?: number | { timeStamp: number }) {
        const fit = tapper.tap(typeof when === 'object' ? when.timeStamp : when);
        setTaps({ tempo: tapper.tempo, count: tapper.count, fit });
      },
      reset() {
        tapper.reset();
        setTaps(UNTAPPED);
      },
    };
  }, [resetAfter, maxTaps]);
  return useMemo(() => ({ ...taps, ...commands }), [taps, commands]);
}
