/** Floats left free after each array, so that arrays whose length is a power of two do not compete for the cache. */
const PADDING = 80;

/** An array of floats. It is only an address, so using it costs no more than a pointer does. */
@unmanaged
export class Floats {
  /** All 0. A vector may run a little over the end, into the padding. Nothing is ever freed. */
  static create(length: i32): Floats {
    const floats = changetype<Floats>(heap.alloc(4 * (length + PADDING)));
    // Writing makes the system map the memory now, and not in the middle of the first block of sound.
    floats.clear(length + PADDING);
    return floats;
  }

  @operator('[]')
  get(index: i32): f32 {
    return load<f32>(changetype<usize>(this) + 4 * index);
  }

  @operator('[]=')
  set(index: i32, value: f32): void {
    store<f32>(changetype<usize>(this) + 4 * index, value);
  }

  /** The four floats from `index` on. */
  four(index: i32): v128 {
    return v128.load(changetype<usize>(this) + 4 * index);
  }

  setFour(index: i32, values: v128): void {
    v128.store(changetype<usize>(this) + 4 * index, values);
  }

  /** The four floats from `index` down. */
  fourDown(index: i32): v128 {
    return reversed(this.four(index - 3));
  }

  setFourDown(index: i32, values: v128): void {
    this.setFour(index - 3, reversed(values));
  }

  /** The same floats, counted from `index`. */
  from(index: i32): Floats {
    return changetype<Floats>(changetype<usize>(this) + 4 * index);
  }

  copy(source: Floats, count: i32): void {
    memory.copy(changetype<usize>(this), changetype<usize>(source), 4 * count);
  }

  clear(count: i32): void {
    memory.fill(changetype<usize>(this), 0, 4 * count);
  }

  /** Sets the floats from `start` up to `end`, and up to three more. */
  fillOver(start: i32, end: i32, value: f32): void {
    for (let i = start; i < end; i += 4) this.setFour(i, f32x4.splat(value));
  }
}

/** An array of floats for each channel. */
@unmanaged
export class Channels {
  first: Floats;
  stride: i32;

  constructor(count: i32, length: i32) {
    this.first = Floats.create(count * (length + PADDING));
    this.stride = length + PADDING;
  }

  @operator('[]')
  get(channel: i32): Floats {
    return this.first.from(channel * this.stride);
  }
}

function reversed(values: v128): v128 {
  return f32x4.shuffle(values, values, 3, 2, 1, 0);
}
