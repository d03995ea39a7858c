import { outputClockOf } from '../clock/output-clock.js';
import { wakeContext } from './howler-internals.js';
import type { PlayerHost } from './player.js';

/** Calls `retry` inside each gesture that can unlock sound, until `signal` aborts. */
export function onGestures(retry: () => void, signal: AbortSignal): void {
  for (const type of ['click', 'keydown', 'touchend'])
    document.addEventListener(type, retry, { capture: true, signal });
}

/** How often (ms) a running context's clock is checked for movement. */
const PULSE_CHECK = 1000;

/** Keeps a context running while sound is wanted, and reports when it does not. */
export class ContextWatch {
  readonly #context: AudioContext;
  readonly #host: Pick<PlayerHost, 'report' | 'fail'>;
  readonly #realign: () => void;
  #wanted: AbortController | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** `realign` is called whenever the output has started again or jumped while sound is wanted. */
  constructor(context: AudioContext, host: Pick<PlayerHost, 'report' | 'fail'>, realign = (): void => {}) {
    this.#realign = realign;
    this.#context = context;
    this.#host = host;
  }

  want(sound: boolean): void {
    this.#wanted?.abort();
    clearTimeout(this.#timer);
    if (!sound) return;
    this.#wanted = new AbortController();
    const { signal } = this.#wanted;
    const context = this.#context;
    // Otherwise the silent switch of an iPhone mutes Web Audio. A page that has chosen a type keeps it.
    const { audioSession } = navigator as { audioSession?: { type: string } };
    if (audioSession?.type === 'auto') audioSession.type = 'playback';
    const resume = (): void => wakeContext(context);
    const check = (): void => {
      clearTimeout(this.#timer);
      if (context.state === 'closed')
        this.#host.fail(new Error('The AudioContext was closed; call Howler.unload() and init() again'));
      else this.#host.report(context.state === 'running' ? 'sounding' : 'interrupted');
    };
    const realign = (): void => void (context.state === 'running' && this.#realign());
    context.addEventListener('statechange', realign, { signal });
    outputClockOf(context).addEventListener('step', realign, { signal });
    context.addEventListener('statechange', check, { signal });
    // A page that comes back from a call or a lock screen may resume by itself; otherwise it takes a gesture.
    document.addEventListener('visibilitychange', () => document.hidden || resume(), { signal });
    onGestures(resume, signal);
    this.#watchClock(signal);
    resume();
    if (context.state === 'running' || context.state === 'closed') check();
    // A refusal has no event: resume() just stays pending. After a gesture, a slow device is the likelier cause.
    else
      this.#timer = setTimeout(
        () => this.#host.report('blocked'),
        navigator.userActivation?.hasBeenActive ? 1000 : 250,
      );
  }

  /** iOS is reported to leave a context `running` with its clock frozen, until it is suspended and resumed. */
  #watchClock(signal: AbortSignal): void {
    const context = this.#context;
    let [time, stuck] = [context.currentTime, 0];
    const timer = setInterval(() => {
      stuck = context.state === 'running' && context.currentTime === time ? stuck + 1 : 0;
      time = context.currentTime;
      // Twice, since a device that is starting up can take a second.
      if (stuck === 2) context.suspend().then(() => wakeContext(context), this.#host.fail);
    }, PULSE_CHECK);
    signal.addEventListener('abort', () => clearInterval(timer));
  }
}
