// What a sync and its Howl touch of Web Audio, with nothing behind it. It lets the real players run where there is none.

const ignore = (): void => {};

/** An AudioParam that takes each value at once. */
function silentParam(value: number): object {
  const param: Record<string, unknown> = { value, cancelScheduledValues: () => param };
  for (const method of ['setValueAtTime', 'linearRampToValueAtTime', 'setTargetAtTime']) {
    param[method] = (next: number) => Object.assign(param, { value: next });
  }
  return param;
}

/** A stand-in for a running AudioContext, whose time in seconds `now` gives. It has no sample rate. */
export function silentContext(now: () => number): AudioContext {
  const createNode = (): object => ({
    context,
    gain: silentParam(1),
    pan: silentParam(0),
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
