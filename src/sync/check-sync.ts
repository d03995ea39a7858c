import { invalid } from '../check/invalid.js';
import type { AudioSync } from './audio-sync.js';

/** Throws unless `sync` has a playhead to read. */
export function checkSync(sync: AudioSync): void {
  if (typeof sync?.cue !== 'function' || typeof sync.timeView !== 'function')
    throw invalid('sync', 'an AudioSync', sync);
  if (sync.state === 'disposed') throw new Error('This AudioSync is disposed; make a new one');
}
