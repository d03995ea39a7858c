import { AudioSync, BeatGrid, configure } from 'beatlock';
import { ManualClock } from 'beatlock/offline';
import { onTestFinished } from 'vitest';

/** A manual clock that is configured for this test. */
export function manualClock(options?) {
  const clock = new ManualClock(options);
  configure({ clock });
  onTestFinished(() => configure({ clock: null }));
  return clock;
}

/** The stored analysis of a song of a length, by default at 120 BPM. */
export function stored(duration, start = {}) {
  const grid = BeatGrid.constant({ tempo: 120, ...start });
  return { tempo: grid.tempo, beats: [], duration, grid: grid.toJSON() };
}

/** A sync that is disposed after the test. `log` gets the position of each beat, and the name of each event in `names`. */
export function logged(src, settings, names = [], Kind = AudioSync) {
  const sync = new Kind(src, settings);
  const log = [];
  sync.on('beat', ({ position }) => log.push(position));
  for (const name of names) sync.on(name, () => log.push(name));
  sync.on('error', ({ message }) => log.push(message));
  onTestFinished(() => sync.dispose());
  return { sync, log, take: () => log.splice(0) };
}
