import { loadBuffer } from '../playback/load-buffer.js';
import type { Audio } from '../source/source.js';
import type { Track } from './track.js';

/** Brings a track its decoded audio and, if that was asked for, its grid, and reports the progress of both. */
export class Loader {
  readonly #track: Track;
  #reported = 0;

  constructor(track: Track) {
    this.#track = track;
  }

  /** Loads and decodes. `overall` turns the progress of this download into that of the whole load. */
  fetch(fallbacks: Audio[], overall = (fraction: number): number => fraction): Promise<AudioBuffer> {
    const { voice, signal, setup } = this.#track;
    return loadBuffer(fallbacks, {
      context: voice.input.context,
      signal,
      xhr: setup.howl.xhr,
      onProgress: (fraction) => this.#progress(overall(fraction), 'load'),
    });
  }

  /** Makes a buffer the track's own, and finds its grid if that was asked for. */
  async adopt(buffer: AudioBuffer): Promise<void> {
    const track = this.#track;
    const { signal, setup } = track;
    signal.throwIfAborted();
    track.buffer = buffer;
    if (!setup.detection) return;
    const { detect } = await import('./detect.js');
    const found = await detect(buffer, setup.detection, signal, (fraction) => this.#progress(fraction, 'analysis'));
    track.analysis = found.analysis;
    // A grid that was set in the meantime stands.
    track.grid ??= found.grid;
  }

  /** It only rises, though a fallback starts its download afresh. The last step is reported with `ready`. */
  #progress(fraction: number, stage: 'load' | 'analysis'): void {
    const overall = this.#track.setup.detection ? (fraction + +(stage === 'analysis')) / 2 : fraction;
    if (overall <= this.#reported || overall >= 1) return;
    this.#reported = overall;
    this.#track.emit('progress', overall, stage);
  }
}
