/** A list of floats that grows. */
export class Series {
  #values = new Float32Array(4096);
  #length = 0;

  push(value: number): void {
    if (this.#length === this.#values.length) {
      const larger = new Float32Array(2 * this.#length);
      larger.set(this.#values);
      this.#values = larger;
    }
    this.#values[this.#length++] = value;
  }

  /** A view of the values so far. */
  get values(): Float32Array {
    return this.#values.subarray(0, this.#length);
  }
}
