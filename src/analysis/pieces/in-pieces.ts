import { CAUSES, LOAD_PATIENCE } from '../../loading/attempts.js';
import { childOf } from '../../loading/signals.js';
import type { Analysis, AnalyzerOptions } from '../types.js';
import { FileWindow } from './file-window.js';
import { locate } from './locate.js';
import { PieceCutter } from './piece-cutter.js';
import type { SoundTrack } from './sound-track.js';
import { WorkerAnalyzer } from './worker-analyzer.js';

/** The share of the progress that a download stands for, where there is one. */
const DOWNLOADING = 0.5;
/** The share of the rest that reading the sound stands for. Choosing the beats comes after it. */
const READING = 0.95;
/** Any rate serves for a video that has no sound. */
const SILENT_RATE = 44_100;

/** The analysis of a file that an element plays. */
export interface FileJob {
  readonly options: Omit<AnalyzerOptions, 'sampleRate'>;
  readonly withCredentials: boolean;
  /** In seconds, for a file that does not say. It only scales the progress. */
  readonly duration: number;
  readonly signal: AbortSignal | undefined;
  /** The fraction rises, and stays below 1. */
  onProgress(fraction: number, stage: 'load' | 'analysis'): void;
}

/** An analysis or, where the browser cannot make one in pieces, the file for the caller to decode whole. That leaves out the `silence` (s) that an element plays before the sound starts. */
export type Outcome = { analysis: Analysis } | { file: string | Blob; silence: number };

/** Passes all of a file's sound to an analyzer. One piece is decoded while the last is heard, and no more are held. */
async function feed(
  { samples = [], origin }: SoundTrack,
  analyzer: WorkerAnalyzer,
  options: FileJob['options'],
  onHeard: (seconds: number) => void,
): Promise<void> {
  let cutter: PieceCutter | undefined;
  let hearing: Promise<void> | undefined;
  for await (const sample of samples) {
    try {
      if (!cutter) await analyzer.start({ ...options, sampleRate: sample.sampleRate });
      cutter ??= new PieceCutter(sample, origin);
      for (const piece of cutter.add(sample)) {
        await hearing;
        hearing = analyzer.push(piece).then((used) => cutter?.recycle(used));
        // It is waited for later, unless the decoder fails first.
        hearing.catch(() => {});
        onHeard(cutter.end);
      }
    } finally {
      sample.close();
    }
  }
  await hearing;
  if (cutter) await analyzer.push(cutter.rest());
  else await analyzer.start({ ...options, sampleRate: SILENT_RATE });
}

/**
 * Analyses the file at a URL while holding only a little of it, and of its sound, at once. Times are those of an element
 * that plays it. If the file cannot be fetched it rejects with the cause, worded to follow the file's name.
 */
export async function analyzeInPieces(url: string, job: FileJob): Promise<Outcome> {
  const life = childOf(job.signal);
  const { signal } = life;
  const { withCredentials } = job;
  let patience: ReturnType<typeof setTimeout> | undefined;
  const noteLife = (): void => {
    clearTimeout(patience);
    if (!signal.aborted) patience = setTimeout(() => life.abort(new Error(CAUSES.silence)), LOAD_PATIENCE);
  };
  try {
    const onProgress = (fraction: number): void => job.onProgress(DOWNLOADING * fraction, 'load');
    const [found, analyzer, reader] = await Promise.all([
      locate(url, { withCredentials, signal, onProgress }),
      WorkerAnalyzer.open(job.options, signal),
      import('./sound-track.js').catch(console.warn),
    ]);
    const file = 'url' in found ? url : found;
    let silence = 0;
    if (!reader) return { file, silence };
    const done = file === url ? 0 : DOWNLOADING;
    try {
      noteLife();
      const bytes = new FileWindow(found, { signal, onBytes: noteLife, onLost: (error) => life.abort(error) });
      const track = await reader.openSoundTrack(bytes, signal);
      silence = track.start - track.origin;
      if (!analyzer || !track.samples) return { file, silence };
      await feed(track, analyzer, job.options, (seconds) => {
        noteLife();
        const share = Math.min(1, seconds / (track.duration || job.duration)) || 0;
        job.onProgress(done + (1 - done) * READING * share, 'analysis');
      });
    } catch {
      // An unknown container, or a codec that only the browser's other decoder has.
      signal.throwIfAborted();
      return { file, silence };
    }
    clearTimeout(patience);
    return { analysis: await analyzer.finish() };
  } finally {
    clearTimeout(patience);
    life.abort();
  }
}
