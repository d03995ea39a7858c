import { hasMedia, playsStream, urlsOf } from '../../loading/element.js';
import type { Analysis, AnalyzeOptions } from '../types.js';
import { analyzeInPieces } from './in-pieces.js';

/** Analyses an element's file in pieces. Nothing if that fails: decoding it whole may not, or else names the cause. */
export async function analyzeElement(
  element: HTMLMediaElement,
  { signal = new AbortController().signal, onProgress, ...options }: AnalyzeOptions,
  report: (fraction: number) => void,
): Promise<Analysis | undefined> {
  if (!hasMedia(element) || (await playsStream(element, signal))) return;
  const withCredentials = element.crossOrigin === 'use-credentials';
  const job = { options, withCredentials, duration: element.duration, signal, onProgress: report };
  const outcome = await analyzeInPieces(urlsOf(element)[0], job).catch(() => undefined);
  signal.throwIfAborted();
  if (!outcome || !('analysis' in outcome)) return;
  report(1);
  return outcome.analysis;
}
