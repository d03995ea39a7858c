// Multiplies each bin of a spectrum by a complex factor, the same for every channel, and turns the result into sound.
import { fft } from './fft.as';
import { layout } from './layout.as';
import { add, productIm, productRe, sines } from './maths.as';
import { Channels, Floats } from './memory.as';
import { spectrum } from './spectrum.as';

export let factorsRe!: Floats;
export let factorsIm!: Floats;

export function setUpFactors(): void {
  factorsRe = Floats.create(layout.bins);
  factorsIm = Floats.create(layout.bins);
}

/** Sets the factors that turn each bin by its angle. */
export function setFactors(angles: Floats): void {
  const bins = layout.bins;
  for (let bin = 0; bin < bins; bin += 4) {
    // A cosine is the sine of a quarter turn more.
    factorsRe.setFour(bin, sines(add(angles.four(bin), f32x4.splat(0.25))));
    factorsIm.setFour(bin, sines(angles.four(bin)));
  }
}

function multiply(re: Floats, im: Floats, toRe: Floats, toIm: Floats, bins: i32): void {
  const size = layout.size;
  for (let bin = 0; bin < bins; bin += 4) {
    const byRe = factorsRe.four(bin);
    const byIm = factorsIm.four(bin);
    toRe.setFour(bin, productRe(re.four(bin), im.four(bin), byRe, byIm));
    toIm.setFour(bin, productIm(re.four(bin), im.four(bin), byRe, byIm));
    // A mirror image turns the other way.
    const mirror = size - bin;
    toRe.setFourDown(mirror, productRe(re.fourDown(mirror), im.fourDown(mirror), byRe, f32x4.neg(byIm)));
    toIm.setFourDown(mirror, productIm(re.fourDown(mirror), im.fourDown(mirror), byRe, f32x4.neg(byIm)));
  }
  toRe.from(bins).clear(size - 2 * bins + 1);
  toIm.from(bins).clear(size - 2 * bins + 1);
  // Bin 0 has no phase, and turning it would mix the two channels. `transform` leaves a copy of it at `size`.
  toRe[0] = re[size] * factorsRe[0];
  toIm[0] = im[size] * factorsRe[0];
}

/** Writes to the scratch the sound of the lowest `bins` of a transform, times their factors and `layout.size`. */
export function applyFactors(transformed: Channels, bins: i32): void {
  const to = spectrum.scratch;
  for (let channel = 0; channel < layout.channels; channel += 2) {
    multiply(transformed[channel], transformed[channel + 1], to[channel], to[channel + 1], bins);
    fft(to[channel + 1], to[channel]);
  }
}
