import type { AudioSync } from '../sync/audio-sync.js';

/** When a fade starts and ends, as audio times. */
interface Times {
  readonly start: number;
  readonly end: number;
}

/** Straight pieces in the quarter sine: within 0.02 dB of equal power. */
const STEPS = 16;
/** The seconds over which a song that was faded out is opened again, just before it starts. */
const OPENING = 0.002;

const faders = new WeakMap<AudioSync, Fader>();

/** Moves the gain of a sync's `output` for crossfades, and opens it again when a song that was faded out is over. */
export class Fader {
  readonly #sync: AudioSync;
  /** How things stood before the fade that is waiting, to go back to if that is withdrawn. */
  #before: { start: number; level: number } | undefined;
  /** Set while it is faded out, or fading, and watches for the next song. */
  #stopWatching: (() => void) | undefined;

  private constructor(sync: AudioSync) {
    this.#sync = sync;
  }

  static of(sync: AudioSync): Fader {
    if (!faders.has(sync)) faders.set(sync, new Fader(sync));
    return faders.get(sync) as Fader;
  }

  /** With `fromSilence`, the song is not playing yet, and is silenced until the fade starts. */
  fadeIn(times: Times, fromSilence: boolean): void {
    this.#stopWatching?.();
    this.#fade(times, fromSilence ? 0 : this.#sync.output.gain.value, 1);
  }

  /** `onNewSong` is called if `init` gives the sync another song once the fade has begun. */
  fadeOut(times: Times, onNewSong: () => void): void {
    this.#fade(times, this.#sync.output.gain.value, 0);
    this.#watch({ ...times }, onNewSong);
  }

  /** Takes back a fade that has not begun. */
  withdraw(): void {
    const { gain, context } = this.#sync.output;
    if (!this.#before) return;
    const { level } = this.#before;
    this.#stopWatching?.();
    this.#before = undefined;
    gain.cancelScheduledValues(0).setValueAtTime(level, context.currentTime);
    if (!level) this.#watch({ start: -Infinity, end: -Infinity }, () => {});
  }

  #fade({ start, end }: Times, first: number, last: number): void {
    const { gain, context } = this.#sync.output;
    const { currentTime } = context;
    const isMoved = this.#before && this.#before.start > currentTime;
    this.#before = { start, level: isMoved ? (this.#before?.level as number) : gain.value };
    // It goes on along the curve from the level that it is at, so a fade can be turned round midway.
    const [from, to] = [Math.asin(Math.min(1, first)), Math.asin(last)];
    gain.cancelScheduledValues(0).setValueAtTime(first, currentTime).setValueAtTime(first, start);
    for (let step = 1; step <= STEPS; step++) {
      const share = step / STEPS;
      gain.linearRampToValueAtTime(Math.sin(from + (to - from) * share), start + (end - start) * share);
    }
  }

  /** Waits for the song that is faded out to be over, and then for the sync to play again. */
  #watch({ start, end }: Times, onNewSong: () => void): void {
    const sync = this.#sync;
    const { gain, context } = sync.output;
    let isOver = false;
    const check = (): void => {
      if (sync.state === 'disposed' || context.currentTime < start) return;
      // A sync is empty for a moment when `init` replaces its song, but not when a queued song takes over.
      if (sync.state === 'empty') {
        isOver = true;
        onNewSong();
      }
      if (!isOver || sync.stopped || !sync.timeView()) return;
      this.#stopWatching?.();
      // A page that has moved the gain since has taken it over.
      if (context.currentTime < end || gain.value === 0) this.#open();
    };
    const noteOver = (): void => {
      isOver = context.currentTime >= start;
      check();
    };
    this.#stopWatching?.();
    const cancels = [sync.on('change', check), sync.on('stop', noteOver), sync.on('end', noteOver)];
    this.#stopWatching = () => {
      for (const cancel of cancels) cancel();
      this.#stopWatching = undefined;
    };
  }

  /** Goes to full level with the change that is about to be heard, so that nothing of the old song comes through. */
  #open(): void {
    const { gain, context } = this.#sync.output;
    const { currentTime } = context;
    const [span] = this.#sync.timeView()?.playhead.spans(currentTime) ?? [];
    const changeTime = span?.rate && span.end < currentTime + 1 ? span.end : currentTime;
    const from = Math.max(currentTime, changeTime - OPENING);
    const level = gain.value;
    gain.cancelScheduledValues(0).setValueAtTime(level, currentTime).setValueAtTime(level, from);
    gain.linearRampToValueAtTime(1, from + OPENING);
  }
}
