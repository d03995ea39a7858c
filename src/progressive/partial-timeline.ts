import type { Motion } from '../playback/planner.js';
import { Timeline } from '../playback/timeline.js';
import { divert } from '../time/foresee.js';
import { audioTimeAlong, INSTANT, type Segment } from '../time/segment.js';

/** The rest that `segments` come to where they would first play beyond the position `edge`, if they would. */
function stallOf(segments: Segment[], edge: number): Segment | undefined {
  for (const [i, segment] of segments.entries()) {
    const { rate, position, loop } = segment;
    if (!rate || (loop && loop.to <= edge)) continue;
    if (position > edge - 1000 * INSTANT) return { ...segment, rate: 0 };
    const audioTime = audioTimeAlong(segment, edge);
    const until = segments[i + 1]?.audioTime ?? Infinity;
    if (audioTime < until - INSTANT) return { audioTime, position: edge, rate: 0, loop };
  }
}

/**
 * The timeline of a song whose audio has come only as far as a position, its `edge`. Playback comes to rest there, as
 * for a pause, and goes on at the next change if the edge has moved. The duration is Infinity until it is known, so
 * that the song does not end early.
 */
export class PartialTimeline extends Timeline {
  /** Infinity once the song is whole. */
  edge = 0;

  constructor() {
    super(Infinity);
  }

  /** Where playback waits, or will, for lack of audio. */
  get stall(): Segment | undefined {
    const last = this.segmentAt(Infinity, this.playhead);
    return last.state.playing && !last.rate && last.arrival !== 'end' ? last : undefined;
  }

  override segmentsOf(state: Motion, audioTime: number): Segment[] {
    const segments = super.segmentsOf(state, audioTime);
    const stall = stallOf(segments, this.edge);
    return stall ? divert(segments, [stall]) : segments;
  }
}
