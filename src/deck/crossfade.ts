import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { AudioSync } from '../sync/audio-sync.js';
import { parseTiming, type Timing } from '../time/notation.js';
import { pulseOf } from './leader.js';
import { beatsIn, type Quantum, timeOfPhase } from './motion/pulse.js';

/** Options of `crossfade`. */
export interface CrossfadeOptions {
  /** A note length at the outgoing song's tempo and rate, or real ms. Default `'4/4'`. */
  duration?: Timing;
  /** It starts at the next one of these in the outgoing song. Default `'bar'`. */
  at?: Quantum | 'now';
}

/** When a crossfade starts and ends, as audio times. */
export interface CrossfadeTimes {
  start: number;
  end: number;
}

/** Enough warning (s) for a deck to start on time. */
const LEAD = 0.08;
/** Straight pieces in the quarter sine: within 0.02 dB of equal power. */
const STEPS = 16;

/**
 * Fades from one song to another at equal power, starting on the beat. `to` is started then if it is not playing.
 * It sets the gain of each one's `output`, and leaves `from` running, silent.
 */
export function crossfade(from: AudioSync, to: AudioSync, options: CrossfadeOptions = {}): CrossfadeTimes {
  for (const sync of [from, to]) {
    if (!(sync instanceof AudioSync) || from === to)
      throw invalid('Each side of a crossfade', 'a Deck or AudioSync of its own', sync);
  }
  checkKeys('crossfade()', options, ['duration', 'at']);
  const { duration = '4/4', at = 'bar' } = options;
  const length = parseTiming('duration', duration);
  const quantum = at === 'now' ? 0 : beatsIn(at, from.grid);
  const pulse = pulseOf(from);
  const soonest = from.output.context.currentTime + LEAD;
  const start = (pulse && quantum && timeOfPhase(pulse, soonest, 0, quantum)) || soonest;
  let ms = length as number;
  if (typeof length === 'object') {
    if (!pulse)
      throw new Error(
        'A crossfade in note lengths needs the outgoing song loaded and with a grid; wait for ready, or give ms',
      );
    const position = pulse.playhead.positionAt(start);
    ms = (pulse.grid.after(position, length) - position) / from.rate;
  }

  const entering = to.state !== 'playing';
  if (entering) to.playAt(start);
  for (const [{ output }, first, last] of [
    [from, from.output.gain.value, 0],
    [to, entering ? 0 : to.output.gain.value, 1],
  ] as const) {
    const { currentTime } = output.context;
    // Each goes on along the curve from the level that it is at, so a fade can be turned round midway.
    const [a, b] = [Math.asin(Math.min(1, first)), Math.asin(last)];
    output.gain.cancelScheduledValues(0).setValueAtTime(first, currentTime).setValueAtTime(first, start);
    for (let step = 1; step <= STEPS; step++) {
      output.gain.linearRampToValueAtTime(Math.sin(a + ((b - a) * step) / STEPS), start + (ms * step) / STEPS / 1000);
    }
  }
  return { start, end: start + ms / 1000 };
}
