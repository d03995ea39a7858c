import { FRAME_MS } from '../evidence/onset-features.js';
import { highest, inSlices, sigmoid } from './curves.js';

/** The network's belief in a beat at each frame. */
export class Activation {
  /** As log odds. */
  readonly odds: Float32Array;
  /** As a probability. */
  readonly curve: Float32Array;

  private constructor(odds: Float32Array, curve: Float32Array) {
    this.odds = odds;
    this.curve = curve;
  }

  static *of(odds: Float32Array): Generator<void, Activation> {
    const curve = new Float32Array(odds.length);
    yield* inSlices(odds.length, 4, (from, to) => {
      for (let i = from; i < to; i++) curve[i] = sigmoid(odds[i]);
    });
    return new Activation(odds, curve);
  }

  /** The frame that speaks for a beat at `ms`: the highest of the nearest three. */
  frameOf(ms: number): number {
    const nearest = Math.round(ms / FRAME_MS);
    return highest(this.odds, nearest - 1, nearest + 1);
  }

  /** How clearly a beat at `ms` is heard, from 0 to 1. */
  strengthAt(ms: number): number {
    return this.curve[this.frameOf(ms)];
  }

  /** The centre of the bump around a frame, in ms. Unlike its highest point, this moves smoothly with the audio. */
  centreNear(frame: number): number {
    let centre = frame;
    for (let round = 0; round < 4; round++) {
      let total = 1e-9;
      let moment = 0;
      for (let i = Math.max(0, frame - 5); i <= frame + 5 && i < this.curve.length; i++) {
        const weight = this.curve[i] ** 2 * Math.max(0, 1 - ((i - centre) / 3.5) ** 2);
        total += weight;
        moment += weight * (i - centre);
      }
      centre += moment / total;
    }
    return centre * FRAME_MS;
  }
}
