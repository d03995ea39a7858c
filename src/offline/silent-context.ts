// What a sync and its Howl touch of Web Audio, with nothing behind it. It lets the real players run where there is none.
import { SilentParam } from './silent-param.js';

const ignore = (): void => {};

/** A stand-in for a running AudioContext, whose time in seconds `now` gives. It has no sample rate. */
export function silentContext(now: () => number): AudioContext {
  const createNode = (): object => ({
    context,
    gain: new SilentParam(1, now),
    pan: new SilentParam(0, now),
    connect: (to: unknown) => to,
    disconnect: ignore,
    setPosition: ignore,
    setOrientation: ignore,
  });
  const context = {
    state: 'running',
    get currentTime(): number {
      return now();
    },
    createGain: createNode,
    createStereoPanner: createNode,
    createPanner: createNode,
    addEventListener: ignore,
    removeEventListener: ignore,
  };
  return context as unknown as AudioContext;
}
