// Reads the stretched sound at the speed that gives the pitch, through a windowed sinc. What would fold back has
// already been left out of the grains, so one kernel serves for every pitch.

import { CHUNK, layout } from './layout.as';
import { add, cosine, mul, scaled, sine, sub, sumOfLanes } from './maths.as';
import { Channels, Floats } from './memory.as';
import { stretched } from './synthesis.as';
import { trajectory } from './trajectory.as';

/** With a Blackman window, this many taps keep errors 70 dB down, up to 18 kHz at a sample rate of 44.1 kHz. */
export const TAPS = 32;
/** The kernel is tabled for this many places between two frames, and is interpolated between those. */
const PLACES = 64;

let kernels!: Floats;

export function setUpResampler(): void {
  kernels = Floats.create((PLACES + 1) * TAPS);
  for (let place = 0; place <= PLACES; place++) {
    for (let tap = 0; tap < TAPS; tap++) {
      const x = f64(tap + 1 - TAPS / 2) - f64(place) / PLACES;
      const window = 0.42 + 0.5 * cosine(x / TAPS) + 0.08 * cosine((2 * x) / TAPS);
      kernels[place * TAPS + tap] = x ? f32((window * sine(x / 2)) / (Math.PI * x)) : 1;
    }
  }
}

/** Writes the chunk that starts at the time of the trajectory. */
export function resample(to: Channels): void {
  const start = trajectory.time - stretched.start;
  const pitch = trajectory.pitch;
  if (pitch === 1 && start === floor(start)) {
    for (let channel = 0; channel < layout.channels; channel++) {
      to[channel].copy(stretched.sound[channel].from(i32(start)), CHUNK);
    }
    return;
  }
  for (let channel = 0; channel < layout.channels; channel += 2) {
    for (let i = 0; i < CHUNK; i++) {
      const at = start + i * pitch;
      const place = (at - floor(at)) * PLACES;
      const between = f32(place - floor(place));
      const kernel = kernels.from(i32(place) * TAPS);
      const left = stretched.sound[channel].from(i32(at) + 1 - TAPS / 2);
      const right = stretched.sound[channel + 1].from(i32(at) + 1 - TAPS / 2);
      let leftSum = f32x4.splat(0);
      let rightSum = f32x4.splat(0);
      for (let tap = 0; tap < TAPS; tap += 4) {
        const weights = add(kernel.four(tap), scaled(sub(kernel.four(TAPS + tap), kernel.four(tap)), between));
        leftSum = add(leftSum, mul(weights, left.four(tap)));
        rightSum = add(rightSum, mul(weights, right.four(tap)));
      }
      to[channel][i] = sumOfLanes(leftSum);
      to[channel + 1][i] = sumOfLanes(rightSum);
    }
  }
}
