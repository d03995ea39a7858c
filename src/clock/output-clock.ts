import { median } from '../time/median.js';
import type { Clock } from './clock.js';
import { canReadLatency, type OutputContext } from './latency.js';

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
/** Stands in (s) for the moment before the latency may be read. */
const USUAL_LATENCY = 0.05;

/**
 * Says when each audio time of a context reaches the listener's ears. It raises `step` when the output's timestamps
 * have jumped, because the device changed, restarted or ran dry.
 */
export class OutputClock extends EventTarget implements Clock {
  readonly #context: OutputContext;
  readonly #now: () => number;
  /** When each was taken, and the `performance.now()` at which it says that audio time 0 was heard. */
  #readings: { at: number; origin: number }[] = [];
  #origin = Number.NaN;
  #heard = -Infinity;
  settled = false;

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
    const heard = this.heard();
    const time = (ms - this.#origin) / 1000;
    return this.running ? time : Math.min(time, heard);
  }

  audioTimeOf(time: number): number {
    return time;
  }

  /** One estimate of the origin, from whichever of the browser's two accounts is plausible. */
  #estimate(now: number): { origin: number; stamped: boolean } {
    const { currentTime, outputLatency = 0 } = this.#context;
    const { contextTime = 0, performanceTime = 0 } = this.#context.getOutputTimestamp?.() ?? {};
    const origin = performanceTime - contextTime * 1000;
    const latency = currentTime - (now - origin) / 1000;
    // Chromium's timestamp includes the device's delay. Firefox's cancels it out, older Safari's is nonsense,
    // and all are 0 before the first block.
    const stamped = performanceTime > 0 && latency >= outputLatency / 2 - 0.005 && latency < MAX_LATENCY;
    return { origin: stamped ? origin : now - (currentTime - outputLatency) * 1000, stamped };
  }

  #read(now: number): void {
    const readable = canReadLatency(this.#context);
    if (!this.running) this.#readings = [];
    if (!readable) this.#origin = now - (this.#context.currentTime - USUAL_LATENCY) * 1000;
    else if (!this.running && Number.isNaN(this.#origin)) this.#origin = this.#estimate(now).origin;
    if (!readable || !this.running) return;
    if (now - (this.#readings.at(-1)?.at ?? -Infinity) < MIN_GAP) return;
    let readings = this.#readings.filter(({ at }) => now - at < MAX_AGE).slice(1 - MAX_READINGS);
    const { origin, stamped } = this.#estimate(now);
    readings.push({ at: now, origin });
    const sideOf = ({ origin }: { origin: number }): number => Math.sign(Math.trunc((origin - this.#origin) / STEP));
    const latest = readings.slice(-STEP_READINGS);
    if (Math.abs(latest.reduce((sum, reading) => sum + sideOf(reading), 0)) === STEP_READINGS) readings = latest;
    this.#readings = readings;
    const before = { origin: this.#origin };
    this.#origin = median(readings.map(({ origin }) => origin));
    // Without timestamps, readings jitter by a device buffer. Listeners wait, since whoever is reading may be mid-change.
    if (stamped && sideOf(before)) queueMicrotask(() => this.dispatchEvent(new Event('step')));
    this.settled = readings.length >= STEP_READINGS && !sideOf(readings[readings.length - 1]);
  }
}

const clocks = new WeakMap<OutputContext, OutputClock>();

/** The one clock of a context, so that everything playing on it agrees. */
export function outputClockOf(context: OutputContext): OutputClock {
  const clock = clocks.get(context) ?? new OutputClock(context);
  clocks.set(context, clock);
  return clock;
}
