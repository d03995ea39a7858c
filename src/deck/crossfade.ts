import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { AudioSync } from '../sync/audio-sync.js';
import { type Length, parseTiming, type Timing } from '../time/notation.js';
import { Deck } from './deck.js';
import { Fader } from './fader.js';
import { pulseOf } from './leader.js';
import { beatsIn, playingRateOn, type Quantum, spanAt } from './motion/pulse.js';
import { timeOfSyncPoint } from './motion/sync-point.js';

/** Options of `crossfade`. */
export interface CrossfadeOptions {
  /** A note length at the outgoing song's tempo and rate, or real ms. Default `'4/4'`. */
  duration?: Timing;
  /** It starts at the next one of these in the outgoing song. Default `'bar'`. */
  at?: Quantum | 'now';
}

/** When a crossfade starts and ends, as audio times. Until it starts they are kept up to date, and are Infinity while it is held. */
export interface CrossfadeTimes {
  start: number;
  end: number;
}

/** Enough warning (s) for a deck to start on time. A crossfade that is nearer than this can no longer be moved. */
const LEAD = 0.08;
/** Audio times (s) this close are the same. The playhead of a followed player wanders by less. */
const SAME = 1e-4;

/** The crossfade that each song is waiting for, on either side of it. */
const waiting = new WeakMap<AudioSync, Crossfade>();

/** A crossfade, from the call until it starts. It waits for a place in the outgoing song, and not for a time. */
class Crossfade {
  readonly times: CrossfadeTimes = { start: Infinity, end: Infinity };
  readonly #from: AudioSync;
  readonly #to: AudioSync;
  readonly #length: Length;
  /** In beats. 0 if it does not wait. */
  readonly #quantum: number;
  /** Whether the incoming song is to be started. */
  readonly #startsIt: boolean;
  readonly #cancels: (() => void)[];
  /** Whether the fades and the start are set for `times`. */
  #isSet = false;

  constructor(from: AudioSync, to: AudioSync, length: Length, quantum: number) {
    [this.#from, this.#to, this.#length] = [from, to, length];
    const pulse = pulseOf(from);
    // With a song that is not playing, there is no beat to wait for.
    const willPlay = pulse && (from.state === 'playing' || playingRateOn(spanAt(pulse.playhead, this.#soonest)) > 0);
    this.#quantum = willPlay ? quantum : 0;
    this.#startsIt = to.state !== 'playing';
    const update = (): void => {
      // A sync is empty for a moment when `init` replaces its song.
      const isGone = [from, to].some(({ state }) => ['empty', 'failed', 'disposed'].includes(state));
      const isHalted = this.#isSet && (to.stopped || to.state === 'paused');
      if (isGone || isHalted) this.callOff();
      else this.#update();
    };
    this.#cancels = [from, to].flatMap((sync) => [sync.on('change', update), sync.on('stop', () => this.callOff())]);
    for (const sync of [from, to]) waiting.set(sync, this);
    this.#plan();
  }

  /** Drops it if it has not begun, and leaves both songs as they were. */
  callOff(): void {
    if (!this.#hasBegun) {
      this.#withdraw();
      Object.assign(this.times, { start: Infinity, end: Infinity });
    }
    this.#stopWatching();
  }

  get #soonest(): number {
    return this.#from.output.context.currentTime + LEAD;
  }

  get #hasBegun(): boolean {
    return this.#isSet && this.times.start <= this.#from.output.context.currentTime;
  }

  #update(): void {
    if (this.#hasBegun) this.#stopWatching();
    else if (!this.#isSet) this.#plan();
    else if (this.#quantum) this.#followLine();
  }

  /** Moves the fade to wherever its line has got to. */
  #followLine(): void {
    // The same line is looked for, though by now it may be too near to be planned for afresh.
    const start = this.#startFrom(Math.min(this.#soonest, this.times.start - SAME));
    const isTooNear = this.times.start < this.#soonest && start < Infinity;
    if (!isTooNear && Math.abs(start - this.times.start) > SAME) this.#plan();
    else if (Math.abs(this.#endAfter(this.times.start) - this.times.end) > SAME) this.#setFades(this.times.start);
  }

  #startFrom(after: number): number {
    const pulse = pulseOf(this.#from);
    return pulse && this.#quantum ? timeOfSyncPoint(pulse, after, { quantum: this.#quantum, phase: 0 }) : after;
  }

  #endAfter(start: number): number {
    const pulse = pulseOf(this.#from);
    if (typeof this.#length === 'number') return start + this.#length / 1000;
    if (!pulse || start === Infinity) return start;
    const position = pulse.playhead.positionAt(start);
    return start + (pulse.grid.after(position, this.#length) - position) / pulse.rate / 1000;
  }

  #plan(): void {
    const start = this.#startFrom(this.#soonest);
    // A song that is not there yet cannot take over, so the other plays on until it is.
    if (start === Infinity || this.#to.state === 'loading') {
      this.#withdraw();
      Object.assign(this.times, { start, end: this.#endAfter(start) });
      return;
    }
    if (this.#startsIt) this.#to.playAt(start);
    this.#setFades(start);
  }

  #setFades(start: number): void {
    const [from, to] = [this.#from, this.#to];
    Object.assign(this.times, { start, end: this.#endAfter(start) });
    this.#isSet = true;
    // The next song on the outgoing deck must not drag the one on air to its own tempo.
    const letGo = (): unknown => to instanceof Deck && to.leader === from && to.unfollow();
    Fader.of(from).fadeOut(this.times, letGo);
    Fader.of(to).fadeIn(this.times, this.#startsIt);
  }

  #withdraw(): void {
    if (!this.#isSet) return;
    this.#isSet = false;
    if (this.#startsIt && !this.#to.stopped) this.#to.pause();
    for (const sync of [this.#from, this.#to]) Fader.of(sync).withdraw();
  }

  #stopWatching(): void {
    for (const cancel of this.#cancels) cancel();
    for (const sync of [this.#from, this.#to]) if (waiting.get(sync) === this) waiting.delete(sync);
  }
}

/**
 * Fades from one song to another at equal power, starting on the beat. `to` is started then if it is not playing.
 * It sets the gain of each one's `output`, and leaves `from` running, silent, until that is stopped or given another song.
 *
 * @example
 * b.follow(a, { quantum: 'bar' });
 * crossfade(a, b, { duration: '32/4' });
 * @throws Error if `duration` is a note length, and `from` is not loaded or has no grid.
 */
export function crossfade(from: AudioSync, to: AudioSync, options: CrossfadeOptions = {}): CrossfadeTimes {
  for (const sync of [from, to]) {
    if (!(sync instanceof AudioSync) || from === to)
      throw invalid('Each side of a crossfade', 'a Deck or AudioSync of its own', sync);
  }
  checkKeys('crossfade()', options, ['duration', 'at']);
  const { duration = '4/4', at = 'bar' } = options;
  const length = parseTiming('duration', duration);
  const quantum = at === 'now' ? 0 : beatsIn(at, from.grid);
  if (typeof length === 'object' && !pulseOf(from)) {
    throw new Error(
      'A crossfade in note lengths needs the outgoing song loaded and with a grid; wait for ready, or give ms',
    );
  }
  if (to.state === 'disposed' || to.state === 'failed') {
    throw new Error(
      `The incoming song of a crossfade cannot play, since its state is '${to.state}'; give it a song first`,
    );
  }
  for (const sync of [from, to]) waiting.get(sync)?.callOff();
  return new Crossfade(from, to, length, quantum).times;
}
