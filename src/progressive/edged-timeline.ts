import type { Change } from '../playback/player.js';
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
 * The timeline of a song whose audio goes only as far as an edge. Playback comes to rest there, as for a pause, and the
 * next change takes it on if the edge has moved. Its duration is endless until it is known, so no end is foreseen.
 */
export class EdgedTimeline extends Timeline {
  /** Infinity once the song is whole. */
  edge = 0;
  /** Where playback waits, or will, for lack of audio. */
  stall: Segment | undefined;

  constructor() {
    super(Infinity);
  }

  override apply(change: Change, audioTime: number): Segment[] {
    const before = this.playhead;
    const planned = super.apply(change, audioTime);
    const stall = stallOf(planned, this.edge);
    this.stall = stall;
    if (!stall) return planned;
    // A jump whose line lies beyond the stall is still to be made, however long the wait is.
    if (this.jumpTime > stall.audioTime) this.jumpTime = Infinity;
    const segments = divert(planned, [stall]);
    this.playhead = before.with(segments);
    return segments;
  }
}
