import { inSlices, quantile, sigmoid, vertex } from '../beats/curves.js';
import { Series } from '../evidence/series.js';
import { BANDS } from '../kernels/kernels.js';
import type { Workspace } from '../kernels/workspace.js';
import { FRAME_SIZE, type Model } from '../network/model.js';
import { Network } from '../network/network.js';
import type { Drum, Findings, Hit } from '../types.js';
import { Groove } from './groove.js';
import { BRIGHT_MS, type FrameSink } from './wide-band.js';

/** In the order of the network's outputs, each with the bright bands in which its strength is measured. */
const DRUMS: readonly { drum: Drum; from: number; to: number }[] = [
  { drum: 'kick', from: 0, to: 2 },
  { drum: 'snare', from: 3, to: 50 },
  { drum: 'hat', from: 54, to: BANDS },
];
/**
 * A hit is a peak of the network's belief that is higher than this, and than this share of the drum's clear peaks in the
 * song. Drums that are buried in a mix are never certain, and among drums that are, a doubtful peak is something else.
 */
const LEAST_CHANCE = 0.1;
const SHARE_OF_CLEAR = 0.33;
/** A peak lower than this is not weighed at all, whatever the bars around it hold. */
const FAINTEST_PEAK = 0.01;
/** A hit is also the highest within this many frames, 30 ms, so that a flam or a clap is one hit. */
const APART = 3;
/** A stroke's power is the most that its bands gain within this many frames. */
const ATTACK_FRAMES = 3;
/** A strength of 1 is that of a drum's hard strokes in this song: harder than this share of them. */
const HARD = 0.9;
const WEAKEST = 0.05;
/** Frames that one stream may be ahead of the other, with room to spare: a resampler emits 11 bright ones at most. */
const QUEUE = 64;

/** Frames that wait for their partners from the other stream. */
class FrameQueue {
  readonly #space: Workspace;
  readonly #ring: number;
  #added = 0;
  #taken = 0;

  constructor(space: Workspace) {
    this.#space = space;
    this.#ring = space.allocate(QUEUE * FRAME_SIZE);
  }

  get length(): number {
    return this.#added - this.#taken;
  }

  add(frames: number, count: number): void {
    for (let from = frames; from < frames + count * FRAME_SIZE; from += FRAME_SIZE) {
      this.#space.heap.copyWithin(this.#ring + (this.#added++ % QUEUE) * FRAME_SIZE, from, from + FRAME_SIZE);
    }
  }

  /** The index of the oldest frame. */
  take(): number {
    return this.#ring + (this.#taken++ % QUEUE) * FRAME_SIZE;
  }
}

function isPeak(chances: Float32Array, frame: number): boolean {
  for (let away = 1; away <= APART; away++) {
    if (chances[frame - away] >= chances[frame] || chances[frame + away] > chances[frame]) return false;
  }
  return true;
}

/** The amplitude that a stroke adds to its bands. */
function forceAt(powers: Float32Array, frame: number): number {
  const after = Math.max(...powers.subarray(frame, frame + ATTACK_FRAMES));
  return Math.sqrt(Math.max(0, after - (powers[frame - 2] ?? 0)));
}

/** The frames at which a drum is struck, given the network's chance of a stroke at each. */
function* strokesIn(chances: Float32Array, groove: Groove): Generator<void, number[]> {
  const peaks: { frame: number; chance: number }[] = [];
  yield* inSlices(chances.length, 6, (from, to) => {
    for (let frame = from; frame < to; frame++) {
      if (chances[frame] < FAINTEST_PEAK || !isPeak(chances, frame)) continue;
      const chance = groove.chanceAt(chances, frame);
      if (chance > LEAST_CHANCE) peaks.push({ frame, chance });
    }
  });
  const clear = quantile(
    peaks.map(({ chance }) => chance),
    0.75,
  );
  return peaks.filter(({ chance }) => chance > SHARE_OF_CLEAR * clear).map(({ frame }) => frame);
}

function hitsAt(frames: number[], drum: Drum, chances: Float32Array, powers: Float32Array, frameMs: number): Hit[] {
  const forces = frames.map((frame) => forceAt(powers, frame));
  const hard = quantile(forces, HARD) || 1;
  // The network draws each hit as a bell curve, whose logarithm is a parabola.
  const height = (frame: number): number => {
    // Beyond either end the curve is mirrored, which leaves a hit on the first or last frame where it is.
    const mirrored = frame < 0 ? 1 : frame - 2;
    return Math.log(chances[frame] ?? chances[mirrored]);
  };
  return frames.map((frame, i) => ({
    position: (frame + vertex(height(frame - 1), height(frame), height(frame + 1))) * frameMs,
    drum,
    strength: Math.max(WEAKEST, Math.min(1, forces[i] / hard)),
  }));
}

/** Finds the strokes of the kick, the snare and the hi-hat. Each step of its network is one narrow frame and two bright. */
export class HitFinder implements FrameSink {
  readonly #space: Workspace;
  readonly #network: Network;
  readonly #narrow: FrameQueue;
  readonly #bright: FrameQueue;
  readonly #tracks;

  constructor(space: Workspace, model: Model) {
    this.#space = space;
    this.#narrow = new FrameQueue(space);
    this.#bright = new FrameQueue(space);
    const tracks = DRUMS.map(({ drum, from, to }) => ({
      drum,
      bands: space.store(new Float32Array(BANDS).fill(1, from, to)),
      chances: new Series(Float32Array),
      powers: new Series(Float32Array),
    }));
    this.#tracks = tracks;
    this.#network = new Network(space, model, (outputs) => {
      for (let i = 0; i < 2 * tracks.length; i++)
        tracks[i % tracks.length].chances.add(sigmoid(space.heap[outputs + i]));
    });
  }

  narrow(frames: number, count: number): void {
    this.#narrow.add(frames, count);
    this.#pair();
  }

  bright(frames: number, count: number, powers: number): void {
    for (const track of this.#tracks) {
      for (let i = 0; i < count; i++) track.powers.add(this.#space.kernels.dot(powers + i * BANDS, track.bands, BANDS));
    }
    this.#bright.add(frames, count);
    this.#pair();
  }

  /** The hits in order. It yields wherever the work may be interrupted. */
  *finish({ beats, signature }: Findings, timeScale: number): Generator<void, Hit[]> {
    yield* this.#network.flush();
    const lists: Hit[][] = [];
    const frameMs = BRIGHT_MS * timeScale;
    const groove = new Groove(
      beats.map((ms) => ms / frameMs),
      signature === '3/4' ? 3 : 4,
    );
    for (const { drum, chances, powers } of this.#tracks) {
      const frames = yield* strokesIn(chances.values, groove);
      lists.push(hitsAt(frames, drum, chances.values, powers.values, frameMs));
    }
    return lists.flat().sort((a, b) => a.position - b.position);
  }

  #pair(): void {
    while (this.#narrow.length >= 1 && this.#bright.length >= 2) {
      this.#network.push(this.#narrow.take(), 1);
      this.#network.push(this.#bright.take(), 1);
      this.#network.push(this.#bright.take(), 1);
    }
  }
}
