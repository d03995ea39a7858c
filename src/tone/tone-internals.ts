// Every use of Tone's private parts is in this file. test/browser/tone fails if one moves.
import type { getTransport } from 'tone';

export type Transport = ReturnType<typeof getTransport>;

interface PrivateClock {
  now(): number;
  setTicksAtTime(ticks: number, time: number): void;
  /** Runs the events from where it last stopped up to `now()`. */
  _boundLoop(): void;
}

/** A Transport whose events run only when it is told. */
export interface ManualTransport {
  /** Runs the events that come before an audio time. */
  runTo(audioTime: number): void;
  /** Sets the position at an audio time. */
  place(ticks: number, audioTime: number): void;
  /** Gives the Transport back to Tone's own timer. */
  release(): void;
}

/**
 * Takes a Transport off Tone's timer. Left on it, the Transport runs a whole look-ahead at once, with its starts
 * before its ticks, which loses the notes before a jump; and it runs on while stopped, which loses those after a start.
 */
export function takeOffTimer(transport: Transport): ManualTransport {
  const clock = Reflect.get(transport, '_clock') as PrivateClock | undefined;
  if (!clock?._boundLoop) throw new Error('beatlock/tone does not know this version of Tone; install tone@15');
  transport.context.off('tick', clock._boundLoop);
  return {
    runTo(audioTime) {
      clock.now = () => audioTime;
      try {
        clock._boundLoop();
      } catch (error) {
        // It comes from one of the user's callbacks, and must not stop the rest.
        reportError(error);
      }
      Reflect.deleteProperty(clock, 'now');
    },
    place: (ticks, audioTime) => void clock.setTicksAtTime(ticks, audioTime),
    release: () => void transport.context.on('tick', clock._boundLoop),
  };
}
