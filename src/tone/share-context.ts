import type * as Tone from 'tone';

/** The parts of Tone's module that are used. */
export type ToneModule = Pick<typeof Tone, 'getContext' | 'setContext' | 'getTransport'>;

/** Tone is loaded on first use, because loading it makes an AudioContext and a worker. */
export function loadTone(): Promise<ToneModule> {
  return import('tone').catch((cause) => {
    throw new Error("Could not load Tone; run 'npm install tone', or pass it as followWithTone(sync, { tone })", {
      cause,
    });
  });
}

/** Throws if Tone cannot run on a context that it did not make. It fills these two gaps on its own context only. */
export function checkShareable(context: AudioContext): void {
  if (context.listener.positionX && 'cancelAndHoldAtTime' in AudioParam.prototype) return;
  throw new Error(
    "Tone cannot share an AudioContext in this browser: it needs cancelAndHoldAtTime, and the listener's " +
      "position as AudioParams, which Firefox lacks. Start sounds from a cue's onSchedule, or with Sounds from beatlock/game",
  );
}

export function shareContext(tone: ToneModule, context: AudioContext): void {
  if (tone.getContext().rawContext === context) return;
  const { onstatechange } = context;
  tone.setContext(context);
  // Tone has put its own handler in the place of the page's.
  if (onstatechange) context.addEventListener('statechange', onstatechange);
}
