import { type AudioInput, streamAudio } from '../../node/audio-formats/stream-audio.js';
import { BeatGrid } from '../../time/beat-grid.js';
import type { GridJSON } from '../../time/grid-data.js';
import { type WavOutput, writeWav } from '../output/wav-writer.js';
import { ClickMixer } from './clicks.js';
import type { Watcher } from './watcher.js';

/** Streams a file into a WAV file with a click on each beat, and gives the number of clicks. */
export async function clickFile(
  { input, grid, output }: { input: AudioInput; grid: GridJSON; output: WavOutput },
  watcher: Watcher,
): Promise<number> {
  const mixer = new ClickMixer(BeatGrid.fromJSON(grid));
  async function* mixed() {
    for await (const { channels, sampleRate, progress } of streamAudio(input, watcher.warn)) {
      yield { channels: mixer.mix(channels, sampleRate), sampleRate };
      watcher.progress(progress);
    }
  }
  await writeWav(output, mixed());
  if (!mixer.count) throw new Error('the grid has no beat before the song ends; check its first beat');
  return mixer.count;
}
