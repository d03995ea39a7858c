import { Analyzer } from '../../analysis/analyzer.js';
import type { DetailOptions, Findings, TempoRange } from '../../analysis/types.js';
import type { GridJSON } from '../../time/grid-data.js';
import { type AudioInput, readAudio } from '../decode/read-audio.js';
import type { Watcher } from './pool.js';

/** A file's analysis as plain data, with what was analysed and how. */
export interface Report extends Findings, Required<TempoRange> {
  grid: GridJSON | null;
  /** Milliseconds. */
  duration: number;
  sampleRate: number;
}

/** Analyses a file a block at a time, so that memory does not depend on how much audio it holds. */
export async function analyzeFile(
  { input, range, details }: { input: AudioInput; range: Required<TempoRange>; details?: DetailOptions },
  watcher: Watcher,
): Promise<Report> {
  let analyzer: Analyzer | undefined;
  let [length, sampleRate] = [0, 0];
  for await (const block of readAudio(input, watcher.warn)) {
    sampleRate = block.sampleRate;
    analyzer ??= new Analyzer({ sampleRate, ...range, ...details });
    analyzer.push(block.channels);
    length += block.channels[0].length;
    watcher.progress(block.progress);
  }
  const { grid, ...findings } = (analyzer as Analyzer).finish();
  return { ...findings, grid: grid?.toJSON() ?? null, duration: (1000 * length) / sampleRate, sampleRate, ...range };
}
