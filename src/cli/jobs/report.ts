import type { TempoRange } from '../../analysis/types.js';
import { analyzeFile, type FileAnalysis } from '../../node/analyze-file.js';
import type { AudioInput } from '../../node/audio-formats/stream-audio.js';
import type { GridJSON } from '../../time/grid-data.js';
import type { Watcher } from './watcher.js';

/** A file's analysis as plain data, which can cross from a thread, with the range that it was sought in. */
export interface SongReport extends Omit<FileAnalysis, 'grid'>, Required<TempoRange> {
  grid: GridJSON | null;
}

export interface ReportJob {
  input: AudioInput;
  range: Required<TempoRange>;
  /** Further options of the analysis, which go to it as they are. */
  details?: object;
}

export async function reportOn({ input, range, details }: ReportJob, watcher: Watcher): Promise<SongReport> {
  const options = {
    ...range,
    ...details,
    partial: input.partial,
    onProgress: watcher.progress,
    onWarning: watcher.warn,
  };
  const analysis = await analyzeFile(input.path, options);
  return { ...analysis, grid: analysis.grid?.toJSON() ?? null, ...range };
}
