import type { Alarm } from '../clock/alarm.js';
import type { Clock } from '../clock/clock.js';
import type { Course } from '../clock/time-view.js';
import { onFirstUse } from '../loading/first-use.js';
import type { Playhead } from '../time/playhead.js';
import { type Arrival, INSTANT } from '../time/segment.js';
import { Agenda, type Pending } from './agenda.js';
import type { CarryOver } from './carry-over.js';
import type { Cue, Tick } from './cue.js';
import { CueSheet } from './cue-sheet.js';
import type { Mark } from './lay-out.js';
import { nextChance, type Planned, plan } from './plan.js';
import { timeToSleep } from './sleep.js';
import { makeTick, resumeTick } from './ticks.js';

/** What a scheduler is given. Its callbacks must not throw, and may call back into it. */
export interface SchedulerOptions {
  /** Real seconds by which `heard` is called after the sound. */
  readonly offset: number;
  /** Seconds before it is rendered that a tick is `scheduled`. */
  readonly lookAhead: number;
  createAlarm(ring: () => void): Alarm;
  /** Called before ticks are delivered, for a player that can only be watched to bring its playhead up to date. */
  look?(): void;
  /** Called ahead of a tick, in time to start a sound with it. */
  scheduled(cue: Cue, tick: Tick): void;
  /** Called as a tick is heard. */
  heard(cue: Cue, tick: Tick): void;
  /** Called as the wrap of a loop, a seek that waited, or the end is heard. */
  arrived(arrival: Arrival, time: number): void;
  /** The cues ask for more than any page could run. */
  flooded(error: Error): void;
}

/** The rendered time moves in steps of a device buffer; planning this much (s) further saves waking twice. */
const SLACK = 0.005;
/** However negative the offset, a tick is scheduled at least this long (s) before it is delivered. */
const LEAST_WARNING = 0.02;
/** The most ticks a second, of all cues together. */
const MAX_TICKS = 100_000;

const carryOver = onFirstUse(() => import('./carry-over.js'));

/** Turns cues and a playhead into calls: one ahead of each tick and one as it is heard, each exactly once. */
export class Scheduler {
  readonly #options: SchedulerOptions;
  readonly #alarm: Alarm;
  /** The sheet that ticks are planned from, and the latest, which differs only while `carryOver` is being fetched. */
  #sheet: CueSheet;
  #latest: CueSheet;
  /** What the ticks are read from. Undefined before there is a player, and after disposal. */
  course: (Course & { readonly clock: Clock }) | undefined;
  /** The time up to which ticks have been delivered. */
  delivered = -Infinity;
  #offset: number;
  /** The clock's adjustment, as of the times that are kept here. */
  #adjustment = 0;
  #carryOver: CarryOver | undefined;
  readonly #agenda = new Agenda();
  /** Ticks that have been called for with a `lead`, and then put off by a pause or a change of rate. They are not called twice. */
  #postponed: Pending[] = [];
  /** The time up to which planning has got. */
  #planned = Infinity;
  readonly #removed = new WeakSet<Cue>();
  #running = false;
  /** Whether something has changed since the last run began. */
  #hasChanged = false;

  constructor(sheet: CueSheet, options: SchedulerOptions) {
    this.#sheet = this.#latest = sheet;
    this.#options = options;
    this.#offset = options.offset;
    this.#alarm = options.createAlarm(() => this.#run());
  }

  get sheet(): CueSheet {
    return this.#latest;
  }

  set sheet(sheet: CueSheet) {
    this.#latest = sheet;
    this.#takeUpSheet();
  }

