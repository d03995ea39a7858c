import type { AudioSync } from 'beatlock';

/** Sounds a click on every beat, higher on the first of the bar. Returns the function that stops it. */
export function startClick(sync: AudioSync): () => void {
  return sync.cue({
    interval: '1/4',
    onSchedule({ audioTime, beatInBar, signal }) {
      const { context } = sync;
      const tone = new OscillatorNode(context, { frequency: beatInBar === 1 ? 1760 : 1175 });
      const level = new GainNode(context);
      level.gain.setValueAtTime(0.5, audioTime).exponentialRampToValueAtTime(0.001, audioTime + 0.05);
      tone.connect(level).connect(sync.output);
      tone.start(audioTime);
      tone.stop(audioTime + 0.05);
      signal.addEventListener('abort', () => level.disconnect());
    },
  });
}
