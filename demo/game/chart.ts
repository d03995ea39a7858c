import type { Analysis } from 'beatlock';
import type { Drum, Hit } from 'beatlock/analysis';

/** A note of the level. Times are song ms, and a tap has no duration. */
export interface LevelNote {
  readonly at: number;
  readonly lane: number;
  readonly duration: number;
}

export type Difficulty = 'easy' | 'normal' | 'hard';

/** The drums that each level follows, first those that win a place, and how close its notes may be, in beats. */
const LEVELS: Record<Difficulty, { drums: Drum[]; gap: number }> = {
  easy: { drums: ['snare', 'kick'], gap: 1.9 },
  normal: { drums: ['snare', 'kick'], gap: 0.7 },
  hard: { drums: ['snare', 'kick', 'hat'], gap: 0.45 },
};
/** The kick is on the left, the snare on the right, and the hi-hat between. Each takes its lanes by turns. */
const LANES: Record<Drum, number[]> = { kick: [0, 1], snare: [3, 2], hat: [2, 1] };
/** Fainter strokes are ghost notes, which a player would not hear. */
const FAINTEST = 0.25;
/** Where the drums rest for more than this many beats, the notes follow the beats that are heard this clearly. */
const REST_BEATS = 2;
const CLEAR = 0.3;
/** A hold starts every so many bars, on a note this near to the bar line (ms), and lasts this many beats. */
const BARS_PER_HOLD = 4;
const NEAR_MS = 50;
const HOLD_BEATS = 1.5;

/** The strokes to play, in order. */
function strokesOf({ hits = [], beats, strengths }: Analysis, difficulty: Difficulty, beatMs: number): Hit[] {
  const { drums, gap } = LEVELS[difficulty];
  const chosen: Hit[] = [];
  const isFree = (at: number, reach: number): boolean =>
    chosen.every(({ position }) => Math.abs(position - at) >= reach * beatMs);
  for (const drum of drums) {
    for (const hit of hits)
      if (hit.drum === drum && hit.strength >= FAINTEST && isFree(hit.position, gap)) chosen.push(hit);
  }
  const inRests = beats.filter((beat, i) => strengths[i] >= CLEAR && isFree(beat, REST_BEATS));
  for (const position of inRests) if (isFree(position, gap)) chosen.push({ position, drum: 'hat', strength: 1 });
  return chosen.sort((a, b) => a.position - b.position);
}

/** Lays a note on each drum stroke that the level has room for. */
export function chartOf(analysis: Analysis, difficulty: Difficulty): LevelNote[] {
  if (!analysis.tempo) return [];
  const beatMs = 60_000 / analysis.tempo;
  const holds = analysis.downbeats.slice(0, -1).filter((_, bar) => bar % BARS_PER_HOLD === BARS_PER_HOLD - 1);
  const notes: LevelNote[] = [];
  for (const { position: at, drum } of strokesOf(analysis, difficulty, beatMs)) {
    const last = notes.at(-1);
    if (last?.duration && at <= last.at + last.duration + NEAR_MS) continue;
    const duration = holds.some((line) => Math.abs(line - at) < NEAR_MS) ? HOLD_BEATS * beatMs : 0;
    const [usual, other] = LANES[drum];
    // The same finger twice running is dull.
    notes.push({ at, duration, lane: usual === last?.lane ? other : usual });
  }
  return notes;
}
