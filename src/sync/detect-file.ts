import { analyzeInPieces } from '../analysis/pieces/in-pieces.js';
import type { Analysis } from '../analysis/types.js';
import { quote } from '../check/invalid.js';
import { loadAudio } from '../loading/load-audio.js';
import type { Preparation } from '../playback/player.js';
import type { Detection } from './detection.js';

/** The share of the progress that loading stands for, when a file is decoded whole. */
const LOADING = 0.5;
const CURE = 'this browser cannot decode it in pieces, so give a tempo, a grid or a stored analysis';

/** How the file of an element is analysed. */
export interface FileDetection extends Pick<Preparation, 'context' | 'signal'> {
  readonly detection: Detection;
  onProgress(fraction: number, stage: 'load' | 'analysis'): void;
}

/** A buffer with some seconds of silence before it. */
function delayed(buffer: AudioBuffer, seconds: number): AudioBuffer {
  const { length, numberOfChannels, sampleRate } = buffer;
  const frames = Math.round(seconds * sampleRate);
  if (frames <= 0) return buffer;
  const longer = new AudioBuffer({ length: length + frames, numberOfChannels, sampleRate });
  for (let i = 0; i < numberOfChannels; i++) longer.copyToChannel(buffer.getChannelData(i), i, frames);
  return longer;
}

/** Analyses the file that an element plays: in pieces where the browser can, and otherwise decoded whole. */
export async function detectInFile(url: string, element: HTMLMediaElement, job: FileDetection): Promise<Analysis> {
  const { detection, context, signal } = job;
  // These two overrule what is found. All the rest steers the analysis.
  const { firstBeat, signature, ...options } = detection;
  const withCredentials = element.crossOrigin === 'use-credentials';
  let reported = 0;
  const onProgress: FileDetection['onProgress'] = (fraction, stage) => {
    if (fraction <= reported || fraction >= 1 || signal.aborted) return;
    reported = fraction;
    job.onProgress(fraction, stage);
  };
  const { duration } = element;
  const outcome = await analyzeInPieces(url, { options, withCredentials, duration, signal, onProgress }).catch(
    (cause: Error) => {
      throw new Error(`Could not analyse ${quote(url)}: ${cause.message}`, { cause });
    },
  );
  if ('analysis' in outcome) return outcome.analysis;

  const [{ detect }, buffer] = await Promise.all([
    import('./detect.js'),
    loadAudio([outcome.file], {
      context,
      signal,
      xhr: { withCredentials },
      cure: CURE,
      onProgress: (fraction) => onProgress(LOADING * fraction, 'load'),
    }),
  ]);
  const onAnalysed = (fraction: number): void => onProgress(LOADING + (1 - LOADING) * fraction, 'analysis');
  return (await detect(delayed(buffer, outcome.silence), detection, signal, onAnalysed)).analysis;
}
