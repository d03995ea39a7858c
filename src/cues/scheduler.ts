import { type Alarm, LOOSENESS } from '../clock/alarm.js';
import type { Clock } from '../clock/clock.js';
import type { Course } from '../clock/time-view.js';
import { momentAt } from '../time/beat-grid.js';
import type { Playhead } from '../time/playhead.js';
import { countWhile, EPSILON } from '../time/search.js';
import { type Arrival, INSTANT } from '../time/segment.js';
import { CarryOver } from './carry-over.js';
import type { Cue, Tick } from './cue.js';
import { CueSheet } from './cue-sheet.js';
import type { Mark } from './lay-out.js';
import { nextChance, type Planned, plan } from './plan.js';

/** What a scheduler is given. Its callbacks must not throw, and may call back into it. */
export interface SchedulerOptions {
  /** Real seconds by which `heard` is called after the sound. */
  readonly offset: number;
  /** Seconds before it is rendered that a tick is `scheduled`. */
  readonly lookAhead: number;
  createAlarm(ring: () => void): Alarm;
  /** Called before ticks are delivered, for a player that can only be watched to bring its playhead up to date. */
  look?(): void;
  scheduled(cue: Cue, tick: Tick): void;
  heard(cue: Cue, tick: Tick): void;
  arrived(arrival: Arrival, time: number): void;
  /** The cues ask for more than any page could run. */
  flooded(error: Error): void;
}

interface Pending extends Planned {
  tick?: Tick;
  cancel?: AbortController;
}

/** The rendered time moves in steps of a device buffer; planning this much (s) further saves waking twice. */
const SLACK = 0.005;
/** The wait (ms) between looks at a clock that has not settled. */
const UNSETTLED_WAIT = 12;
/** The most ticks a second, of all cues together. */
const MAX_TICKS = 100_000;
/** A tick that has been scheduled keeps its `audioTime` through an adjustment of the clock up to this (s). */
const MAX_ADJUSTMENT = 0.01;
/** The longest wait (ms) while anything is still to come. */
const MAX_WAIT = 1000;

function isSameTick({ mark: a }: Planned, { mark: b }: Planned): boolean {
  return !!a && !!b && a.cue === b.cue && a.index === b.index && Math.abs(a.position - b.position) < EPSILON;
}

/** Turns cues and a playhead into calls: one ahead of each tick and one as it is heard, each exactly once. */
export class Scheduler {
  readonly #options: SchedulerOptions;
  readonly #alarm: Alarm;
  #sheet: CueSheet;
  /** What the ticks are read from. Undefined before there is a player, and after disposal. */
  course: (Course & { readonly clock: Clock }) | undefined;
  /** The time up to which ticks have been delivered. */
  delivered = -Infinity;
  #offset: number;
  /** The clock's adjustment, as of the times that are kept here. */
  #adjustment = 0;
  #carryOver: CarryOver | undefined;
  /** Planned and not yet heard, in order of time. */
  #pending: Pending[] = [];
  /** The time up to which planning has got. */
  #planned = Infinity;
  readonly #removed = new WeakSet<Cue>();
  #running = false;
  /** Whether something has changed since the last run began. */
  #stirred = false;

  constructor(sheet: CueSheet, options: SchedulerOptions) {
    this.#sheet = sheet;
    this.#options = options;
    this.#offset = options.offset;
    this.#alarm = options.createAlarm(() => this.#run());
  }

  get sheet(): CueSheet {
    return this.#sheet;
  }

