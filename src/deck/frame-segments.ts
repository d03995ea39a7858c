import type { Shift } from './dsp/stretcher.js';
import type { FrameSegment } from './dsp/take.js';
import { type DeckSegment, pitchOf } from './motion/state.js';

/** Segments in the units of the audio thread. */
export function inFrames(segments: readonly DeckSegment[], sampleRate: number, duration = Infinity): FrameSegment[] {
  const frames = (ms: number): number => (ms * sampleRate) / 1000;
  let shift: Shift | undefined;
  return segments.map(({ audioTime, position, rate, loop, state }) => {
    const pitch = pitchOf(state);
    const { formantCorrection, quality } = state.sound;
    if (shift?.pitch !== (pitch ?? 1) || shift.formantCorrection !== formantCorrection)
      shift = { pitch: pitch ?? 1, formantCorrection };
    return {
      frame: audioTime * sampleRate,
      position: frames(position),
      rate,
      loopFrom: Math.round(frames(loop?.from ?? 0)),
      loopTo: Math.round(frames(loop?.to ?? 0)),
      gains: state.gains,
      quality: pitch ? quality : null,
      shift,
      isOver: !rate && position >= duration,
    };
  });
}
