// A loud master owes its low peaks to the phases of its partials, so turning them raises the peaks. This holds the
// output within full scale. It looks one chunk ahead, and leaves all that would not clip as it is.
import { CHUNK, layout } from './layout.as';
import { add, largestLane, mul, scaled, sharesOf } from './maths.as';
import { Channels } from './memory.as';

/** Just under full scale, so that rounding cannot take a sample over. */
const CEILING: f32 = 0.999;
/** The time constant (s) with which the gain recovers: slow enough not to follow the cycles of a bass. */
const RELEASE = 0.04;

@unmanaged
class Limiter {
  /** The chunk to come, which the resampler writes, and the one before it, limited. */
  input!: Channels;
  output!: Channels;
}

export const limiter = new Limiter();

let waiting!: Channels;
/** The highest gain that the waiting chunk can bear, and the gain at its start. */
let waitingLimit: f32 = 1;
let gain: f32 = 1;

export function setUpLimiter(): void {
  limiter.input = new Channels(layout.channels, CHUNK);
  limiter.output = new Channels(layout.channels, CHUNK);
  waiting = new Channels(layout.channels, CHUNK);
}

export function restartLimiter(): void {
  for (let channel = 0; channel < layout.channels; channel++) waiting[channel].clear(CHUNK);
  waitingLimit = 1;
  gain = 1;
}

function peakOf(chunk: Channels): f32 {
  let peak = f32x4.splat(0);
  for (let channel = 0; channel < layout.channels; channel++) {
    for (let i = 0; i < CHUNK; i += 4) peak = f32x4.pmax(peak, f32x4.abs(chunk[channel].four(i)));
  }
  return largestLane(peak);
}

/** Takes the input, and writes the output. Where the source is itself over full scale, the output may be as far over. */
export function limit(sourcePeak: f32): void {
  const ceiling = CEILING * max<f32>(1, sourcePeak);
  const inputLimit = ceiling / max(ceiling, peakOf(limiter.input));
  const recovered = gain + (1 - gain) * f32(min(1, f64(CHUNK) / (RELEASE * layout.sampleRate)));
  const endGain = min(recovered, min(waitingLimit, inputLimit));
  for (let channel = 0; channel < layout.channels; channel++) {
    const from = waiting[channel];
    const to = limiter.output[channel];
    for (let i = 0; i < CHUNK; i += 4) {
      const gains = add(f32x4.splat(gain), scaled(sharesOf(i, 0, f32(CHUNK)), endGain - gain));
      to.setFour(i, mul(from.four(i), gains));
    }
  }
  const free = waiting;
  waiting = limiter.input;
  limiter.input = free;
  waitingLimit = inputLimit;
  gain = endGain;
}
