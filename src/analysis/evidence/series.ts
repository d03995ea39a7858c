/** A typed array that grows. */
export class Series<Values extends Float32Array | Uint8Array> {
  readonly #Type: new (
    length: number,
  ) => Values;
  #values: Values;
  #length = 0;

  constructor(Type: new (length: number) => Values) {
    this.#Type = Type;
    this.#values = new Type(4096);
  }

  /** Adds `count` zeros, and gives a view of them to fill in. */
  extend(count: number): Values {
    if (this.#length + count > this.#values.length) {
      const larger = new this.#Type(2 * (this.#length + count));
      larger.set(this.#values);
      this.#values = larger;
    }
    this.#length += count;
    return this.#values.subarray(this.#length - count, this.#length) as Values;
  }

  add(value: number): void {
    if (this.#length < this.#values.length) this.#values[this.#length++] = value;
    else this.extend(1)[0] = value;
  }

  /** A view of the values so far. */
  get values(): Values {
    return this.#values.subarray(0, this.#length) as Values;
  }
}
