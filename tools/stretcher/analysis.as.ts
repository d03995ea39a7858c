// Takes the spectrum of a grain. Turning its phases would spread a neighbouring attack over all of it, so such attacks
// are taken out. Simply cutting the window short would do that, but a chord needs the whole window to stay clean.
import { applyFactors, setFactors } from './factors.as';
import { framesIn, layout } from './layout.as';
import { add, ease, largestLane, mul, scaled, sharesOf, sub, sumOfLanes, wrapped } from './maths.as';
import { Floats } from './memory.as';
import { partialAt, partialCount } from './partials.as';
import { grain } from './plan.as';
import { slotOf, source } from './source.as';
import { retireSpectrum, spectrum, transform } from './spectrum.as';

/** Over how long (s) the window gives way to a prediction ahead of an attack, and a gate opens after one. */
const SLOPE = 0.01;
/** A bin belongs to an attack if a gate takes this many times more of its power than it would of a held tone's. */
const ATTACK_EXCESS: f32 = 1.5;
/** A gate that leaves this share of the window takes too little to be worth a second transform. */
const NEARLY_WHOLE: f32 = 0.99;

/** The angle by which each bin is predicted to have moved on since the grain before. */
let advances!: Floats;
let gatedPower!: Floats;

export function setUpAnalysis(): void {
  advances = Floats.create(layout.bins);
  gatedPower = Floats.create(layout.bins);
}

function readWindow(): void {
  const length = layout.window;
  const window = spectrum.window;
  const first = slotOf(grain.position - length / 2);
  const mask = source.mask;
  let peak = f32x4.splat(0);
  for (let channel = 0; channel < layout.channels; channel++) {
    const ring = source.ring[channel];
    const windowed = spectrum.now[channel];
    for (let i = 0; i < length; i += 4) {
      const samples = ring.four((first + i) & mask);
      peak = f32x4.pmax(peak, f32x4.abs(samples));
      windowed.setFour(i, mul(samples, window.four(i)));
    }
  }
  spectrum.sourcePeak = largestLane(peak);
}

/** Writes to the scratch what the window would hold had every partial of the grain before gone on unchanged. */
function predictWindow(): void {
  for (let i = 0; i < partialCount; i++) {
    const partial = partialAt(i);
    advances.fillOver(partial.start, partial.end, f32(wrapped(partial.frequency * grain.advance)));
  }
  setFactors(advances);
  applyFactors(spectrum.before, layout.bins);
}

/** Replaces all of the window from the frame `attack` on with a prediction. */
function replaceAttackAhead(attack: i32): void {
  predictWindow();
  const slope = framesIn(SLOPE);
  const start = attack - slope;
  const gain: f32 = 1 / f32(layout.size);
  for (let channel = 0; channel < layout.channels; channel++) {
    const windowed = spectrum.now[channel];
    const predicted = spectrum.scratch[channel];
    for (let i = max(0, start); i < layout.window; i += 4) {
      const share = ease(sharesOf(i, f32(start), f32(slope)));
      windowed.setFour(i, add(windowed.four(i), mul(share, sub(scaled(predicted.four(i), gain), windowed.four(i)))));
    }
  }
}

/** Writes the window to the scratch with a gate that opens after the frame `attack`, and gives the share that is left. */
function gateAttackBehind(attack: i32): f32 {
  const slope = f32(framesIn(SLOPE));
  let area = f32x4.splat(0);
  for (let i = 0; i < layout.window; i += 4) {
    const gate = ease(sharesOf(i, f32(attack), slope));
    area = add(area, mul(gate, spectrum.window.four(i)));
    for (let channel = 0; channel < layout.channels; channel++) {
      spectrum.scratch[channel].setFour(i, mul(gate, spectrum.now[channel].four(i)));
    }
  }
  return sumOfLanes(area) / f32(layout.window / 2);
}

/** No prediction is free of an attack that has gone by. So the bins that it dominates come from the gated window. */
function takeGatedBins(share: f32): void {
  const size = layout.size;
  const power = spectrum.power;
  transform(spectrum.scratch, gatedPower);
  for (let bin = 0; bin < size / 2; bin += 4) {
    const isAttack = f32x4.gt(scaled(power.four(bin), (share * share) / ATTACK_EXCESS), gatedPower.four(bin));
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
  const start = grain.position - layout.window / 2;
  retireSpectrum();
  readWindow();
  if (grain.attackAhead < start + layout.window) replaceAttackAhead(i32(grain.attackAhead - start));
  const share: f32 = grain.attackBehind > start ? gateAttackBehind(i32(grain.attackBehind - start)) : 1;
  transform(spectrum.now, spectrum.power);
  if (share < NEARLY_WHOLE) takeGatedBins(share);
}
