import { checkOrigin } from '../capture/element-checks.js';
import { listen } from '../live/listen.js';
import { until } from '../media/survey.js';
import { listeningContext } from '../page/listening-context.js';
import type { Preparation } from '../playback/player.js';
import { feedGrid } from '../players/live-grid.js';
import type { BeatGrid } from '../time/beat-grid.js';
import type { Detection } from './detection.js';

/** An element, and its node if it already sounds through Web Audio. */
export interface Sounding {
  readonly element: HTMLMediaElement;
  readonly node?: AudioNode;
}

interface Lent extends Pick<Preparation, 'song' | 'signal' | 'report'> {
  /** Takes each grid that is heard, or null when the pulse has gone. */
  onGrid(grid: BeatGrid | null): void;
}

async function track({ element, node }: Sounding, { minTempo, maxTempo }: Detection, lent: Lent): Promise<void> {
  const { song, signal, report, onGrid } = lent;
  const listener = await listen(node ?? element, { minTempo, maxTempo, signal });
  // The element's own failures are reported by its player.
  listener.on('error', (error) => element.error || report(error));
  const heard = {
    grid: null as BeatGrid | null,
    layOut(grid: BeatGrid | null): void {
      heard.grid = grid;
      onGrid(grid);
    },
  };
  feedGrid(listener, { song: heard, signal }, () => {
    // The playhead is smoother than the element's own account, but there is none until the song is ready.
    const { course } = song.scheduler;
    const position = course?.playhead.positionAt(course.clock.heard()) ?? element.currentTime * 1000;
    return { position, rate: element.playbackRate || 1 };
  });
}

/** Keeps a song's grid on the beat of an element that has no file, as it plays, until the signal aborts. */
export async function detectLive(sounding: Sounding, detection: Detection, lent: Lent): Promise<void> {
  const { element, node } = sounding;
  const { signal } = lent;
  const context = node ? undefined : listeningContext(signal);
  if (!context || context.state === 'running') return track(sounding, detection, lent);
  await checkOrigin(element, signal);
  // An element stands still if it is routed into a context that waits for a gesture, though it may be allowed to play.
  until(context, ['statechange'], () => context.state === 'running', signal)
    .then(() => track(sounding, detection, lent))
    .catch((error) => signal.aborted || lent.report(error));
}
