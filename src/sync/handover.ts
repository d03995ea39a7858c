import type { Cue } from '../cues/cue.js';
import type { BeatGrid } from '../time/beat-grid.js';
import type { Length } from '../time/notation.js';
import type { Playhead } from '../time/playhead.js';
import { EPSILON, JUST_PAST } from '../time/search.js';
import type { Segment } from '../time/segment.js';
import { type Fades, setFade } from './fade.js';
import type { Track } from './track.js';

/** How one song gives way to the next, as long as the first one's playhead stays as it is. */
export interface Handover {
  /** When the next song starts. */
  readonly audioTime: number;
  /** The position of the outgoing song then, and that of the next. */
  readonly exit: number;
  readonly entry: number;
  /** Present for a crossfade. */
  readonly overlap?: Fades;
  /** Ticks in the next song as it starts. */
  readonly cue: Cue;
  /** Sets the fades, if any, on the playheads as they are now. */
  fade(): void;
  /** Takes them and the cue off again. */
  withdraw(): void;
}

/** Enough warning (s) for any player to start on time. */
export const WARNING = 0.08;
/** Audio times (s) this close are the same. */
export const SAME = 1e-6;
/** A followed player's playhead is corrected in steps that are smaller than this (ms). */
const JUMP = 50;
/** A handover that is nearer than this (s) to being rendered is kept as it was planned. */
const TOO_NEAR_TO_MOVE = 2 * WARNING;
/** A handover that is nearer than this (s) is not planned at all, since the next song would lose its start. */
const TOO_NEAR_TO_PLAN = WARNING / 4;
/** The ms that a beat counts as in a song with no grid. */
const USUAL_BEAT = 500;
const BEAT = { beats: 1 };

/** The last beat at or before a position, or with no grid, that position. */
function beatUpTo(grid: BeatGrid | null, position: number): number {
  return grid?.positionOfLine(grid.lineFrom(position + JUST_PAST, BEAT) - 1, BEAT) ?? position;
}

/** When a crossfade starts, and the part of the outgoing song that it covers. Nothing if it is too late for one. */
function overlapOf(current: Track, playhead: Playhead, length: Length, end: number, endTime: number) {
  const { grid, scheduler } = current;
  const lengthFrom = (from: number, times: number): number => {
    if (typeof length === 'number') return from + times * length;
    return grid?.positionOfLine(grid.linesAt(from, length) + times, length) ?? from + times * USUAL_BEAT * length.beats;
  };
  // Only the last run to the end counts, so that a loop is played out first.
  const returns = playhead.segments.filter(({ audioTime, arrival }) => arrival && audioTime < endTime - SAME);
  const soonest = Math.max((scheduler.course?.clock.rendered() ?? 0) + WARNING, returns.at(-1)?.audioTime ?? 0);
  const earliest = Math.max(0, playhead.positionAt(soonest));
  const firstBeat = grid?.positionOfLine(grid.lineFrom(earliest, BEAT), BEAT) ?? earliest;
  const from = Math.max(beatUpTo(grid, lengthFrom(end, -1)), firstBeat);
  const audioTime = playhead.timeOf(from, soonest);
  return audioTime < endTime - SAME ? { audioTime, from, to: Math.min(end, lengthFrom(from, 1)) } : undefined;
}

/** Whether a playhead still gets to a handover at its time, and has not been sent elsewhere since. */
function stillComes({ audioTime, exit, overlap }: Handover, playhead: Playhead): boolean {
  const isThen = (time: number): boolean => Math.abs(time - audioTime) < SAME;
  const isSeek = (segment: Segment): boolean =>
    !segment.arrival && Math.abs(segment.position - playhead.positionAt(segment.audioTime - SAME)) > JUMP;
  if (playhead.segments.some((segment) => segment.audioTime > audioTime && isSeek(segment))) return false;
  if (overlap) return isThen(playhead.timeOf(exit, audioTime - SAME));
  return playhead.segments.some((segment) => segment.arrival === 'end' && isThen(segment.audioTime));
}

/** How `next` is to follow `current`. It is `last` if that still holds, and nothing while no end is in sight. */
export function planHandover(current: Track, next: Track, crossfade?: Length, last?: Handover): Handover | undefined {
  const { transport, scheduler } = current;
  transport.look();
  if (!scheduler.course || transport.intent === 'stopped') return;
  const { playhead, clock } = scheduler.course;
  const now = Math.min(scheduler.reached(), last?.audioTime ?? Infinity);
  if (last && stillComes(last, playhead) && last.audioTime < clock.rendered() + TOO_NEAR_TO_MOVE) return last;

  // The playhead of a decoded song marks its end as an arrival. That of a followed player just stands still there.
  const final = playhead.segments[playhead.segments.length - 1];
  const end = final.position;
  const comesToEnd =
    final.arrival === 'end' || (!transport.repeat && (end === transport.duration || end === transport.end));
  if (!comesToEnd || final.rate || final.audioTime < now) return;
  const overlap = crossfade ? overlapOf(current, playhead, crossfade, end, final.audioTime) : undefined;
  if (!overlap && final.arrival !== 'end') return;
  const [audioTime, exit] = overlap ? [overlap.audioTime, overlap.from] : [final.audioTime, end];
  const isSamePlace = exit === last?.exit && overlap?.to === last.overlap?.out.to;
  if (isSamePlace && Math.abs(audioTime - last.audioTime) < SAME) return last;
  // With no handover, the next song starts once the end has been heard.
  if (audioTime < clock.rendered() + TOO_NEAR_TO_PLAN) return;

  // Without a crossfade a song starts where it would by itself. With one, its first beat falls on the other's beat.
  const start = next.setup.startOf?.() ?? 0;
  const { grid } = next;
  const entry = overlap && grid ? grid.positionOf(Math.max(0, Math.ceil(grid.beatAt(start) - EPSILON))) : start;
  const pace = next.transport.rate / transport.rate;
  const fades = overlap && { out: overlap, in: { from: entry, to: entry + (overlap.to - overlap.from) * pace } };
  const cue = { places: [entry - next.scheduler.sheet.layout.delay] };
  return {
    audioTime,
    exit,
    entry,
    overlap: fades,
    cue,
    fade() {
      if (!fades) return;
      setFade(current, { ...fades.out, rises: false, after: audioTime });
      setFade(next, { ...fades.in, rises: true });
    },
    withdraw() {
      next.scheduler.remove(cue);
      if (fades) for (const track of [current, next]) setFade(track, null);
    },
  };
}
