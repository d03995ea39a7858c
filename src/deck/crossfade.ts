import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { AudioSync } from '../sync/audio-sync.js';
import { onLater } from '../sync/on-later.js';
import { type Length, parseTiming, type Timing } from '../time/notation.js';
import { Deck } from './deck.js';
import { Fader, isBetweenSongs, type OutputFade, TOO_NEAR } from './fader.js';
import { movingGridOf } from './leader.js';
import { playsOrStarts, spanAt } from './motion/moving-grid.js';
import { beatsIn, type Quantum } from './motion/quantum.js';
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

/** Enough warning (s) for a deck to start on time. */
const LEAD = 0.08;
/** Audio times (s) this close are the same. The playhead of a followed player wanders by less. */
const SAME = 1e-4;

/** The crossfade that each song is waiting to be faded out by. */
const waiting = new WeakMap<AudioSync, Crossfade>();

const isHalted = (sync: AudioSync): boolean => sync.stopped || sync.state === 'paused';
const isGone = (sync: AudioSync): boolean =>
  isBetweenSongs(sync) || sync.state === 'failed' || sync.state === 'disposed';

/**
 * A crossfade, from the call until it is sure to start. It waits for a place in the outgoing song, and not for a time.
 * While that place is in sight it is *scheduled*: the fades and the start of the incoming song have their times.
 * Otherwise it is *held*.
 */
class Crossfade {
  readonly times: CrossfadeTimes = { start: Infinity, end: Infinity };
  readonly to: AudioSync;
  readonly #from: AudioSync;
  readonly #length: Length;
  /** In beats. 0 if there is no line to wait for. */
  #quantum: number;
  /** There while it is scheduled. */
  #fades: { out: OutputFade; in: OutputFade } | undefined;
  /** Whether the incoming song was playing, or about to, when it was last looked at. */
  #wasPlaying = false;
  readonly #cancels: (() => void)[];

  constructor(from: AudioSync, to: AudioSync, length: Length, quantum: number) {
    this.#from = from;
    this.to = to;
    this.#length = length;
    const outgoing = movingGridOf(from);
    this.#quantum = outgoing && playsOrStarts(outgoing, this.#soonest) ? quantum : 0;
    waiting.set(from, this);

    this.#cancels = [
      from.on('change', () => this.#update()),
      to.on('change', () => this.#update()),
      onLater(from, ['stop'], () => {
        if (this.#quantum) this.callOff();
      }),
      onLater(to, ['stop'], () => this.callOff()),
      // A song that ends in reverse never gets to its line.
      from.on('end', () => {
        this.#quantum = 0;
        this.#update();
      }),
    ];
    this.#plan();
  }

  /** Drops it, unless it is too late. An incoming song that it was to start is left paused. */
  callOff(): void {
    if (!this.#isSure) {
      this.#withdraw();
      Object.assign(this.times, { start: Infinity, end: Infinity });
    }
    this.#stopWaiting();
  }

  get #now(): number {
    return this.#from.output.context.currentTime;
  }

  get #soonest(): number {
    return this.#now + LEAD;
  }

  /** Whether it starts too soon to be called off. */
  get #isSure(): boolean {
    return !!this.#fades && this.times.start < this.#now + TOO_NEAR;
  }

  #update(): void {
    const { to } = this;
    const hasLostLine = isGone(this.#from) && this.#quantum > 0;
    if (this.#isSure || hasLostLine || isGone(to) || (this.#wasPlaying && isHalted(to))) this.callOff();
    else if (!this.#fades) this.#plan();
    else if (this.#quantum) {
      // The same line is looked for, though by now it may be too near to be planned for afresh.
      const start = this.#startFrom(Math.min(this.#soonest, this.times.start - SAME));
      if (Math.abs(start - this.times.start) > SAME) this.#plan();
      else if (Math.abs(this.#endAfter(start) - this.times.end) > SAME) this.#schedule(this.times.start);
    }
  }

  #startFrom(after: number): number {
    const outgoing = movingGridOf(this.#from);
    return outgoing && this.#quantum ? timeOfSyncPoint(outgoing, after, { quantum: this.#quantum, phase: 0 }) : after;
  }

  #endAfter(start: number): number {
    if (typeof this.#length === 'number') return start + this.#length / 1000;
    const outgoing = movingGridOf(this.#from);
    if (!outgoing || start === Infinity) return start + LEAD;
    const position = outgoing.playhead.positionAt(start);
    return start + (outgoing.grid.after(position, this.#length) - position) / outgoing.rate / 1000;
  }

  #plan(): void {
    const start = this.#startFrom(this.#soonest);
    // A song that is not there yet cannot take over, so the other plays on until it is.
    if (start === Infinity || this.to.state === 'loading') {
      this.#withdraw();
      Object.assign(this.times, { start, end: this.#endAfter(start) });
    } else this.#schedule(start);
    this.#wasPlaying = !isHalted(this.to);
  }

  #schedule(start: number): void {
    const [from, to] = [this.#from, this.to];
    const fromSilence = this.#fades?.in.fromSilence ?? to.state !== 'playing';
    this.#withdrawFades();
    Object.assign(this.times, { start, end: this.#endAfter(start) });
    if (fromSilence) to.playAt(start);
    // Whatever is done to the silent deck, such as loading the next song, must not disturb the one on air.
    const onSilent = (): void => {
      if (to instanceof Deck && to.leader === from) to.unfollow();
    };
    this.#fades = { out: { ...this.times, level: 0, onSilent }, in: { ...this.times, level: 1, fromSilence } };
    Fader.of(from).add(this.#fades.out);
    Fader.of(to).add(this.#fades.in);
  }

  #withdraw(): void {
    const view = this.#fades?.in.fromSilence && !this.to.stopped ? this.to.timeView() : null;
    // It may have been started by hand in the meantime.
    if (view && !spanAt(view.playhead, this.#now + TOO_NEAR).rate) this.to.pause();
    this.#withdrawFades();
  }

  #withdrawFades(): void {
    if (!this.#fades) return;
    Fader.of(this.#from).withdraw(this.#fades.out);
    Fader.of(this.to).withdraw(this.#fades.in);
    this.#fades = undefined;
  }

  #stopWaiting(): void {
    for (const cancel of this.#cancels) cancel();
    if (waiting.get(this.#from) === this) waiting.delete(this.#from);
  }
}

/**
 * Fades from one song to another at equal power, starting on the beat. `to` is started then if it is not playing.
 * It sets the gain of each one's `output`, and leaves `from` running, silent, until that is stopped or given another song.
 * If `to` follows `from`, it stops following when the fade ends.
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
  if (typeof length === 'object' && !movingGridOf(from)) {
    throw new Error(
      'A crossfade in note lengths needs the outgoing song loaded and with a grid; wait for ready, or give ms',
    );
  }
  if (to.state === 'disposed' || to.state === 'failed') {
    throw new Error(
      `The incoming song of a crossfade cannot play, since its state is '${to.state}'; give it a song first`,
    );
  }
  // It takes the place of one that is waiting to fade the same song out, or to go the other way.
  waiting.get(from)?.callOff();
  if (waiting.get(to)?.to === from) waiting.get(to)?.callOff();
  return new Crossfade(from, to, length, quantum).times;
}