  /** Ticks that are already rendered keep their places, and one that the new sheet moves across them still comes once. */
  set sheet(sheet: CueSheet) {
    const { course } = this;
    const from = Math.max(course?.clock.rendered() ?? -Infinity, this.reached());
    const old = this.#sheet;
    this.#planUpTo(from);
    this.#sheet = sheet;
    if (!course) return;
    const { clock, playhead } = course;
    const [run] = playhead.runs(from - INSTANT / 2, from);
    this.#carryOver = run && new CarryOver(old, sheet, playhead, from - INSTANT / 2, run.from, this.#carryOver);
    // Just ahead of what is planned anew, so that they stay.
    for (const mark of this.#carryOver?.owed ?? []) this.#insert({ time: from - INSTANT, mark });
    this.follow(clock, playhead, from);
  }

  /** Real seconds by which `heard` is called after the sound. */
  get offset(): number {
    return this.#offset;
  }

  set offset(offset: number) {
    this.#offset = offset;
    this.course &&= { ...this.course, offset };
    this.wake();
  }

  /** The time up to which calls have been due. A playhead must not change before it. */
  reached(): number {
    return Math.max((this.course?.clock.heard() ?? -Infinity) - this.#offset, this.delivered);
  }

  /**
   * Takes up a playhead that differs from the last from the time `from` on. Earlier ticks are still delivered.
   * Of the later ones, those that the change moves or removes are cancelled.
   */
  follow(clock: Clock, playhead: Playhead, from: number): void {
    const start = from - INSTANT / 2;
    const outdated = this.#shift(clock.adjustment - this.#adjustment);
    this.#adjustment = clock.adjustment;
    if (!this.course) this.#planned = start;
    this.course = { clock, playhead, offset: this.#offset };
    const old = this.#take(({ time, due = time }) => due >= start);
    const kept = new Set<Pending>();
    let first = 0;
    for (const item of this.#plan(this.#sheet, start, this.#planned)) {
      while (old[first]?.time < item.time - INSTANT) first++;
      let same = first;
      while (old[same]?.time < item.time + INSTANT && !isSameTick(old[same], item)) same++;
      const survivor = old[same]?.time < item.time + INSTANT ? old[same] : item;
      kept.add(survivor);
      this.#pending.push(survivor);
    }
    this.#cancel([...outdated, ...old.filter((item) => !kept.has(item))]);
  }

  add(cue: Cue): void {
    const from = this.reached();
    this.#planUpTo(from);
    this.#sheet.add(cue);
    const alone = new CueSheet([cue], this.#sheet.layout);
    for (const item of this.#plan(alone, from, this.#planned)) if (item.mark) this.#insert(item);
    this.wake();
  }

  remove(cue: Cue): void {
    this.#sheet.remove(cue);
    this.#removed.add(cue);
    this.#cancel(this.#take(({ mark }) => mark?.cue === cue));
  }

  /** Looks at the clock again, once the caller has finished. */
  wake(): void {
    if (this.#stirred) return;
    this.#stirred = true;
    // A callback that changes something each time must let the page run in between, so it waits for the alarm.
    if (!this.#running) queueMicrotask(() => this.#run());
  }

  dispose(): void {
    this.course = undefined;
    this.#alarm.dispose();
    this.#cancel(this.#take(() => true));
  }

  #insert(item: Pending): void {
    const place = countWhile(this.#pending.length, (i) => this.#pending[i].time <= item.time);
    this.#pending.splice(place, 0, item);
  }

  /** Takes in an adjustment of the clock. Returns the ticks whose `audioTime` it spoils, which are scheduled anew. */
  #shift(seconds: number): Pending[] {
    const old = this.#pending;
    if (!seconds) return [];
    const spoilt = Math.abs(seconds) > MAX_ADJUSTMENT;
    this.#pending = old.map(({ time, due = time, ...item }) => ({
      ...(spoilt ? { mark: item.mark, arrival: item.arrival } : item),
      time: time + seconds,
      due: due + seconds,
    }));
    this.#planned += seconds;
    this.delivered += seconds;
    this.#carryOver?.shift(seconds);
    return spoilt ? old : [];
  }

  #take(test: (item: Pending) => boolean): Pending[] {
    const taken = this.#pending.filter(test);
    this.#pending = this.#pending.filter((item) => !test(item));
    return taken;
  }

  /** Call it last: abort listeners run at once, and may call back. */
  #cancel(items: Pending[]): void {
    this.wake();
    for (const item of items) item.cancel?.abort();
  }

  /** How far ahead to plan. A negative offset can put the calls ahead of the sound's making. */
  #horizon(clock: Clock): number {
    return Math.max(clock.rendered() + this.#options.lookAhead, this.reached() + 4 * SLACK) + SLACK;
  }

  #planUpTo(time: number): void {
    const most = this.#pending.length + MAX_TICKS * (1 + time - this.#planned);
    for (const item of this.#plan(this.#sheet, this.#planned, time)) {
      if (this.#pending.push(item) < most) continue;
      this.#options.flooded(
        new RangeError(`The cues tick over ${MAX_TICKS} times a second; set a longer interval or a duration`),
      );
      return;
    }
    this.#planned = Math.max(this.#planned, time);
  }

