import { median } from '../time/median.js';
import type { Clock } from './clock.js';
import { canReadLatency, type OutputContext } from './latency.js';
import { advancesTruly, type Stamp } from './timestamps.js';

/** Readings closer than this (ms) tend to come from the same device callback. */
const MIN_GAP = 8;
/** Readings older than this (ms) may predate a change of device, and their clocks have drifted. */
const MAX_AGE = 2000;
const MAX_READINGS = 15;
/** A reading this far (ms) from the median is jitter, unless `STEP_READINGS` in a row lie on the same side. */
const STEP = 3;
const STEP_READINGS = 3;
/** No real output is slower than this (s); AirPlay takes about two. */
const MAX_LATENCY = 3;
/** Browsers round `performance.now()` to as much as this (ms). */
const TIMER_STEP = 1;
/** The latency (s) that is assumed until the real one may be read. */
const USUAL_LATENCY = 0.05;

/** One look at the context. An origin is the `performance.now()` time that audio time 0 stands for. */
interface ClockReading {
  readonly at: number;
  /** Undefined while the browser gives none. */
  readonly stamp: Stamp | undefined;
  /** The origin by `currentTime`, which jitters by a device buffer and leaves out the latency. */
  readonly counted: number;
  /** The origin by the timestamp. */
  readonly stamped: number;
  /** Whether the timestamp lags too little to include the latency. */
  readonly isShort: boolean;
}

/**
 * Says when each audio time of a context reaches the listener's ears. It raises `step` when the output's timestamps
 * have jumped, because the device changed, restarted or ran dry.
 */
export class OutputClock extends EventTarget implements Clock {
  readonly #context: OutputContext;
  readonly #now: () => number;
  #readings: ClockReading[] = [];
  /** Whether the timestamps have been seen to advance at real speed. Until then `currentTime` is used. */
  #trusted = false;
  /** Whether the timestamps leave out the output latency. */
  #leavesOut = false;
  /** The median origin of the readings, and that of what is heard. */
  #middle = Number.NaN;
  #origin = Number.NaN;
  #heard = -Infinity;
  settled = false;
  readonly adjustment = 0;

  constructor(context: OutputContext, now: () => number = () => performance.now()) {
    super();
    this.#context = context;
    this.#now = now;
  }

  get running(): boolean {
    return this.#context.state === 'running';
  }

  rendered(): number {
    return this.#context.currentTime;
  }

  heard(): number {
    const now = this.#now();
    this.#read(now);
    // What has not been rendered cannot be heard: this is what freezes the beats with the sound.
    this.#heard = Math.max(this.#heard, Math.min((now - this.#origin) / 1000, this.#context.currentTime));
    return this.#heard;
  }

  heardAt(ms: number): number {
    this.#read(this.#now());
    const time = (ms - this.#origin) / 1000;
    return this.running ? time : Math.min(time, this.#context.currentTime);
  }

  #look(at: number, latency: number): ClockReading {
    const currentTime = this.#context.currentTime * 1000;
    const { contextTime = 0, performanceTime = 0 } = this.#context.getOutputTimestamp?.() ?? {};
    const [counted, stamped] = [at - currentTime, performanceTime - contextTime * 1000];
    // Both fields are 0 until the first block has been heard.
    const usable = contextTime > 0 && performanceTime > 0 && stamped - counted < MAX_LATENCY * 1000;
    const stamp = usable ? { currentTime, contextTime: contextTime * 1000, performanceTime } : undefined;
    // Two accounts of the delay that the timestamp includes. Each may come out too long, but not too short.
    const delay = Math.min(stamped - counted, currentTime - (contextTime + (this.#context.baseLatency ?? 0)) * 1000);
    return { at, stamp, counted, stamped, isShort: usable && delay <= latency / 2 + TIMER_STEP };
  }

  #read(now: number): void {
    const context = this.#context;
    const readable = canReadLatency(context);
    if (!this.running) this.#readings = [];
    if (readable && now - (this.#readings.at(-1)?.at ?? -Infinity) < MIN_GAP) return;
    const latency = (readable ? context.outputLatency || 0 : USUAL_LATENCY) * 1000;
    if (readable && this.running) this.#takeIn(this.#look(now, latency), latency);
    else if (!readable || Number.isNaN(this.#origin)) this.#origin = now - context.currentTime * 1000 + latency;
  }

  #takeIn(reading: ClockReading, latency: number): void {
    const { at, stamp } = reading;
    const all = [...this.#readings.filter((each) => at - each.at < MAX_AGE).slice(1 - MAX_READINGS), reading];
    const wasTrusted = this.#trusted;
    this.#trusted ||= !!stamp && all.some((each) => each.stamp && advancesTruly(each.stamp, stamp));
    const byStamps = this.#trusted && !!stamp;
    const originOf = (each: ClockReading): number => (byStamps ? each.stamped : each.counted);
    // 1 for an origin that is over `STEP` later than the median, -1 for one that much earlier, and otherwise 0.
    const sideOf = (origin: number): number => Math.sign(Math.trunc((origin - this.#middle) / STEP));

    let readings = byStamps ? all.filter((each) => each.stamp) : all;
    const latest = readings.slice(-STEP_READINGS);
    const sides = latest.reduce((sum, each) => sum + sideOf(originOf(each)), 0);
    if (Math.abs(sides) === STEP_READINGS) readings = latest;
    // It takes many readings to decide either way, so that one which is near the limit cannot make the clock flip.
    const short = readings.filter(({ isShort }) => isShort).length;
    if (short > readings.length / 3) this.#leavesOut = true;
    else if (!short && readings.length === MAX_READINGS) this.#leavesOut = false;

    const isExact = byStamps && !this.#leavesOut;
    const before = this.#middle;
    this.#readings = readings;
    this.#middle = median(readings.map(originOf));
    this.#origin = this.#middle + (isExact ? 0 : latency);
    // Only exact timestamps tell a jump from jitter. The event is put off, because a player may be reading this clock in
    // the middle of a change, and its listener would start another.
    if (isExact && wasTrusted && sideOf(before)) queueMicrotask(() => this.dispatchEvent(new Event('step')));
    this.settled = readings.length >= STEP_READINGS && !sideOf(originOf(reading));
  }
}

/** The clock of a context. See `OutputClock` for its event. */
export type ContextClock = Clock & Pick<EventTarget, 'addEventListener'>;

/** The clock of each context. A context that only stands in for one is entered here with its own. */
export const clocks = new WeakMap<object, ContextClock>();

/** The one clock of a context, so that everything playing on it agrees. */
export function outputClockOf(context: OutputContext): ContextClock {
  const clock = clocks.get(context) ?? new OutputClock(context);
  clocks.set(context, clock);
  return clock;
}
