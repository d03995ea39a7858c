import { checkKeys } from '../check/keys.js';
import { checkNumber } from '../check/values.js';
import type { Advanceable } from '../configure/configure.js';
import { checkTempo } from '../time/tempo.js';
import { Engine } from './engine.js';

/** Options of `ManualClock`. */
export interface ManualClockOptions {
  /** What `tempo: 'auto'` finds in a song that has no stored `analysis`. Without it, such a song raises `error`. */
  tempo?: number;
}

/**
 * Time that moves only when it is told to, for tests and for rendering frame by frame.
 *
 * @example
 * const clock = new ManualClock();
 * configure({ clock });
 * const sync = new AudioSync('song.mp3', { tempo: 120 }, true);
 * await clock.advance(2000);
 */
export class ManualClock implements Advanceable {
  /** @internal */
  readonly engine: Engine;
  /** The ms that it has been advanced by. They are added up in two parts, so that an hour of frames loses nothing. */
  #whole = 0;
  #fraction = 0;
  #running: Promise<unknown> = Promise.resolve();

  constructor(options: ManualClockOptions = {}) {
    checkKeys('ManualClock', options, ['tempo']);
    this.engine = new Engine(options.tempo === undefined ? undefined : checkTempo('tempo', options.tempo));
  }

  /** The ms that it has been advanced by in all. */
  get elapsed(): number {
    return this.#whole + this.#fraction;
  }

  /**
   * Moves time on, and delivers every tick up to the new time, that one included, in order. `advance(0)` delivers what
   * a start or a seek has made due. A call that is made before the last has finished waits for it.
   *
   * @throws Rejects if `ms` is negative, or if callbacks keep causing more at one instant, so that time cannot move.
   */
  async advance(ms: number): Promise<void> {
    const total = this.#fraction + checkNumber('ms', ms, 0);
    this.#whole += Math.floor(total);
    this.#fraction = total % 1;
    const seconds = this.elapsed / 1000;
    const run = this.#running.then(() => this.engine.runTo(seconds));
    this.#running = run.catch(() => {});
    return run;
  }
}
