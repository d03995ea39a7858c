import { useEffect, useState } from 'react';
import type { Tick } from '../cues/cue.js';
import type { ScheduleOptions, Timed } from '../cues/list-cue.js';
import type { AudioSync } from '../sync/audio-sync.js';
import { useLatest } from './store.js';

/**
 * As `sync.schedule`, for as long as the component lives. It calls the latest `callback` with the latest items, and
 * never renders. The list may be written inline: it is scheduled again only if its places change.
 *
 * @example
 * useSchedule(sync, [{ at: 'bar 9', text: 'Hello' }], (line) => console.log(line.text));
 */
export function useSchedule<Item extends Timed>(
  sync: AudioSync | null | undefined,
  items: readonly Item[],
  callback: (item: Item, tick: Tick) => void,
  { lead }: ScheduleOptions = {},
): void {
  const latest = useLatest({ items, callback });
  const [placed, setPlaced] = useState(items);
  const isSame =
    placed === items || (placed.length === items.length && placed.every(({ at }, i) => at === items[i].at));
  if (!isSame) setPlaced(items);

  useEffect(() => {
    if (!sync || sync.state === 'disposed') return;
    const call = (item: Item, tick: Tick): void =>
      latest.current.callback(latest.current.items[tick.index] ?? item, tick);
    return sync.schedule(placed, call, { lead });
  }, [sync, placed, lead, latest]);
}
