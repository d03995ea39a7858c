import { invalid } from '../check/invalid.js';
import type { AudioSync } from './audio-sync.js';

/** Throws unless `sync` has a playhead to read. */
export function checkSync(sync: AudioSync): void {
  if (!(sync instanceof Object && 'course' in sync)) throw invalid('sync', 'an AudioSync', sync);
  if (sync.state === 'disposed') throw new Error('This AudioSync is disposed; make a new one');
}
