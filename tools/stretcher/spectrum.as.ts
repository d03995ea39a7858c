// The spectrum of a grain. Two channels go through one transform, as its real and imaginary parts. They are never taken
// apart, since both get the same treatment: a bin and its mirror image together hold that frequency of the two.
import { fft } from './fft.as';
import { layout } from './layout.as';
import { add, cosine, mul } from './maths.as';
import { Channels, Floats } from './memory.as';

@unmanaged
class Spectrum {
  window!: Floats;
  /** The transform of this grain and of the one before. Even channels are real parts, and odd ones imaginary. */
  now!: Channels;
  before!: Channels;
  /** The power in each bin, over all channels. */
  power!: Floats;
  powerBefore!: Floats;
  /** Room for one more transform, which any stage may use. */
  scratch!: Channels;
  /** The largest sample of the source within the window. */
  sourcePeak: f32 = 0;
}

export const spectrum = new Spectrum();

/** Bins may be read a little below 0, where there is no power. */
function createPowers(): Floats {
  return Floats.create(layout.bins + 4).from(4);
}

export function setUpSpectrum(): void {
  spectrum.window = Floats.create(layout.window);
  for (let i = 0; i < layout.window; i++) spectrum.window[i] = f32(0.5 - 0.5 * cosine(f64(i) / layout.window));
  spectrum.now = new Channels(layout.channels, layout.size);
  spectrum.before = new Channels(layout.channels, layout.size);
  spectrum.scratch = new Channels(layout.channels, layout.size);
  spectrum.power = createPowers();
  spectrum.powerBefore = createPowers();
}

/** Makes the present spectrum the one before, and leaves `now` and `power` to be written. */
export function retireSpectrum(): void {
  const freeTransform = spectrum.before;
  const freePower = spectrum.powerBefore;
  spectrum.before = spectrum.now;
  spectrum.powerBefore = spectrum.power;
  spectrum.now = freeTransform;
  spectrum.power = freePower;
}

/** Transforms a window of samples in place, and writes the power of each bin. */
export function transform(samples: Channels, power: Floats): void {
  const size = layout.size;
  for (let channel = 0; channel < layout.channels; channel++) {
    samples[channel].from(layout.window).clear(size - layout.window);
  }
  for (let channel = 0; channel < layout.channels; channel += 2) fft(samples[channel], samples[channel + 1]);
  power.clear(layout.bins);
  for (let channel = 0; channel < layout.channels; channel++) {
    const parts = samples[channel];
    // Bin 0 is its own mirror image.
    parts[size] = parts[0];
    for (let bin = 0; bin < size / 2; bin += 4) {
      const part = parts.four(bin);
      const mirrored = parts.fourDown(size - bin);
      power.setFour(bin, add(power.four(bin), add(mul(part, part), mul(mirrored, mirrored))));
    }
  }
}
