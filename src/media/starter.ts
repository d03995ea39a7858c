import { onGestures } from '../page/page-audio.js';

/** Plays and pauses an element. If the browser refuses to play it, it tries again in each gesture. */
export class Starter {
  readonly #element: HTMLMediaElement;
  readonly #settled: (blocked: boolean) => void;
  /** Set from a call of `play` until it has succeeded, failed or been withdrawn. */
  #attempt: AbortController | undefined;

  /** `settled` is called when the browser has refused, or the attempt has failed for a reason that the element shows. */
  constructor(element: HTMLMediaElement, settled: (blocked: boolean) => void) {
    this.#element = element;
    this.#settled = settled;
  }

  /** Whether the element is playing, or will as soon as it may. */
  get wanted(): boolean {
    return !!this.#attempt || !this.#element.paused;
  }

  play(): void {
    if (!this.#element.paused) return;
    this.withdraw();
    const attempt = new AbortController();
    this.#attempt = attempt;
    this.#element.play().then(
      () => {
        if (!attempt.signal.aborted) this.withdraw();
      },
      ({ name }: Error) => {
        if (attempt.signal.aborted) return;
        const blocked = name === 'NotAllowedError';
        if (blocked) onGestures(() => this.play(), attempt.signal);
        else this.withdraw();
        this.#settled(blocked);
      },
    );
  }

  /** WebKit lets a timer start an element only for a few seconds after a gesture, unless it has once been started in one. */
  unlock(): void {
    if (!navigator.vendor?.startsWith('Apple')) return;
    this.#element.play().catch(() => {});
    this.#element.pause();
  }

  pause(): void {
    this.withdraw();
    this.#element.pause();
  }

  /** Stops trying, and leaves the element as it is. */
  withdraw(): void {
    this.#attempt?.abort();
    this.#attempt = undefined;
  }
}