  *#plan(sheet: CueSheet, from: number, to: number): Generator<Planned, void> {
    const playhead = this.course?.playhead;
    if (!playhead || from >= to) return;
    for (const item of plan(sheet, playhead, from, to)) {
      if (!item.mark || !this.#carryOver?.repeats(item.mark, playhead, item.due ?? item.time)) yield item;
    }
  }

  #run(): void {
    this.#running = true;
    this.#options.look?.();
    const clock = this.course?.clock;
    this.#stirred = false;
    this.#running = !!clock;
    if (!clock) return;
    if (clock.running) this.#planUpTo(this.#horizon(clock));
    this.#deliver();
    for (let i = 0; i < this.#pending.length && clock.running && !this.#stirred; i++) this.#announce(this.#pending[i]);
    if (this.course) this.#sleep(this.course);
    this.#running = this.#stirred = false;
  }

  /** Makes the tick and calls `scheduled`, the first time only. */
  #announce(item: Pending): Tick | undefined {
    const { mark, time } = item;
    if (!mark || item.tick || !this.#wants(mark)) return item.tick;
    const { position, beat, bar, beatInBar } = momentAt(this.#sheet.layout.grid, mark.position);
    const audioTime = Math.max(0, time);
    item.cancel = new AbortController();
    const { signal } = item.cancel;
    item.tick = { position, index: mark.index, beat, bar, beatInBar, audioTime, late: 0, skipped: 0, signal };
    this.#options.scheduled(mark.cue, item.tick);
    return item.tick;
  }

  #wants(mark: Mark): boolean {
    return !!this.course && !this.#removed.has(mark.cue);
  }

  #deliver(): void {
    const reached = this.reached();
    this.delivered = reached;
    const waiting = this.#pending.findIndex(({ time, due = time }) => due > reached);
    const due = this.#pending.splice(0, waiting < 0 ? Infinity : waiting);
    const missed = new Map<Cue, { latest: Pending; count: number }>();
    for (const latest of due) {
      const cue = latest.mark?.cue;
      if (cue && !cue.catchUp) missed.set(cue, { latest, count: (missed.get(cue)?.count ?? -1) + 1 });
    }
    for (const item of due) {
      const { mark, arrival, time } = item;
      if (arrival && this.course) this.#options.arrived(arrival, time);
      const { latest, count } = (mark && missed.get(mark.cue)) ?? { latest: item, count: 0 };
      const tick = latest === item && this.#announce(item);
      if (!tick || !mark || !this.#wants(mark)) continue;
      tick.late = (this.reached() - time) * 1000;
      tick.skipped = count;
      this.#options.heard(mark.cue, tick);
    }
  }

  /** Sets the alarm for the next thing to do. */
  #sleep({ clock, playhead }: { clock: Clock; playhead: Playhead }): void {
    const [next] = this.#pending;
    // A frozen clock still gives out what it had rendered, and no more.
    const toHear =
      next && (clock.running || next.time < clock.rendered())
        ? ((next.due ?? next.time) - this.reached()) * 1000
        : Infinity;
    const toPlan = clock.running ? nextChance(this.#sheet, playhead, this.#planned) - this.#horizon(clock) : Infinity;
    let wait = Math.min(toHear, (Math.max(toPlan, 0) + SLACK) * 1000, this.#stirred ? 1 : Infinity);
    if (wait < Infinity) wait = Math.min(wait, !clock.settled && next ? UNSETTLED_WAIT : MAX_WAIT);
    if (toHear < wait + LOOSENESS) wait = toHear;
    this.#alarm.set(wait, wait === toHear && this.#pending.some(({ mark }) => mark?.cue.onBeat));
  }
}
