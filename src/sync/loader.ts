import type { Analysis } from '../analysis/types.js';
import { type LoadOptions, loadAudio } from '../loading/load-audio.js';
import type { Audio } from '../loading/source.js';
import type { BeatGrid } from '../time/beat-grid.js';
import { isDecodedWhole, type Setup } from './settings.js';

type ProgressStage = 'load' | 'analysis';

/** Gets one song's decoded audio and, if that was asked for, its grid. It keeps both, and reports the progress of both. */
export class Loader {
  buffer: AudioBuffer | null = null;
  analysis: Analysis | null = null;
  /** The grid that was found, with the user's overrides. */
  grid: BeatGrid | null = null;
  readonly onProgress: (fraction: number, stage: ProgressStage) => void;
  readonly #setup: Setup;
  readonly #context: AudioContext;
  readonly #signal: AbortSignal;
  #reported = 0;

  /** `signal` stops the loading, and later frees the audio. */
  constructor(
    setup: Setup,
    context: AudioContext,
    signal: AbortSignal,
    onProgress: (fraction: number, stage: ProgressStage) => void,
  ) {
    this.#setup = setup;
    this.#context = context;
    this.#signal = signal;
    this.onProgress = onProgress;
    this.analysis = setup.analysis;
    // Fetched side by side with the song. A failure is reported when it is needed.
    if (setup.toFind && isDecodedWhole(setup)) import('./detect.js').catch(() => {});
    signal.addEventListener('abort', () => {
      this.buffer = null;
    });
  }

  /** Loads and decodes. `more` adds to the usual options, or overrules them. */
  fetch(fallbacks: Audio[], more?: Partial<LoadOptions>): Promise<AudioBuffer> {
    return loadAudio(fallbacks, {
      context: this.#context,
      signal: this.#signal,
      share: true,
      xhr: this.#setup.howl.xhr,
      cure: 'use stream: true',
      onProgress: (fraction) => this.progress(fraction, 'load'),
      ...more,
    });
  }

  /** Makes a buffer the song's own. If it is to be analysed, `toAnalyse` may give other audio for that, such as a mix of stems. */
  async adopt(buffer: AudioBuffer, toAnalyse?: () => Promise<AudioBuffer>): Promise<void> {
    const { toFind } = this.#setup;
    this.#signal.throwIfAborted();
    this.buffer = buffer;
    if (!toFind) return;
    const { detect } = await import('./detect.js');
    const onProgress = (fraction: number): void => this.progress(fraction, 'analysis');
    const audio = toAnalyse ? await toAnalyse() : buffer;
    Object.assign(this, await detect(audio, toFind, this.#signal, onProgress));
  }

  /** Reports the progress only if it has risen, since a fallback starts its download afresh. The track reports the final 1. */
  progress(fraction: number, stage: ProgressStage): void {
    const stagesDone = stage === 'analysis' ? 1 : 0;
    const overall = this.#setup.toFind ? (stagesDone + fraction) / 2 : fraction;
    if (overall <= this.#reported || overall >= 1) return;
    this.#reported = overall;
    this.onProgress(overall, stage);
  }
}
