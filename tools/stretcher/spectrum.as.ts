// Takes the spectrum of a grain. Two channels go through one transform, as its real and imaginary parts. They are never
// taken apart, since both get the same treatment: a bin and its mirror image together hold that frequency of the two.
import { fft } from './fft.as';
import { framesIn, layout } from './layout.as';
import { add, cosine, ease, largestLane, mul, scaled, sharesOf, sumOfLanes } from './maths.as';
import { Channels, Floats } from './memory.as';
import { grain } from './plan.as';
import { slotOf, source } from './source.as';

/** Over how long (s) the gate closes ahead of an attack, and opens after one. */
const GATE_SLOPE = 0.01;
/** A bin belongs to an attack if the gate takes this many times more of its power than it would of a held tone's. */
const ATTACK_EXCESS: f32 = 1.5;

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

let gatedWindow!: Floats;
let gatedPower!: Floats;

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
  gatedWindow = Floats.create(layout.window);
  gatedPower = createPowers();
}

function transform(window: Floats, to: Channels): void {
  const length = layout.window;
  const first = slotOf(grain.position - length / 2);
  const mask = source.mask;
  let peak = f32x4.splat(0);
  for (let channel = 0; channel < layout.channels; channel++) {
    const ring = source.ring[channel];
    const windowed = to[channel];
    for (let i = 0; i < length; i += 4) {
      const samples = ring.four((first + i) & mask);
      peak = f32x4.pmax(peak, f32x4.abs(samples));
      windowed.setFour(i, mul(samples, window.four(i)));
    }
    windowed.from(length).clear(layout.size - length);
  }
  spectrum.sourcePeak = largestLane(peak);
  for (let channel = 0; channel < layout.channels; channel += 2) fft(to[channel], to[channel + 1]);
  // Bin 0 is its own mirror image.
  for (let channel = 0; channel < layout.channels; channel++) to[channel][layout.size] = to[channel][0];
}

function measurePower(transformed: Channels, power: Floats): void {
  const size = layout.size;
  power.clear(layout.bins);
  for (let channel = 0; channel < layout.channels; channel++) {
    const parts = transformed[channel];
    for (let bin = 0; bin < size / 2; bin += 4) {
      const part = parts.four(bin);
      const mirrored = parts.fourDown(size - bin);
      power.setFour(bin, add(power.four(bin), add(mul(part, part), mul(mirrored, mirrored))));
    }
  }
}

/** Shuts the neighbouring attacks out of the window, and gives the share of its area that is left. */
function gateWindow(): f32 {
  const length = f64(layout.window);
  const start = grain.position - length / 2;
  const opens = f32(max(-length, grain.attackBehind - start));
  const closes = f32(min(2 * length, grain.attackAhead - start));
  const slope = f32(framesIn(GATE_SLOPE));
  let area = f32x4.splat(0);
  for (let i = 0; i < layout.window; i += 4) {
    const gate = mul(ease(sharesOf(i, opens, slope)), ease(sharesOf(i, closes, -slope)));
    gatedWindow.setFour(i, mul(gate, spectrum.window.four(i)));
    area = add(area, gatedWindow.four(i));
  }
  return sumOfLanes(area) / f32(length / 2);
}

/**
 * Turning phases would spread a neighbouring attack over the whole grain. So the bins that it dominates are taken from
 * a window that shuts it out. The others keep the whole window, which a chord needs to stay clean.
 */
function removeNeighbouringAttacks(): void {
  const share = gateWindow();
  const size = layout.size;
  const power = spectrum.power;
  transform(gatedWindow, spectrum.scratch);
  measurePower(spectrum.scratch, gatedPower);
  for (let bin = 0; bin < size / 2; bin += 4) {
    const isAttack = f32x4.gt(scaled(power.four(bin), (share * share) / ATTACK_EXCESS), gatedPower.four(bin));
    if (!v128.any_true(isAttack)) continue;
    power.setFour(bin, v128.bitselect(gatedPower.four(bin), power.four(bin), isAttack));
    for (let channel = 0; channel < layout.channels; channel++) {
      const whole = spectrum.now[channel];
      const gated = spectrum.scratch[channel];
      const mirror = size - bin;
      whole.setFour(bin, v128.bitselect(gated.four(bin), whole.four(bin), isAttack));
      whole.setFourDown(mirror, v128.bitselect(gated.fourDown(mirror), whole.fourDown(mirror), isAttack));
    }
  }
}

/** Takes the spectrum of the latest grain, and keeps that of the one before. */
export function analyse(): void {
  const freeTransform = spectrum.before;
  const freePower = spectrum.powerBefore;
  spectrum.before = spectrum.now;
  spectrum.powerBefore = spectrum.power;
  spectrum.now = freeTransform;
  spectrum.power = freePower;
  transform(spectrum.window, spectrum.now);
  measurePower(spectrum.now, spectrum.power);
  const toNearestAttack = min(grain.position - grain.attackBehind, grain.attackAhead - grain.position);
  if (toNearestAttack < layout.window / 2) removeNeighbouringAttacks();
}
