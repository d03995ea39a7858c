import { countWhile, lastOrFirst } from './search.js';
import { audioTimeAlong, dueFrom, INSTANT, type Loop, positionAlong, type Segment, type Span } from './segment.js';

/** When a looping segment makes its `count`th return. Multiplied out, so that passes never add up an error. */
export function wrapTime(segment: Segment, { from, to }: Loop, count: number): number {
  return audioTimeAlong(segment, segment.rate > 0 ? from + count * (to - from) : to - count * (to - from));
}

/** The pass of a segment that follows `wraps` returns. */
function passOf(segment: Segment, wraps: number): Span {
  const { loop, rate } = segment;
  if (!loop || !rate) return { ...segment, end: Infinity };
  const end = wraps + 1 < loop.wraps ? wrapTime(segment, loop, wraps + 1) : Infinity;
  if (!wraps) return { ...segment, end };
  return {
    ...segment,
    audioTime: wrapTime(segment, loop, wraps),
    position: rate > 0 ? loop.from : loop.to,
    since: undefined,
    loop: { ...loop, wraps: loop.wraps - wraps },
    arrival: loop.whole ? 'repeat' : 'loop',
    end,
  };
}

/** How many times a looping segment has returned to its start by an audio time. */
function wrapsBy(segment: Segment, audioTime: number): number {
  const { loop, rate } = segment;
  if (!loop || !rate) return 0;
  const position = positionAlong(segment, audioTime);
  const passes = Math.floor((rate > 0 ? position - loop.from : loop.to - position) / (loop.to - loop.from));
  return Math.max(0, Math.min(passes, loop.wraps - 1));
}

/** How long (s) past segments are kept: they are still being heard, and input events may be handled late. */
const HISTORY = 10;

/** A part of the song that is played straight through, from the position `from` up to `to`. */
export interface Run {
  readonly span: Span;
  readonly from: number;
  readonly to: number;
  /** When one of those positions is played. */
  audioTimeOf(position: number): number;
}

/** Where the song is at every audio time, through pauses, jumps, loops and changes of rate. It never changes. */
export interface PlayheadView {
  /** The song position at an audio time, from 10 s back to any time ahead. */
  positionAt(audioTime: number): number;
  /**
   * Every straight part of playback from `audioTime` on, pauses and reverse included, lazily and in order. In an
   * endless loop there is no end to them.
   */
  spans(audioTime: number): Generator<Span, void>;
  /** What is played forwards between two audio times. Adjacent windows share no position and miss none. */
  runs(start: number, end: number): Generator<Run, void>;
}

/** Whether anything will be played after an audio time. */
export function movesAfter(playhead: PlayheadView, audioTime: number): boolean {
  const [span] = playhead.spans(audioTime);
  return span.rate !== 0 || span.end < Infinity;
}

/** A list of segments, which is what a player makes. Immutable. */
export class Playhead implements PlayheadView {
  /** In order of time, and never empty. The first also stands for all earlier times. */
  readonly segments: readonly Segment[];

  constructor(segments: readonly Segment[] = [{ audioTime: -Infinity, position: 0, rate: 0 }]) {
    this.segments = segments;
  }

  /** The playhead that follows this one up to the first of `next`, and `next` from there on. */
  with(next: readonly Segment[]): Playhead {
    const [{ audioTime, position }] = next;
    // A segment is dropped once it has been over for `HISTORY`. The last has no successor, and so is never over.
    const kept = this.segments.filter(
      (segment, i, all) => segment.audioTime < audioTime - INSTANT && !(all[i + 1]?.audioTime < audioTime - HISTORY),
    );
    // A seek while paused makes no sound, so it is applied to the whole pause, and shows in `now()` at once.
    for (let i = kept.length - 1; i >= 0 && !kept[i].rate && !kept[i].arrival; i--) kept[i] = { ...kept[i], position };
    return new Playhead([...kept, ...next]);
  }

  /** The same playhead with every time later by `seconds`. */
  shifted(seconds: number): Playhead {
    if (!seconds) return this;
    return new Playhead(this.segments.map((segment) => ({ ...segment, audioTime: segment.audioTime + seconds })));
  }

  positionAt(audioTime: number): number {
    const segment = lastOrFirst(this.segments, (other) => other.audioTime <= audioTime);
    return positionAlong(
      passOf(segment, wrapsBy(segment, audioTime + INSTANT)),
      Math.max(audioTime, segment.audioTime),
    );
  }

  /**
   * A segment that starts at `audioTime` and carries on as this playhead would, with no whole-track loop.
   * A return that falls on that very instant is left to come.
   */
  continuedAt(audioTime: number): Segment {
    const segment = lastOrFirst(
      this.segments,
      (other) => other.audioTime < audioTime + (other.arrival ? -INSTANT : INSTANT),
    );
    const pass = passOf(segment, wrapsBy(segment, audioTime - INSTANT));
    const { rate, loop, since } = pass;
    return { audioTime, position: positionAlong(pass, audioTime), rate, loop: loop?.whole ? undefined : loop, since };
  }

  /** The first audio time from `after` on at which playing forwards gets to a position, or Infinity. */
  timeOf(position: number, after: number): number {
    for (const [i, segment] of this.segments.entries()) {
      const limit = this.segments[i + 1]?.audioTime ?? Infinity;
      const wraps = wrapsBy(segment, after - INSTANT);
      // What a loop does not get to in this pass or the next, it never does.
      for (const pass of [passOf(segment, wraps), passOf(segment, wraps + 1)]) {
        const time = audioTimeAlong(pass, position);
        const [from, to] = [Math.max(after, pass.audioTime), Math.min(limit, pass.end)];
        if (pass.rate > 0 && time > from - INSTANT && time < to + INSTANT) return time;
      }
    }
    return Infinity;
  }

  *runs(start: number, end: number): Generator<Run, void> {
    for (const span of this.spans(start)) {
      if (span.audioTime >= end) return;
      if (span.rate <= 0) continue;
      const [from, to] = [dueFrom(span, start), dueFrom(span, Math.min(end, span.end))];
      yield { span, from, to, audioTimeOf: (position) => audioTimeAlong(span, position) };
    }
  }

  *spans(audioTime: number): Generator<Span, void> {
    const { segments } = this;
    const begun = countWhile(segments.length, (i) => segments[i].audioTime < audioTime);
    for (let i = Math.max(0, begun - 1); i < segments.length; i++) {
      const limit = segments[i + 1]?.audioTime ?? Infinity;
      for (let wraps = wrapsBy(segments[i], audioTime - INSTANT); ; wraps++) {
        const pass = passOf(segments[i], wraps);
        const last = pass.end >= limit - INSTANT;
        const end = last ? limit : pass.end;
        if (end > audioTime || pass.audioTime >= audioTime) yield { ...pass, end };
        if (last) break;
      }
    }
  }
}
