// Splits the source into eight bands, two vectors of four, and measures the energy of each in short blocks.
import { layout } from './layout.as';
import { add, cosine, mul, sine, sub } from './maths.as';
import { Channels, Floats } from './memory.as';
import { slotOf, source } from './source.as';

export const BANDS = 8;
/** The middle (Hz) of the lowest band, and the ratio of each band to the one below, which puts the last at 13 kHz. */
const LOWEST: f64 = 90;
const SPACING: f64 = 2.04;
/**
 * A band is the same biquad twice over, since with one a loud guitar would leak into the band of a hi-hat. This is its
 * quality factor. A sharper one would ring, and so hide when a sound began.
 */
const Q: f64 = 0.9;
/** Each of the two biquads has two states. */
const STATES = 4;
/** A band takes about this many of its cycles to show that a sound has begun. */
const DELAY = 0.15;
/** A filter's state is cleared below this level, since arithmetic on the very smallest floats is slow. */
const NEGLIGIBLE: f32 = 1e-15;

/** The coefficients of each band's biquad. */
let gains!: Floats;
let firstFeedbacks!: Floats;
let secondFeedbacks!: Floats;
let delays!: Floats;
/** For each channel, the first state of every band, then the second, and so on. */
let states!: Channels;

/** The middle of a band, in hertz. At a low sample rate, the highest bands are all just under the top. */
export function middleOf(band: i32): f64 {
  let hertz = LOWEST;
  for (let i = 0; i < band; i++) hertz *= SPACING;
  return min(hertz, 0.4 * layout.sampleRate);
}

export function setUpBands(): void {
  gains = Floats.create(BANDS);
  firstFeedbacks = Floats.create(BANDS);
  secondFeedbacks = Floats.create(BANDS);
  delays = Floats.create(BANDS);
  states = new Channels(layout.channels, STATES * BANDS);
  for (let band = 0; band < BANDS; band++) {
    const frequency = middleOf(band) / layout.sampleRate;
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
  for (let channel = 0; channel < layout.channels; channel++) states[channel].clear(STATES * BANDS);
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
      let third = state.four(2 * BANDS + band);
      let fourth = state.four(3 * BANDS + band);
      for (let i = 0; i < count; i++) {
        const input = mul(gain, f32x4.splat(ring[(start + i) & mask]));
        const once = add(input, first);
        first = sub(mul(firstFeedback, once), second);
        second = add(mul(secondFeedback, once), input);
        const between = mul(gain, once);
        const output = add(between, third);
        third = sub(mul(firstFeedback, output), fourth);
        fourth = add(mul(secondFeedback, output), between);
        energy = add(energy, mul(output, output));
      }
      state.setFour(band, flushed(first));
      state.setFour(BANDS + band, flushed(second));
      state.setFour(2 * BANDS + band, flushed(third));
      state.setFour(3 * BANDS + band, flushed(fourth));
    }
    energies.setFour(band, energy);
  }
}
