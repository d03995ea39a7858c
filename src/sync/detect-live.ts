import { checkOrigin } from '../capture/element-checks.js';
import { listen } from '../live/listen.js';
import { until } from '../media/survey.js';
import { listeningContext } from '../page/listening-context.js';
import type { Preparation } from '../playback/player.js';
import { feedGrid } from '../players/live-grid.js';
import type { BeatGrid } from '../time/beat-grid.js';
import type { Detection } from './detection.js';

/** An element, and its node if it already sounds through Web Audio. */
export interface PlayingElement {
  readonly element: HTMLMediaElement;
  readonly node?: AudioNode;
}

/** The song whose beat is tracked live, and where the results go. */
interface LiveDetection extends Pick<Preparation, 'song' | 'signal' | 'report'> {
  /** Takes each grid that is heard, or null when the pulse has gone. */
  onGrid(grid: BeatGrid | null): void;
}

async function keepGridOnBeat(
  { element, node }: PlayingElement,
  { minTempo, maxTempo }: Detection,
  job: LiveDetection,
): Promise<void> {
  const { song, signal, report, onGrid } = job;
  const listener = await listen(node ?? element, { minTempo, maxTempo, signal });
  // The element's own failures are reported by its player.
  listener.on('error', (error) => {
    if (!element.error) report(error);
  });
  // It stands in for the song, so that `onGrid` decides whether a grid of the user's is replaced.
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
export async function detectLive(playing: PlayingElement, detection: Detection, job: LiveDetection): Promise<void> {
  const { element, node } = playing;
  const { signal } = job;
  const context = node ? undefined : listeningContext(signal);
  if (!context || context.state === 'running') return keepGridOnBeat(playing, detection, job);
  await checkOrigin(element, signal);
  // An element stands still if it is routed into a context that waits for a gesture, though it may be allowed to play.
  until(context, ['statechange'], () => context.state === 'running', signal)
    .then(() => keepGridOnBeat(playing, detection, job))
    .catch((error) => {
      if (!signal.aborted) job.report(error);
    });
}
