import type { VoiceOptions } from './types.js';

/** The shortest fade (s) with which a voice is cut off. Less would click. */
export const CUT = 0.003;

/** A corner of an envelope: a level, at some seconds after the start of the sound. */
export type Corner = readonly [time: number, level: number];

/** The corners of the envelope of a sound that lasts `lasts` seconds in all: its attack, decay, sustain and release. */
export function envelopeOf(options: VoiceOptions, lasts: number): Corner[] {
  const { sustain = 1, duration = Infinity } = options;
  const [attack, decay, release] = [options.attack, options.decay, options.release].map((ms = 0) => ms / 1000);
  // After an attack, a drop to the sustain with no decay would click.
  const decayEnd = attack + (attack && sustain < 1 ? Math.max(decay, CUT) : decay);
  const levelAt = (time: number): number => {
    if (time < attack) return time / attack;
    return time < decayEnd ? 1 + ((sustain - 1) * (time - attack)) / (decayEnd - attack) : sustain;
  };
  // The release starts from wherever the decay has got to, but does not cut the attack short.
  const fade = duration < Infinity ? Math.max(CUT, release) : release;
  const releaseAt = Math.max(Math.min(attack, lasts), lasts - fade);
  const times = [...new Set([0, attack, decayEnd, releaseAt])].filter((time) => time <= releaseAt && time < Infinity);
  const corners = times.map((time): Corner => [time, levelAt(time)]);
  return releaseAt < lasts ? [...corners, [lasts, 0]] : corners;
}
