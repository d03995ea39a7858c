import { quote } from '../check/invalid.js';
import type { Reading, Remote, RemoteListener } from '../follow/remote.js';
import { causeOfFailure, hasMedia, isFinalError, noteFailure, urlsOf } from '../loading/element.js';
import type { Change, PlayerHost } from '../playback/player.js';
import { Starter } from './starter.js';

/** Once a seek is over, the element may be this far (ms) from where it was sent. */
const SEEK_SLACK = 100;
/** The events after which the element is read. They come late, so only what it then says is believed. */
const EVENTS = 'play playing pause waiting ended ratechange durationchange timeupdate'.split(' ');

/** Reads and commands a media element. No state of it is final: it may be emptied, broken and mended at any time. */
export class ElementRemote implements Remote {
  /** Some browsers update the position only every 40 ms. */
  readonly patience = 0.12;
  /** An element announces its seeks, so this is only for a gap that a broadcast skips. */
  readonly slack = 2000;
  readonly #element: HTMLMediaElement;
  readonly #context: AudioContext | undefined;
  readonly #host: Pick<PlayerHost, 'trouble'>;
  readonly #starter: Starter;
  #listener: RemoteListener | undefined;
  /** Where the element was last known to be going, until it has got there. Each seek on the way raises its own event. */
  #target: number | undefined;
  #hadMedia: boolean;
  /** Set while the element cannot play what it has. `error` is the element's own, which a new source clears. */
  #broken: { error: MediaError | null } | undefined;
  /** Whether a seek has been announced since the last reading. */
  #sought = false;

  /** `context` is the one that the element sounds through, if any. `broken` says that it has failed to load. */
  constructor(element: HTMLMediaElement, context: AudioContext | undefined, host: PlayerHost, broken = false) {
    this.#element = element;
    this.#context = context;
    this.#host = host;
    this.#hadMedia = element.readyState > 0;
    this.#broken = broken ? { error: element.error } : undefined;
    this.#starter = new Starter(element, (blocked) => this.#listener?.[blocked ? 'blocked' : 'changed']());
  }

  get routed(): boolean {
    return !!this.#context;
  }

  get duration(): number {
    return this.#element.duration * 1000 || Infinity;
  }

  get rate(): number {
    return this.#element.playbackRate;
  }

  set rate(rate: number) {
    this.#element.playbackRate = rate;
  }

  get repeat(): boolean {
    return this.#element.loop;
  }

  set repeat(repeat: boolean) {
    this.#element.loop = repeat;
  }

  read(): Reading {
    const { currentTime, seeking, ended, error, readyState, HAVE_FUTURE_DATA } = this.#element;
    const position = currentTime * 1000;
    if (this.#broken && this.#broken.error !== error) this.#mend();
    let change: Reading['change'];
    const isOnTarget = Math.abs(position - (this.#target ?? Infinity)) < (seeking ? 2 : SEEK_SLACK);
    if (!readyState && this.#hadMedia) change = 'source';
    // An element with no media gives the position that it is to start from, and raises no event when that is set.
    else if (!readyState) change = Math.abs(position - (this.#target ?? 0)) > 1 ? 'seek' : undefined;
    else if ((seeking || this.#sought) && !isOnTarget) change = 'seek';
    if (change) this.#target = position;
    // Not every seek raises `seeked`: one that is made before there is any media may need no seeking.
    else if (readyState && !isOnTarget) this.#target = undefined;
    this.#hadMedia = readyState > 0;
    this.#sought = false;
    return {
      position,
      playing: this.#starter.wanted && !ended && !error && !this.#broken,
      // Firefox lets a routed element run on, unheard, while its context is suspended.
      held: seeking || !readyState || (this.routed && this.#context?.state !== 'running'),
      starved: readyState < HAVE_FUTURE_DATA && !this.#element.paused,
      ended,
      change,
    };
  }

  play(): void {
    this.#starter.play();
  }

  prepareToPlay(): void {
    this.#starter.unlock();
  }

  pause(): void {
    this.#starter.pause();
  }

  /** An element that cannot get to a position goes to 0 instead, and says nothing. */
  check(change: Change): void {
    const position = Math.max(change.position ?? 0, change.loop?.from ?? 0, change.jump?.to ?? 0);
    const { seekable } = this.#element;
    if (!seekable.length || Math.min(position, this.duration) <= seekable.end(seekable.length - 1) * 1000 + SEEK_SLACK)
      return;
    throw new RangeError(
      `This stream cannot get to ${position} ms; to be seekable, its server must answer range requests`,
    );
  }

  seek(position: number): void {
    this.#target = position;
    this.#element.currentTime = position / 1000;
  }

  watch(listener: RemoteListener, signal: AbortSignal): void {
    const element = this.#element;
    /** Capturing puts these ahead of the page's own listeners, which may change the element again. */
    const on = (type: string, note?: (event: Event) => void): void => {
      const handle = (event: Event): void => {
        note?.(event);
        listener.changed();
      };
      element.addEventListener(type, handle, { signal, capture: true });
    };
    this.#listener = listener;
    for (const type of EVENTS) on(type);
    for (const type of ['emptied', 'loadstart', 'loadedmetadata']) {
      on(type, () => {
        if (!element.error) this.#mend();
      });
    }
    on('error', (event) => isFinalError(element, event) && this.#noticeFailure(signal));
    on('seeking', () => {
      this.#sought = true;
    });
    on('seeked', () => {
      if (element.seeking) return;
      // With fastSeek(), it lands on a key frame.
      const missed = Math.abs(element.currentTime * 1000 - (this.#target ?? Number.NaN)) > SEEK_SLACK;
      this.#sought = missed && element.paused;
      this.#target = undefined;
    });
    signal.addEventListener('abort', () => this.#starter.withdraw());
  }

  #mend(): void {
    if (!this.#broken) return;
    this.#broken = undefined;
    this.#host.trouble(null);
  }

  async #noticeFailure(signal: AbortSignal): Promise<void> {
    const element = this.#element;
    // An element that has been unloaded, or has a new source already, has not failed.
    if (this.#broken || !hasMedia(element) || (!element.error && element.hasAttribute('src'))) return;
    const broken = { error: element.error };
    const [url] = urlsOf(element);
    const isReplaced = noteFailure(element);
    this.#broken = broken;
    this.#starter.withdraw();
    const why = await causeOfFailure(element, signal);
    if (this.#broken !== broken || isReplaced() || signal.aborted) return;
    this.#host.trouble(new Error(`Playback failed for ${quote(url)}: ${why}`, { cause: broken.error }));
  }
}
