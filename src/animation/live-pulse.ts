import type { TimeSource, TimeView } from '../clock/time-view.js';
import type { Moment } from '../time/beat-grid.js';
import { gridThrough } from '../time/grid-through.js';
import { Playhead } from '../time/playhead.js';

/** The least that an animation needs of live music. A listener from `beatlock/live` has it, and so may your own object. */
export interface LivePulse {
  /** Where the music is now. `tempo` is 0 while there is no beat. */
  now(): Omit<Moment, 'barPhase'>;
  /** Adds a listener, and returns the function that removes it. */
  on(event: 'bpm' | 'stable' | 'beat' | 'lost', listener: () => void): () => void;
}

/** A source with a view of time. One that only has `now()` is given a view on the page's own clock. */
export function timeSourceOf(source: TimeSource | LivePulse): TimeSource {
  if ('timeView' in source) return source;
  let [meter, counted] = [4, 0];
  return {
    timeView(): TimeView {
      const moment = source.now();
      const { position, beatInBar, tempo } = moment;
      // It is taken to keep its tempo, and the length of its last bar, until it says otherwise.
      meter = Math.max(beatInBar, beatInBar < counted ? counted : meter);
      counted = beatInBar;
      const rate = tempo && beatInBar ? 1 : 0;
      const since = { audioTime: 0, position: position - performance.now() * rate, rate };
      const grid = gridThrough({ ...moment, tempo: tempo || 60 }, meter);
      const audioTimeAt = (timeStamp = performance.now()): number => timeStamp / 1000;
      return { grid, playhead: new Playhead([since]), running: true, adjustment: 0, audioTimeAt };
    },
    on(_event, listener) {
      const cancels = (['bpm', 'beat', 'lost'] as const).map((event) => source.on(event, listener));
      return () => {
        for (const cancel of cancels) cancel();
      };
    },
  };
}
