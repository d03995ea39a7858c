import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { checkOptional } from '../check/values.js';
import { isElement } from '../source/source.js';
import { ANALYSIS_RATE } from './evidence/resampler.js';
import { checkRange } from './options.js';
import { analyzeElement } from './pieces/element.js';
import { runHere } from './run/here.js';
import { runInWorker } from './run/in-worker.js';
import { load } from './run/load.js';
import type { Analysis, AnalysisSource, AnalyzeOptions } from './types.js';
import { withGrid } from './with-grid.js';

/** The share of the progress that listening to the samples stands for. Choosing the beats is the rest. */
const LISTENING = 0.9;

/**
 * Finds the tempo, beats and bars of a piece of music. On a page most of the work is done in a worker; elsewhere, or if the
 * worker is refused, in short slices. The caller's buffers are only read, and must not change until this settles.
 */
export async function analyze(audio: AnalysisSource, options: AnalyzeOptions = {}): Promise<Analysis> {
  checkKeys('analyze() options', options, ['minTempo', 'maxTempo', 'signal', 'onProgress']);
  const { signal, onProgress } = options;
  const range = checkRange(options);
  checkOptional('onProgress', onProgress, 'function');
  if (signal !== undefined && typeof signal?.throwIfAborted !== 'function')
    throw invalid('signal', 'an AbortSignal', signal);
  signal?.throwIfAborted();
  let reported = -1;
  const report = (fraction: number): void => {
    if (fraction > reported) onProgress?.(fraction);
    reported = Math.max(reported, fraction);
  };
  report(0);

  const ofElement = isElement(audio) && (await analyzeElement(audio, options, report));
  if (ofElement) return ofElement;

  const samples = await load(audio, signal);
  const total = 1 + (samples.length * ANALYSIS_RATE) / samples.sampleRate;
  const onPage = typeof document !== 'undefined' && typeof Worker !== 'undefined';
  const findings = await (onPage ? runInWorker : runHere)({
    ...samples,
    range,
    signal,
    report: (heard) => report(LISTENING * Math.min(1, heard / total)),
  });
  const analysis = withGrid(findings);
  report(1);
  return analysis;
}
