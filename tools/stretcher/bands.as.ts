// Splits the source into eight bands, two vectors of four, and measures the energy of each in short blocks.
import { layout } from './layout.as';
import { add, cosine, mul, sine, sub } from './maths.as';
import { Channels, Floats } from './memory.as';
import { slotOf, source } from './source.as';

export const BANDS = 8;
/** The middle (Hz) of the lowest band, and the ratio of each band to the one below, which puts the last at 13 kHz. */
const LOWEST: f64 = 90;
const SPACING: f64 = 2.04;
/** The quality factor of a band. A sharper filter would ring, and so hide when a sound began. */
const Q: f64 = 1.2;
/** A band takes about this many of its cycles to show that a sound has begun. */
const DELAY = 0.08;
/** A filter's state is cleared below this level, since arithmetic on the very smallest floats is slow. */
const NEGLIGIBLE: f32 = 1e-15;

/** The coefficients of each band's biquad. */
let gains!: Floats;
let firstFeedbacks!: Floats;
let secondFeedbacks!: Floats;
let delays!: Floats;
/** For each channel, the first state of every band and then the second. */
let states!: Channels;

export function setUpBands(): void {
  gains = Floats.create(BANDS);
  firstFeedbacks = Floats.create(BANDS);
  secondFeedbacks = Floats.create(BANDS);
  delays = Floats.create(BANDS);
  states = new Channels(layout.channels, 2 * BANDS);
  for (let band = 0, hertz = LOWEST; band < BANDS; band++, hertz *= SPACING) {
    const frequency = min(hertz / layout.sampleRate, 0.4);
    const damping = sine(frequency) / (2 * Q);
    delays[band] = f32(DELAY / frequency);
    gains[band] = f32(damping / (1 + damping));
    firstFeedbacks[band] = f32((2 * cosine(frequency)) / (1 + damping));
    secondFeedbacks[band] = f32((1 - damping) / (1 + damping));
  }
}

/** The frames by which a band lags the source. */
export function delayOf(band: i32): f64 {
  return delays[band];
}

export function clearBands(): void {
  for (let channel = 0; channel < layout.channels; channel++) states[channel].clear(2 * BANDS);
}

function flushed(state: v128): v128 {
  return v128.and(state, f32x4.gt(f32x4.abs(state), f32x4.splat(NEGLIGIBLE)));
}

/** Writes to `energies` the energy in each band of the `count` frames from `position`, over all channels. */
export function measureBands(position: f64, count: i32, energies: Floats): void {
  const start = slotOf(position);
  const mask = source.mask;
  for (let band = 0; band < BANDS; band += 4) {
    const gain = gains.four(band);
    const firstFeedback = firstFeedbacks.four(band);
    const secondFeedback = secondFeedbacks.four(band);
    let energy = f32x4.splat(0);
    for (let channel = 0; channel < layout.channels; channel++) {
      const ring = source.ring[channel];
      const state = states[channel];
      let first = state.four(band);
      let second = state.four(BANDS + band);
      for (let i = 0; i < count; i++) {
        const input = mul(gain, f32x4.splat(ring[(start + i) & mask]));
        const output = add(input, first);
        first = sub(mul(firstFeedback, output), second);
        second = add(mul(secondFeedback, output), input);
        energy = add(energy, mul(output, output));
      }
      state.setFour(band, flushed(first));
      state.setFour(BANDS + band, flushed(second));
    }
    energies.setFour(band, energy);
  }
}
