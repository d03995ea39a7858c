import type { Analyzer } from '../analysis/analyzer.js';
import type { Analysis, AnalyzeOptions } from '../analysis/types.js';
import { checkKeys } from '../check/keys.js';
import { blocksOf } from './blocks.js';
import { checkFileJob, checkPath, type FileJob, READ_OPTIONS, type ReadOptions } from './options.js';

/** Options of `analyzeFile`: those of `analyze`, and these. */
export interface AnalyzeFileOptions extends AnalyzeOptions, ReadOptions {
  /**
   * A folder in which to keep analyses. One is used again for the same contents, options and build of beatlock.
   * Default: none.
   */
  cache?: string | URL;
}

/** What `analyze` gives, and what was analysed. As JSON it is a stored analysis. */
export interface FileAnalysis extends Analysis {
  /** Milliseconds. */
  duration: number;
  /** Samples a second in the file. */
  sampleRate: number;
}

/** The options that decide what is found. */
type Detection = Omit<AnalyzeOptions, keyof ReadOptions>;

/** Their values go to the `Analyzer` as they are. */
const DETECTION_OPTIONS = ['minTempo', 'maxTempo', 'hits', 'sections'];

async function detect(job: FileJob, detection: Detection): Promise<FileAnalysis> {
  // The detector is large, so it loads while the decoding starts.
  const loading = import('../analysis/analyzer.js');
  let analyzer: Analyzer | undefined;
  let [length, sampleRate] = [0, 0];
  for await (const block of blocksOf(job)) {
    ({ sampleRate } = block);
    analyzer ??= new (await loading).Analyzer({ ...detection, sampleRate });
    analyzer.push(block.channels);
    length += block.channels[0].length;
  }
  return { ...(analyzer as Analyzer).finish(), duration: (1000 * length) / sampleRate, sampleRate };
}

/**
 * Finds the tempo, beats and bars of an audio file, at the times that they have in Chromium. The file is streamed, so
 * it may be hours long, and memory hardly grows with its length.
 *
 * @param path A path or a `file:` URL.
 * @throws Rejects with the file's name and the cause if it cannot be read, is not audio, or has lost much of itself.
 * The error has the system's `code`, if there is one.
 * @example
 * const analysis = await analyzeFile('song.mp3', { minTempo: 80 });
 * console.log(JSON.stringify(analysis));
 */
export async function analyzeFile(path: string | URL, options: AnalyzeFileOptions = {}): Promise<FileAnalysis> {
  checkKeys('analyzeFile() options', options, [...DETECTION_OPTIONS, ...READ_OPTIONS, 'cache']);
  const { partial, onWarning, onProgress, signal, cache, ...detection } = options;
  const job = checkFileJob(path, { partial, onWarning, onProgress, signal });
  let analysis: FileAnalysis;
  if (cache === undefined) analysis = await detect(job, detection);
  else {
    const { cached } = await import('./cache.js');
    analysis = await cached(checkPath('cache', cache), job, detection, (each) => detect(each, detection));
  }
  job.progress(1);
  return analysis;
}
