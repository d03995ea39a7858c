/** A value that is reached at a time, by a step or along a straight line from the one before. */
interface Point {
  readonly time: number;
  readonly value: number;
  readonly isRamp?: boolean;
}

/** An AudioParam with no sound behind it. Its `value` follows its automation, so that a fade can be read as it goes. */
export class SilentParam {
  readonly #now: () => number;
  /** In order of time. The first is in the past. */
  #points: Point[];

  /** `now` gives the time of its context, in seconds. */
  constructor(value: number, now: () => number) {
    this.#now = now;
    this.#points = [{ time: -Infinity, value }];
  }

  get value(): number {
    const now = this.#now();
    const [last, next] = this.#points.slice(this.#points.findLastIndex(({ time }) => time <= now));
    if (!next?.isRamp || last.time === -Infinity) return last.value;
    return last.value + ((next.value - last.value) * (now - last.time)) / (next.time - last.time);
  }

  set value(value: number) {
    this.setValueAtTime(value, this.#now());
  }

  setValueAtTime(value: number, time: number): this {
    return this.#add({ time, value });
  }

  linearRampToValueAtTime(value: number, time: number): this {
    return this.#add({ time, value, isRamp: true });
  }

  /** It is only used to smooth a step over a few ms, so it counts as that step. */
  setTargetAtTime(value: number, time: number): this {
    return this.#add({ time, value });
  }

  cancelScheduledValues(from: number): this {
    const held = { time: -Infinity, value: this.value };
    const kept = this.#points.filter(({ time }) => time < from && time > -Infinity);
    this.#points = [held, ...kept];
    return this;
  }

  #add(point: Point): this {
    const points = [...this.#points, point].sort((a, b) => a.time - b.time);
    // Of what is past, only the last point still counts.
    this.#points = points.slice(points.findLastIndex(({ time }) => time <= this.#now()));
    return this;
  }
}
