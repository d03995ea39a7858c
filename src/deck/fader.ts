import { type Alarm, createAlarm } from '../clock/alarm.js';
import { soon } from '../events/emitter.js';
import type { AudioSync } from '../sync/audio-sync.js';

/** One side of a crossfade. Its times are audio times. */
export interface Fade {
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
/** Straight pieces in the quarter sine: within 0.02 dB of equal power. */
const STEPS = 16;
/** The seconds over which the level is moved where it has to step. */
const STEP_TIME = 0.002;
/** A gain that is further than this from where the fades should have it has been moved by the page. */
const STRAY = 0.15;

const faders = new WeakMap<AudioSync, Fader>();

/** The level at an audio time, starting from `level`. Each fade takes over from wherever the one before it has got to. */
function levelAt(level: number, fades: readonly Fade[], audioTime: number): number {
  let angle = Math.asin(Math.min(1, level));
  for (const [i, fade] of fades.entries()) {
    if (fade.fromSilence) angle = 0;
    if (audioTime <= fade.start) break;
    const until = Math.min(audioTime, fades[i + 1]?.start ?? Infinity);
    angle += (Math.asin(fade.level) - angle) * Math.min(1, (until - fade.start) / (fade.end - fade.start));
  }
  return Math.sin(angle);
}

/**
 * Moves the gain of a sync's `output` for crossfades, and opens it again once a song that was faded out is over. A
 * song that is queued after that one is a part of the same performance, and stays silent.
 */
export class Fader {
  readonly #sync: AudioSync;
  /** In order of start. The first may be over, and the rest are under way or waiting. */
  #fades: Fade[] = [];
  /** The level before the first of them. */
  #level = 1;
  /** Whether a song that was faded out is over, so that the next one is to be heard. */
  #isOver = false;
  /** `stop` is raised a moment after the call, so until this is set, one may be from before the latest fade. */
  #hearsStops = true;
  /** When the gain was last given a course. Its `value` shows that only once some of it has been rendered. */
  #setAt = -Infinity;
  /** Rings when the next fade out ends. */
  #alarm: Alarm | undefined;

  private constructor(sync: AudioSync) {
    this.#sync = sync;
    sync.on('stop', () => this.#hearsStops && this.#songOver());
    sync.on('end', () => this.#songOver());
    sync.on('change', () => {
      // `init` raises `change` between letting go of one song and loading the next, while the sync is empty.
      if (sync.state === 'empty') this.#songOver();
      else if (sync.state === 'disposed') this.#alarm?.dispose();
      else this.#openIfDue();
    });
  }

  static of(sync: AudioSync): Fader {
    if (!faders.has(sync)) faders.set(sync, new Fader(sync));
    return faders.get(sync) as Fader;
  }

  /** Adds a fade. It takes over from any that is under way when it starts. */
  add(fade: Fade): void {
    this.#isOver = this.#hearsStops = false;
    soon(() => {
      this.#hearsStops = true;
    });
    this.#set([...this.#current(), fade].sort((a, b) => a.start - b.start));
  }

  /** Takes back a fade that has not begun. */
  withdraw(fade: Fade): void {
    this.#set(this.#current().filter((other) => other !== fade));
  }

  /** The last fade to have begun, if that is a fade out. */
  get #fadeOut(): Fade | undefined {
    const fade = this.#fades.findLast(({ start }) => start < this.#now + 2 * TOO_NEAR);
    return fade?.level === 0 ? fade : undefined;
  }

  get #now(): number {
    return this.#sync.output.context.currentTime;
  }

  /** The fades that still count. Those that the page has overruled, by moving the gain itself, are dropped. */
  #current(): Fade[] {
    const [now, { value }] = [this.#now, this.#sync.output.gain];
    const waiting = this.#fades.filter(({ start }) => start > now);
    const last = this.#fades.findLast(({ start }) => start <= now);
    const isAtRest = !last || last.end <= now;
    const isStray = Math.abs(value - levelAt(this.#level, this.#fades, now)) > (isAtRest ? 1e-6 : STRAY);
    if (isStray && now > this.#setAt + TOO_NEAR) {
      this.#level = value;
      return waiting;
    }
    if (!last || !isAtRest) return this.#fades;
    this.#level = last.level;
    return [{ ...last, fromSilence: false }, ...waiting];
  }

  #set(fades: Fade[]): void {
    const { gain } = this.#sync.output;
    const [now, { value }] = [this.#now, gain];
    const corners = fades.flatMap(({ start, end }) =>
      Array.from({ length: STEPS + 1 }, (_, step) => start + ((end - start) * step) / STEPS),
    );
    this.#fades = fades;
    this.#setAt = now;
    gain.cancelScheduledValues(0).setValueAtTime(value, now);
    for (const time of [now + STEP_TIME, ...corners.filter((each) => each > now + STEP_TIME).sort((a, b) => a - b)]) {
      gain.linearRampToValueAtTime(levelAt(this.#level, fades, time), time);
    }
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
    if (!fades.some(({ start }) => start < now + 2 * TOO_NEAR)) return;
    const [span] = view.playhead.spans(now);
    const isOldSong = span.rate !== 0 && span.audioTime < now - STEP_TIME && span.end < now + 1;
    // A song that `init` has replaced is on no playhead, but is still dying away until just before the next can start.
    const quietUntil = span.rate ? now : Math.min(span.end - 2 * STEP_TIME, now + TOO_NEAR);
    const start = Math.max(now, isOldSong ? span.end - STEP_TIME : quietUntil);
    this.#set([...fades.filter((fade) => fade.start < start), { start, end: start + STEP_TIME, level: 1 }]);
  }
}
