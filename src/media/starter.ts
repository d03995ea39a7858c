import { onGestures } from '../playback/context-watch.js';
import type { PlayerHost } from '../playback/player.js';

/** Plays and pauses an element. If the browser refuses to play it, it tries again in each gesture. */
export class Starter {
  readonly #element: HTMLMediaElement;
  readonly #host: PlayerHost;
  /** Set from a call of `play` until it has succeeded or been withdrawn. */
  #attempt: AbortController | undefined;

  constructor(element: HTMLMediaElement, host: PlayerHost) {
    this.#element = element;
    this.#host = host;
  }

  /** Whether the element is playing, or will as soon as it may. */
  get wanted(): boolean {
    return !!this.#attempt || !this.#element.paused;
  }

  play(): void {
    this.withdraw();
    const attempt = new AbortController();
    this.#attempt = attempt;
    this.#element.play().then(
      () => attempt.signal.aborted || this.withdraw(),
      (error: Error) => {
        if (attempt.signal.aborted) return;
        if (error.name === 'NotAllowedError') {
          onGestures(() => this.play(), attempt.signal);
          this.#host.report('blocked');
        } else if (error.name === 'AbortError') this.#host.report('paused');
        else this.#host.fail(error);
      },
    );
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
