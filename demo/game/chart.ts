import type { Analysis } from 'beatlock';

/** A note of the level. Times are song ms, and a tap has no duration. */
export interface LevelNote {
  readonly at: number;
  readonly lane: number;
  readonly duration: number;
}

export type Difficulty = 'easy' | 'normal' | 'hard';

const LANES = 4;
/** A beat that is heard less clearly than this share of the usual one is left as a rest. */
const CLEAR = 0.35;
/** How much sound (ms) is compared on each side of a note. */
const WINDOW = 40;
/** An off-beat gets a note if the sound grows by this factor there. */
const ATTACK = 1.5;
/** A hold starts every so many bars. */
const BARS_PER_HOLD = 4;

/** The energy of the sound just after a position, and of its slope, which the high notes make. */
function energyAt(buffer: AudioBuffer, position: number): { level: number; edge: number } {
  const frameOf = (ms: number): number => Math.max(0, Math.round((ms * buffer.sampleRate) / 1000));
  const samples = buffer.getChannelData(0).subarray(frameOf(position), frameOf(position + WINDOW));
  let [level, edge] = [1e-9, 1e-9];
  for (let i = 1; i < samples.length; i++) {
    level += samples[i] ** 2;
    edge += (samples[i] - samples[i - 1]) ** 2;
  }
  return { level, edge };
}

function timesOf({ beats, strengths, downbeats }: Analysis, buffer: AudioBuffer, difficulty: Difficulty): number[] {
  const usual = strengths.toSorted((a, b) => a - b)[strengths.length >> 1];
  const first = Math.max(0, beats.indexOf(downbeats[0]));
  return beats.flatMap((beat, i) => {
    if (strengths[i] < CLEAR * usual || (difficulty === 'easy' && (i - first) % 2)) return [];
    if (difficulty !== 'hard' || i + 1 === beats.length) return [beat];
    const between = (beat + beats[i + 1]) / 2;
    return energyAt(buffer, between).edge > ATTACK * energyAt(buffer, between - WINDOW).edge ? [beat, between] : [beat];
  });
}

/** Lays notes on the beats that can be heard, with dull sounds to the left and bright ones to the right. */
export function chartOf(analysis: Analysis, buffer: AudioBuffer, difficulty: Difficulty): LevelNote[] {
  const times = timesOf(analysis, buffer, difficulty);
  const brightness = times.map((at) => energyAt(buffer, at)).map(({ level, edge }) => edge / level);
  const ranked = brightness.toSorted((a, b) => a - b);
  const holds = new Set(analysis.downbeats.filter((_, bar) => bar % BARS_PER_HOLD === BARS_PER_HOLD - 1));
  const notes: LevelNote[] = [];
  for (const [i, at] of times.entries()) {
    const last = notes.at(-1);
    if (last && at <= last.at + last.duration) continue;
    const lane = Math.floor((LANES * ranked.indexOf(brightness[i])) / times.length);
    const beat = analysis.beats.indexOf(at);
    const duration = holds.has(at) && beat + 2 < analysis.beats.length ? 1.5 * (analysis.beats[beat + 1] - at) : 0;
    // The same finger twice running is dull.
    notes.push({ at, duration, lane: lane === last?.lane ? (lane + 1 + (i % (LANES - 1))) % LANES : lane });
  }
  return notes;
}
