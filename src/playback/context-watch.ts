import { outputClockOf } from '../clock/output-clock.js';
import { whenAborted } from '../loading/signals.js';
import { declare, wake } from '../page/page-audio.js';
import type { PlayerHost } from './player.js';

/** For a player that sounds through a context: reports whether that context runs, while sound is wanted. */
export class ContextWatch {
  readonly #context: AudioContext;
  readonly #host: Pick<PlayerHost, 'report' | 'fail'>;
  readonly #realign: (() => void) | undefined;
  #wanted: AbortController | undefined;

  /** `realign` is called whenever the output has started again or jumped while sound is wanted. */
  constructor(context: AudioContext, host: Pick<PlayerHost, 'report' | 'fail'>, realign?: () => void) {
    this.#realign = realign;
    this.#context = context;
    this.#host = host;
  }

  /** Starts to watch the context, and resumes it. With false, stops watching. */
  want(sound: boolean): void {
    const earlier = this.#wanted;
    this.#wanted = sound ? new AbortController() : undefined;
    // The new need is declared before the old one ends, or Safari's audio session would change and change back.
    if (this.#wanted) declare('playing', this.#wanted.signal);
    earlier?.abort();
    if (this.#wanted) this.#watch(this.#wanted.signal);
  }

  #watch(signal: AbortSignal): void {
    const context = this.#context;
    // A browser that blocks sound raises no event: resume() just stays pending, so a timer has to tell. If the user has
    // already clicked, a slow device is the likelier cause, and it is given longer.
    const patience = globalThis.navigator?.userActivation?.hasBeenActive ? 1000 : 250;
    const timer = setTimeout(() => {
      // The state changes a task before `statechange` is raised, and the timer may come between the two.
      if (context.state !== 'running') this.#host.report('blocked');
    }, patience);
    whenAborted(signal, () => clearTimeout(timer));
    const check = (): void => {
      clearTimeout(timer);
      if (context.state === 'closed')
        this.#host.fail(
          new Error('The AudioContext was closed; call Howler.unload() or configure() another, then init()'),
        );
      else this.#host.report(context.state === 'running' ? 'sounding' : 'interrupted');
    };
    const realign = (): void => {
      if (context.state === 'running') this.#realign?.();
    };
    // `check` is first, so that `play` is raised before the ticks that realigning finds to be due.
    context.addEventListener('statechange', check, { signal });
    context.addEventListener('statechange', realign, { signal });
    outputClockOf(context).addEventListener('step', realign, { signal });
    wake(context);
    if (context.state === 'running' || context.state === 'closed') check();
  }
}
