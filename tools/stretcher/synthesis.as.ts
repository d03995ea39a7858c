// Turns each grain back into sound, and joins it to the one before. Only the middle of a grain is heard, with its window
// undone. So a long window can tell partials apart while each moment of the output comes from two grains at most.

import { applyFactors } from './factors.as';
import { CHUNK, LANES, layout, roundedDown } from './layout.as';
import { add, ease, mul, sharesOf, sub } from './maths.as';
import { Channels, Floats } from './memory.as';
import { grain } from './plan.as';
import { spectrum } from './spectrum.as';
import { trajectory } from './trajectory.as';

/** The highest pitch that the caller may ask for. */
const HIGHEST_PITCH = 4;
/** How many frames before the time of the chunk are kept, for the resampler. */
const HISTORY = 32;
/** The most frames that the chunk can start before time 0, or need after its own time. */
const LONGEST_CHUNK = HIGHEST_PITCH * CHUNK + HISTORY;

/** The stretched sound, from the time `start` up to the centre of the latest grain. */
@unmanaged
class Stretched {
  sound!: Channels;
  start: f64 = 0;
}

export const stretched = new Stretched();

/** The middle of the latest grain and of the one before, `layout.reach` frames either side of the centre. */
let latest!: Channels;
let previous!: Channels;
/** Undoes the window over that middle, and the gain of the transforms. */
let restoration!: Floats;

export function setUpSynthesis(): void {
  const length = 2 * layout.reach;
  stretched.sound = new Channels(layout.channels, length + 2 * LONGEST_CHUNK);
  latest = new Channels(layout.channels, length);
  previous = new Channels(layout.channels, length);
  restoration = Floats.create(length);
  const middle = spectrum.window.from(layout.window / 2 - layout.reach);
  for (let i = 0; i < length; i++) restoration[i] = 1 / (middle[i] * f32(layout.size));
}

function restore(from: Floats, to: Floats): void {
  const middle = from.from(layout.window / 2 - layout.reach);
  for (let i = 0; i < 2 * layout.reach; i += 4) to.setFour(i, mul(middle.four(i), restoration.four(i)));
}

/** Makes the sound of the latest grain. */
export function synthesise(): void {
  const free = previous;
  previous = latest;
  latest = free;
  // Bins that resampling would fold back are left out.
  applyFactors(spectrum.now, roundedDown(i32(layout.bins / max(1, trajectory.pitch)), LANES));
  for (let channel = 0; channel < layout.channels; channel++) restore(spectrum.scratch[channel], latest[channel]);
}

/** Starts the stretched sound with what the first grain has before its centre. */
export function startStretched(): void {
  const length = min(layout.reach, LONGEST_CHUNK);
  stretched.start = -LONGEST_CHUNK;
  for (let channel = 0; channel < layout.channels; channel++) {
    const sound = stretched.sound[channel];
    sound.clear(LONGEST_CHUNK);
    sound.from(LONGEST_CHUNK - length).copy(latest[channel].from(layout.reach - length), length);
  }
}

/** Drops the stretched sound that has been used, and adds the hop that leads up to the centre of the latest grain. */
export function joinGrain(): void {
  const hop = grain.hop;
  const start = floor(trajectory.time) - HISTORY;
  const used = i32(start - stretched.start);
  const kept = i32(grain.time - start) - hop;
  const fadeEnd = hop - grain.lead;
  const fadeStart = fadeEnd - grain.fade;
  stretched.start = start;
  for (let channel = 0; channel < layout.channels; channel++) {
    const sound = stretched.sound[channel];
    sound.copy(sound.from(used), kept);
    const to = sound.from(kept);
    const outgoing = previous[channel].from(layout.reach);
    const incoming = latest[channel].from(layout.reach - hop);
    to.copy(outgoing, fadeStart);
    for (let i = fadeStart; i < fadeEnd; i += 4) {
      const share = ease(sharesOf(i, f32(fadeStart), f32(grain.fade)));
      to.setFour(i, add(outgoing.four(i), mul(share, sub(incoming.four(i), outgoing.four(i)))));
    }
    to.from(fadeEnd).copy(incoming.from(fadeEnd), grain.lead);
  }
}
