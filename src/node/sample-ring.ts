/** The ring holds 12 s of stereo at 44.1 kHz. Both ends go round it in step, so memory does not grow with the file. */
const SLOTS = 16;
const SLOT_FLOATS = 1 << 16;
/** The shared numbers: how many slots the reader has finished with, and whether it has stopped. */
const [FREED, CLOSED] = [0, 1];
const COUNTERS_BYTES = 16;

/** Samples on their way from one thread to another, in memory that both share. Messages say which slots are full. */
export class SampleRing {
  readonly #counters: Int32Array;
  readonly #floats: Float32Array;

  constructor(readonly memory = new SharedArrayBuffer(COUNTERS_BYTES + 4 * SLOTS * SLOT_FLOATS)) {
    this.#counters = new Int32Array(memory, 0, 2);
    this.#floats = new Float32Array(memory, COUNTERS_BYTES);
  }

  /** The channels of the slot that comes `turn`th, from 0. By default they are as long as fits. */
  slot(turn: number, channelCount: number, length = Infinity): Float32Array[] {
    const room = Math.floor(SLOT_FLOATS / channelCount);
    return Array.from({ length: channelCount }, (_, i) => {
      const start = (turn % SLOTS) * SLOT_FLOATS + i * room;
      return this.#floats.subarray(start, start + Math.min(room, length));
    });
  }

  /** For the writer: blocks until the slot of this turn is free. Gives false if the reader has stopped. */
  waitFor(turn: number): boolean {
    for (;;) {
      const freed = Atomics.load(this.#counters, FREED);
      if (Atomics.load(this.#counters, CLOSED)) return false;
      if (turn - freed < SLOTS) return true;
      Atomics.wait(this.#counters, FREED, freed);
    }
  }

  /** For the reader: gives the oldest slot back. */
  free(): void {
    Atomics.add(this.#counters, FREED, 1);
    Atomics.notify(this.#counters, FREED);
  }

  /** For the reader: tells the writer to stop. */
  close(): void {
    Atomics.store(this.#counters, CLOSED, 1);
    this.free();
  }
}
