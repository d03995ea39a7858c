import { type Alarm, createAlarm } from '../clock/alarm.js';
import type { AudioSync } from '../sync/audio-sync.js';
import { cornersBetween, levelOfProgress, progressOfLevel, rampThrough } from '../sync/equal-power.js';
import { onLater } from '../sync/on-later.js';

/** One side of a crossfade. Its times are audio times. */
export interface OutputFade {
  readonly start: number;
  readonly end: number;
  readonly level: 0 | 1;
  /** Set if the song starts with the fade, and so is silenced until then. */
  readonly fromSilence?: boolean;
  /** For a fade out: called once, when it has ended or its song is over. */
  onSilent?(): void;
}

/** A fade that starts within this many seconds counts as begun, since a deck that is to start then can no longer be held. */
export const TOO_NEAR = 0.06;
/** A song that ends no more than this many seconds before its fade out starts counts as faded out. */
const AS_GOOD_AS_BEGUN = 2 * TOO_NEAR;
/** The seconds over which the level is moved where it has to step. */
const STEP_TIME = 0.002;
/** A gain that is further than this from where the fades should have it has been moved by the page. */
const STRAY = 0.15;
/** The same while no fade is under way, when only rounding can make a difference. */
const STRAY_AT_REST = 1e-6;
/** A song that is still sounding is the one that was stopped if it comes to rest within this many seconds. */
const RUN_OUT = 1;

const faders = new WeakMap<AudioSync, Fader>();

/**
 * Whether `init` has let go of a sync's song and not yet begun to load the next. It raises `change` at that moment,
 * which is the only sign that a song has been replaced.
 */
export function isBetweenSongs(sync: AudioSync): boolean {
  return sync.state === 'empty';
}

/** The level at an audio time, starting from `level`. Each fade takes over from wherever the one before it has got to. */
function levelAt(level: number, fades: readonly OutputFade[], audioTime: number): number {
  let progress = progressOfLevel(level);
  for (const [i, fade] of fades.entries()) {
    if (fade.fromSilence) progress = 0;
    if (audioTime <= fade.start) break;
    const until = Math.min(audioTime, fades[i + 1]?.start ?? Infinity);
    const share = Math.min(1, (until - fade.start) / (fade.end - fade.start));
    progress += (progressOfLevel(fade.level) - progress) * share;
  }
  return levelOfProgress(progress);
}

/**
 * Moves the gain of a sync's `output` for crossfades, and opens it again once a song that was faded out is over. A
 * song that is queued after that one is a part of the same performance, and stays silent.
 */
export class Fader {
  readonly #sync: AudioSync;
  /** In order of start. The first may be over, and the rest are under way or waiting. */
  #fades: OutputFade[] = [];
  /** The level before the first of them. */
  #level = 1;
  /** Whether a song that was faded out is over, so that the next one is to be heard. */
  #isOver = false;
  /** Ends the listening for stops. Each new fade starts it afresh, since a stop from before that fade does not count. */
  #ignoreStops: (() => void) | undefined;
  /** When the gain was last scheduled. Its `value` shows that only once some of it has been rendered. */
  #setAt = -Infinity;
  /** Rings when the next fade out ends. */
  #alarm: Alarm | undefined;

  private constructor(sync: AudioSync) {
    this.#sync = sync;
    sync.on('end', () => this.#songOver());
    sync.on('change', () => {
      if (isBetweenSongs(sync)) this.#songOver();
      else if (sync.state === 'disposed') this.#alarm?.dispose();
      else this.#openIfDue();
    });
  }

  static of(sync: AudioSync): Fader {
    if (!faders.has(sync)) faders.set(sync, new Fader(sync));
    return faders.get(sync) as Fader;
  }

  /** Adds a fade. It takes over from any that is under way when it starts. */
  add(fade: OutputFade): void {
    this.#isOver = false;
    this.#ignoreStops?.();
    this.#ignoreStops = onLater(this.#sync, ['stop'], () => this.#songOver());
    this.#schedule([...this.#current(), fade].sort((a, b) => a.start - b.start));
  }

  /** Takes back a fade that has not begun. */
  withdraw(fade: OutputFade): void {
    this.#schedule(this.#current().filter((other) => other !== fade));
  }

  /** The last fade to have begun, if that is a fade out. */
  get #fadeOut(): OutputFade | undefined {
    const fade = this.#fades.findLast(({ start }) => start < this.#now + AS_GOOD_AS_BEGUN);
    return fade?.level === 0 ? fade : undefined;
  }

  get #now(): number {
    return this.#sync.output.context.currentTime;
  }

  /** The fades that still count. Those that the page has overruled, by moving the gain itself, are dropped. */
  #current(): OutputFade[] {
    const now = this.#now;
    const { value } = this.#sync.output.gain;
    const waiting = this.#fades.filter(({ start }) => start > now);
    const last = this.#fades.findLast(({ start }) => start <= now);
    const isAtRest = !last || last.end <= now;
    const isStray = Math.abs(value - levelAt(this.#level, this.#fades, now)) > (isAtRest ? STRAY_AT_REST : STRAY);
    if (isStray && now > this.#setAt + TOO_NEAR) {
      this.#level = value;
      return waiting;
    }
    if (!last || !isAtRest) return this.#fades;
    this.#level = last.level;
    return [{ ...last, fromSilence: false }, ...waiting];
  }

  #schedule(fades: OutputFade[]): void {
    const { gain } = this.#sync.output;
    const now = this.#now;
    const { value } = gain;
    const first = now + STEP_TIME;
    const corners = fades.flatMap(({ start, end }) => cornersBetween(start, end)).filter((time) => time > first);
    this.#fades = fades;
    this.#setAt = now;
    gain.cancelScheduledValues(0).setValueAtTime(value, now);
    rampThrough(gain, [first, ...corners], (time) => levelAt(this.#level, fades, time));
    this.#awaitSilence();
  }

  #awaitSilence(): void {
    const next = this.#fades.find(({ end, onSilent }) => onSilent && end > this.#now);
    this.#alarm?.dispose();
    if (!next) return;
    this.#alarm = createAlarm(() => {
      if (next.end <= this.#now) this.#noteSilence();
      this.#awaitSilence();
    });
    this.#alarm.set(1000 * (next.end - this.#now) + 1);
  }

  #noteSilence(): void {
    const fade = this.#fadeOut;
    fade?.onSilent?.();
    if (fade) fade.onSilent = undefined;
  }

  #songOver(): void {
    this.#noteSilence();
    this.#isOver ||= !!this.#fadeOut;
    this.#openIfDue();
  }

  /** Once the sync plays again, it goes to full level as that is heard, so that nothing of the last song comes through. */
  #openIfDue(): void {
    const view = this.#isOver && !this.#sync.stopped && this.#sync.timeView();
    if (!view) return;
    const now = this.#now;
    const fades = this.#current();
    this.#isOver = false;
    if (!fades.some(({ start }) => start < now + AS_GOOD_AS_BEGUN)) return;
    const [span] = view.playhead.spans(now);
    const isOldSong = span.rate !== 0 && span.audioTime < now - STEP_TIME && span.end < now + RUN_OUT;
    // A song that `init` has replaced is on no playhead, but is still dying away until just before the next can start.
    const quietUntil = span.rate ? now : Math.min(span.end - 2 * STEP_TIME, now + TOO_NEAR);
    const start = Math.max(now, isOldSong ? span.end - STEP_TIME : quietUntil);
    this.#schedule([...fades.filter((fade) => fade.start < start), { start, end: start + STEP_TIME, level: 1 }]);
  }
}
