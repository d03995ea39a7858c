import type { ClipVoice } from './clip-voice.js';

const startOf = (voice: ClipVoice): number => voice.audioTime as number;

/** Wherever a start would make one voice too many, cuts off the oldest there. Call it again whenever a voice changes. */
export function keepWithin(limit: number, voices: Iterable<ClipVoice>): void {
  const timed = [...voices].filter(({ audioTime }) => audioTime !== null).sort((a, b) => startOf(a) - startOf(b));
  const cuts = new Map<ClipVoice | undefined, number>();
  let sounding: ClipVoice[] = [];
  for (const voice of timed) {
    sounding = [...sounding, voice].filter(({ end }) => end > startOf(voice));
    if (sounding.length > limit) cuts.set(sounding.shift(), startOf(voice));
  }
  for (const voice of timed) voice.giveWayAt(cuts.get(voice) ?? Infinity);
}
