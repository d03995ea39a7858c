// The streams put the highest bit first, and WebAssembly loads the lowest byte first. So bytes are stored backwards,
// and one load then gives the next bits in their order.

/** A frame is under 3 KB, and a damaged one cannot lead a reader more than 3 KB past its end. */
const CAPACITY = 8192;

export class Bits {
  /** The address of a load whose highest byte is the first one stored. */
  origin: usize = heap.alloc(CAPACITY) + CAPACITY - 8;
  /** Bytes stored. */
  size: i32 = 0;
  /** The next bit to read. */
  position: i32 = 0;

  /** Drops all but the last `count` bytes. */
  keep(count: i32): void {
    const kept = min(count, this.size);
    memory.copy(this.origin + 8 - kept, this.origin + 8 - this.size, kept);
    this.size = kept;
    this.position = 0;
  }

  append(source: usize, count: i32): void {
    const first = this.origin + 7 - this.size;
    for (let i = 0; i < count; i++) store<u8>(first - i, load<u8>(source + i));
    this.size += count;
  }

  /** A number of 0 to 31 bits. */
  read(count: i32): i32 {
    const bits = peek(this.origin, this.position);
    this.position += count;
    return i32((bits >> 32) >> (32 - count));
  }
}

/** At least 57 bits from `position`, the first of them highest. */
export function peek(origin: usize, position: i32): u64 {
  return load<u64>(origin - (position >> 3)) << (position & 7);
}
