import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { checkOptional } from '../check/values.js';
import { isElement } from '../loading/source.js';
import type { Details } from './details/details.js';
import { ANALYSIS_RATE } from './evidence/resampler.js';
import { Workspace } from './kernels/workspace.js';
import { checkDetails, checkRange, SHARED_OPTIONS } from './options.js';
import { analyzeElement } from './pieces/element.js';
import { runHere } from './run/here.js';
import { runInWorker } from './run/in-worker.js';
import { abortable } from './run/job.js';
import { load } from './run/load.js';
import { runInSlices } from './run/slices.js';
import type { Analysis, AnalysisSource, AnalyzeOptions, DetailOptions } from './types.js';
import { withGrid } from './with-grid.js';

/** The share of the progress that listening to the samples stands for. Choosing the beats is the rest. */
const LISTENING = 0.9;

/** Fetches the code for hits and sections, which most pages never need. Gives a maker of it for a sample rate. */
async function fetchDetails({ hits, sections = false }: DetailOptions): Promise<(sampleRate: number) => Details> {
  const [{ Details }, weights] = await Promise.all([
    import('./details/details.js'),
    hits ? import('./network/weights/hits.js') : undefined,
  ]);
  return (sampleRate) => new Details(new Workspace(), sampleRate, { hits: weights?.HIT_MODEL, sections });
}

/**
 * Finds the tempo, beats and bars of a piece of music, and if asked its drum hits and sections. On a page the beats are
 * found in a worker, and all else is done in slices of a few milliseconds, so that animation goes on meanwhile.
 * The caller's buffers are only read, and must not change until this settles.
 *
 * Audio with no pulse is no error: its `tempo` and `grid` are null.
 *
 * @example
 * const { tempo, downbeats, hits = [] } = await analyze('song.mp3', { hits: true });
 * const kicks = hits.filter(({ drum }) => drum === 'kick');
 *
 * @throws Rejects with a `TypeError` or `RangeError` that names a wrong option or source, with the cause if a file cannot
 * be fetched or decoded, and with the signal's reason if it is cancelled. Outside a page nothing can decode a file, so
 * there it rejects unless it is given samples.
 */
export async function analyze(audio: AnalysisSource, options: AnalyzeOptions = {}): Promise<Analysis> {
  checkKeys('analyze() options', options, [...SHARED_OPTIONS, 'signal', 'onProgress']);
  const { signal, onProgress } = options;
  const range = checkRange(options);
  const wantsDetails = checkDetails(options);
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

  const [samples, makeDetails] = await Promise.all([
    load(audio, signal),
    wantsDetails ? abortable(fetchDetails(options), signal) : undefined,
  ]);
  const details = makeDetails?.(samples.sampleRate);
  const duration = (1000 * samples.length) / samples.sampleRate;
  const total = 1 + (samples.length * ANALYSIS_RATE) / samples.sampleRate;
  const onPage = typeof document !== 'undefined' && typeof Worker !== 'undefined';
  const findings = await (onPage ? runInWorker : runHere)({
    ...samples,
    range,
    details,
    signal,
    report: (heard) => report(LISTENING * Math.min(1, heard / total)),
  });
  const analysis = withGrid(
    details ? await runInSlices(details.addTo(findings, duration), signal) : findings,
    duration,
  );
  report(1);
  return analysis;
}