  /** Switches to the latest cue sheet, from the first moment that has not been rendered. Earlier ticks stay as planned. */
  #takeUpSheet(): void {
    const { course } = this;
    const old = this.#sheet;
    const sheet = this.#latest;
    const from = Math.max(course?.clock.rendered() ?? -Infinity, this.reached());
    const start = from - INSTANT / 2;
    const [run] = course?.playhead.runs(start, from) ?? [];
    if (!run) this.#carryOver = undefined;
    // Only a new grid in mid-play needs `CarryOver`. While its code is on its way, the old sheet stays in use.
    const carrying = run && sheet.layout.grid !== old.layout.grid ? carryOver(() => this.#takeUpSheet()) : null;
    if (carrying === undefined || sheet === old) return;
    this.#planUpTo(from);
    this.#sheet = sheet;
    if (!course) return;
    if (carrying) {
      this.#carryOver = new carrying.CarryOver(old, sheet, course.playhead, start, run.from, this.#carryOver);
      this.#carryOver.addOwed(this.#agenda, from);
    }
    this.follow(course.clock, course.playhead, from);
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
    const seconds = clock.adjustment - this.#adjustment;
    const outdated = this.#agenda.shift(seconds);
    this.#adjustment = clock.adjustment;
    this.#planned = this.course ? this.#planned + seconds : start;
    this.delivered += seconds;
    this.#carryOver?.shift(seconds);
    this.course = { clock, playhead, offset: this.#offset };
    const moved = [...outdated, ...this.#agenda.replace(start, this.#plan(this.#sheet, start, this.#planned))];
    this.#postponed = [...this.#postponed, ...moved.filter(({ mark, tick }) => tick && mark?.cue.lead)];
    this.#cancel(moved.filter(({ mark }) => !mark?.cue.lead));
  }

  /** Cancels the postponed ticks. Call it after a seek, a stop or a loop, when playback may never get to them. */
  reroute(): void {
    this.#cancel(this.#postponed.splice(0));
  }

  /** Adds a cue, whose ticks are due from the time `from` on. */
  add(cue: Cue, from = this.reached()): void {
    this.#planUpTo(from);
    for (const sheet of new Set([this.#sheet, this.#latest])) sheet.add(cue);
    const alone = new CueSheet([cue], this.#sheet.layout);
    for (const item of this.#plan(alone, from, this.#planned)) if (item.mark) this.#agenda.insert(item);
    this.wake();
  }

  remove(cue: Cue): void {
    for (const sheet of [this.#sheet, this.#latest]) sheet.remove(cue);
    this.#removed.add(cue);
    this.#cancel([
      ...this.#agenda.take(({ mark }) => mark?.cue === cue),
      ...this.#postponed.filter(({ mark }) => mark?.cue === cue),
    ]);
  }

  /** Looks at the clock again, once the caller has finished. */
  wake(): void {
    if (this.#hasChanged) return;
    this.#hasChanged = true;
    if (this.#alarm.soon) this.#alarm.soon();
    // A callback that changes something each time must let the page run in between, so it waits for the alarm.
    else if (!this.#running) queueMicrotask(() => this.#run());
  }

  dispose(): void {
    this.course = undefined;
    this.#alarm.dispose();
    this.#cancel([...this.#agenda.take(() => true), ...this.#postponed]);
  }

  /** Aborts the signals of ticks. Call it last, since abort listeners run at once and may call back in. */
  #cancel(items: Pending[]): void {
    this.wake();
    for (const item of items) item.cancel?.abort();
  }

  /**
   * The audio time up to which ticks are scheduled, or with a `lead`, planned. It is normally `lookAhead` past what has
   * been rendered, but a negative offset can put the calls further ahead than that.
   */
  #horizon(clock: Clock, lead = 0): number {
    return Math.max(clock.rendered() + this.#options.lookAhead, this.reached() + lead + LEAST_WARNING) + SLACK;
  }

  #planUpTo(time: number): void {
    const most = this.#agenda.items.length + MAX_TICKS * (1 + time - this.#planned);
    for (const item of this.#plan(this.#sheet, this.#planned, time)) {
      if (this.#agenda.items.push(item) < most) continue;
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
      if (!this.#carryOver?.repeats(item, playhead)) yield item;
    }
  }

  /** Does all that is due: plans ahead, calls back for what is heard, schedules what is near, and sets the alarm again. */
  #run(): void {
    this.#running = true;
    this.#options.look?.();
    const clock = this.course?.clock;
    this.#hasChanged = false;
    this.#running = !!clock;
    if (!clock) return;
    if (clock.running) this.#planUpTo(this.#horizon(clock, this.#sheet.lead));
    this.#deliver();
    const waits = clock.running ? this.#scheduleDue(clock) : [];
    if (this.course) this.#sleep(this.course, ...waits);
    this.#running = this.#hasChanged = false;
  }

  /** Schedules the ticks whose time for that has come. Returns the seconds until the next with a `lead`, and the next without. */
  #scheduleDue(clock: Clock): number[] {
    const reached = this.reached();
    const horizon = this.#horizon(clock);
    let toLead = Infinity;
    let toSchedule = Infinity;
    for (const item of this.#agenda.items) {
      if (this.#hasChanged) break;
      const lead = item.mark?.cue.lead;
      const wait = lead ? item.time - lead - reached : item.time - horizon;
      if (wait <= 0) this.#schedule(item);
      else if (item.tick) continue;
      else if (lead) toLead = Math.min(toLead, wait);
      else toSchedule = Math.min(toSchedule, wait);
    }
    return [toLead, toSchedule];
  }

  /** Makes the tick and calls `scheduled`, the first time only. */
  #schedule(item: Pending): Tick | undefined {
    const { mark, time } = item;
    if (!mark || item.tick || !this.#wants(mark)) return item.tick;
    const resumed = resumeTick(item, mark, this.#postponed);
    if (resumed) return resumed;
    const { cue } = mark;
    const tick = makeTick(item, mark, this.#sheet.layout.grid, cue.lead ? this.#msSince(time - cue.lead) : 0);
    this.#options.scheduled(cue, tick);
    return tick;
  }

  /** How many ms ago a call for this audio time was due, to the microsecond. */
  #msSince(time: number): number {
    return Math.round((this.reached() - time) * 1e6) / 1000;
  }

  #wants(mark: Mark): boolean {
    return !!this.course && !this.#removed.has(mark.cue);
  }

  #deliver(): void {
    const reached = this.reached();
    this.delivered = reached;
    for (const [item, skipped] of this.#agenda.takeDue(reached)) {
      const { mark, arrival, time } = item;
      if (arrival && this.course) this.#options.arrived(arrival, time);
      const tick = this.#schedule(item);
      if (!tick || !mark || mark.cue.lead || !this.#wants(mark)) continue;
      tick.late = this.#msSince(time);
      tick.skipped = skipped;
      this.#options.heard(mark.cue, tick);
    }
  }

  /** Sets the alarm for the next thing to do. */
  #sleep({ clock, playhead }: { clock: Clock; playhead: Playhead }, toLead = Infinity, toSchedule = Infinity): void {
    const { items } = this.#agenda;
    const [next] = items;
    // A frozen clock still gives out what it had rendered, and no more.
    const canHear = next && (clock.running || next.time < clock.rendered());
    const toCall = Math.min(canHear ? (next.due ?? next.time) - this.reached() : Infinity, toLead) * 1000;
    const toPlan = clock.running
      ? nextChance(this.#sheet, playhead, this.#planned) - this.#horizon(clock, this.#sheet.lead)
      : Infinity;
    const toPrepare = (Math.max(Math.min(toPlan, toSchedule), 0) + SLACK) * 1000;
    // A change that a callback has made is taken up as soon as the page has had a turn.
    const wait = timeToSleep(toCall, this.#hasChanged ? 1 : toPrepare, !clock.settled && !!next);
    // An exact alarm costs CPU, so it is asked for only when a callback is what wakes it.
    this.#alarm.set(wait, wait === toCall && items.some(({ mark }) => mark?.cue.onBeat ?? mark?.cue.lead));
  }
}
