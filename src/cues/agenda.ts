import { countWhile, EPSILON } from '../time/search.js';
import { INSTANT } from '../time/segment.js';
import type { Cue, Tick } from './cue.js';
import type { Planned } from './plan.js';

/** Something that is planned and not yet heard. It has its `tick` once that has been scheduled. */
export interface Pending extends Planned {
  tick?: Tick;
  cancel?: AbortController;
}

/** A tick that has been scheduled keeps its `audioTime` through an adjustment of the clock up to this (s). */
const MAX_ADJUSTMENT = 0.01;
/** A followed player is seen to have started only once it has moved. Ticks that waited up to this long (s) for that all come. */
const UNSEEN = 2;

function isSameTick({ mark: a }: Planned, { mark: b }: Planned): boolean {
  return !!a && !!b && a.cue === b.cue && a.index === b.index && Math.abs(a.position - b.position) < EPSILON;
}

/** What a scheduler has planned. Each method that removes items returns them, for the scheduler to cancel. */
export class Agenda {
  /** In order of time. */
  items: Pending[] = [];

  insert(item: Pending): void {
    const place = countWhile(this.items.length, (i) => this.items[i].time <= item.time);
    this.items.splice(place, 0, item);
  }

  take(test: (item: Pending) => boolean): Pending[] {
    const taken = this.items.filter(test);
    this.items = this.items.filter((item) => !test(item));
    return taken;
  }

  /**
   * Removes the items that are due by a time. Of a cue that does not catch up, only the latest tick is returned, with
   * the number of those before it.
   */
  takeDue(reached: number): [item: Pending, skipped: number][] {
    const waiting = this.items.findIndex(({ time, due = time }) => due > reached);
    // Ticks that have their cue as their key replace each other. An item that is its own key is always delivered.
    const taken = new Map<Pending | Cue, [item: Pending, skipped: number]>();
    for (const item of this.items.splice(0, waiting < 0 ? Infinity : waiting)) {
      const { mark, time, due = time } = item;
      const onlyWaitedForPlayer = due > time && reached < time + UNSEEN;
      const key = !mark || mark.cue.catchUp || onlyWaitedForPlayer ? item : mark.cue;
      const [replaced, skipped = 0] = taken.get(key) ?? [];
      // Deleting first moves the key to the end, which keeps the map in order of time.
      taken.delete(key);
      taken.set(key, [item, replaced ? skipped + 1 : 0]);
    }
    return [...taken.values()];
  }

  /** Puts a new plan in the place of all from the time `start` on. A tick that has not moved stays as it is. */
  replace(start: number, plan: Iterable<Planned>): Pending[] {
    const old = this.take(({ time, due = time }) => due >= start);
    const kept = new Set<Pending>();
    // Both lists are in order of time, so each new item is looked for only among the old ones at its own time.
    let first = 0;
    for (const item of plan) {
      while (old[first]?.time < item.time - INSTANT) first++;
      let same = first;
      while (old[same]?.time < item.time + INSTANT && !isSameTick(old[same], item)) same++;
      const survivor = old[same]?.time < item.time + INSTANT ? old[same] : item;
      kept.add(survivor);
      this.items.push(survivor);
    }
    return old.filter((item) => !kept.has(item));
  }

  /** Moves every item by an adjustment of the clock. After a large one, scheduled ticks are returned, and scheduled anew. */
  shift(seconds: number): Pending[] {
    if (!seconds) return [];
    const old = this.items;
    const spoilt = Math.abs(seconds) > MAX_ADJUSTMENT;
    this.items = old.map(({ time, due = time, ...item }) => ({
      ...(spoilt ? { mark: item.mark, arrival: item.arrival } : item),
      time: time + seconds,
      due: due + seconds,
    }));
    return spoilt ? old : [];
  }
}
