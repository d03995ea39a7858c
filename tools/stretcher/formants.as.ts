// Resampling moves the formants with the pitch. This filters a grain beforehand, so that they end up where wanted.

import { factorsIm, factorsRe } from './factors.as';
import { binsIn, layout } from './layout.as';
import { Floats } from './memory.as';
import { spectrum } from './spectrum.as';

/** The envelope of the spectrum has a point for each cell of about this many hertz. */
const CELL = 50;
/** Gaps of up to twice this many cells are bridged, so that the envelope passes over the harmonics of a high voice. */
const BRIDGE = 4;
/** The most by which a bin is raised, 24 dB, since more would only bring up noise. */
const LARGEST_GAIN: f32 = 16;

let cellBins = 0;
let cells = 0;
let envelope!: Floats;
let widened!: Floats;
let filled!: Floats;
let gains!: Floats;

export function setUpFormants(): void {
  cellBins = binsIn(CELL);
  cells = (layout.bins + cellBins - 1) / cellBins;
  envelope = Floats.create(cells);
  widened = Floats.create(cells);
  filled = Floats.create(cells);
  gains = Floats.create(layout.bins);
}

function highestIn(values: Floats, start: i32, end: i32): f32 {
  let highest = values[start];
  for (let i = start + 1; i < end; i++) highest = select(values[i], highest, values[i] > highest);
  return highest;
}

/** Widens every peak and then narrows it again. That fills the gaps and leaves the peaks as they were. */
function fillGaps(): void {
  // `widened` is kept negated, so that taking the highest a second time takes the lowest.
  for (let i = 0; i < cells; i++) widened[i] = -highestIn(envelope, max(0, i - BRIDGE), min(cells, i + BRIDGE + 1));
  for (let i = 0; i < cells; i++) filled[i] = -highestIn(widened, max(0, i - BRIDGE), min(cells, i + BRIDGE + 1));
}

/** Draws the envelope straight across each gap, from the peak on one side to the peak on the other. */
function bridgeGaps(): void {
  fillGaps();
  envelope[0] = filled[0];
  envelope[cells - 1] = filled[cells - 1];
  for (let peak = 1, last = 0; peak < cells; peak++) {
    if (envelope[peak] < filled[peak]) continue;
    const slope = (envelope[peak] - envelope[last]) / f32(peak - last);
    for (let i = last + 1; i < peak; i++) envelope[i] = envelope[i - 1] + slope;
    last = peak;
  }
}

/** The envelope is kept as the root of the amplitude, on which straight lines follow the skirts of a formant well. */
function measureEnvelope(): void {
  for (let i = 0; i < cells; i++) {
    envelope[i] = sqrt(sqrt(highestIn(spectrum.power, i * cellBins, min(layout.bins, (i + 1) * cellBins))));
  }
  bridgeGaps();
}

/** The amplitude of the envelope, which is never 0. */
function envelopeAt(bin: f32): f32 {
  const place = min(max(bin / f32(cellBins) - 0.5, 0), f32(cells - 1));
  const cell = i32(place);
  const root = envelope[cell] + (place - f32(cell)) * (envelope[cell + 1] - envelope[cell]);
  return root * root + 1e-10;
}

/** Scales the factors so that the grain's formants move by `ratio` and its power stays as it is. */
export function moveFormants(ratio: f32): void {
  measureEnvelope();
  let powerBefore: f32 = 1e-20;
  let powerAfter: f32 = 1e-20;
  for (let bin = 0; bin < layout.bins; bin++) {
    const gain = min(LARGEST_GAIN, envelopeAt(f32(bin) / ratio) / envelopeAt(f32(bin)));
    gains[bin] = gain;
    powerBefore += spectrum.power[bin];
    powerAfter += spectrum.power[bin] * gain * gain;
  }
  const makeUp = min(LARGEST_GAIN, sqrt(powerBefore / powerAfter));
  for (let bin = 0; bin < layout.bins; bin++) {
    factorsRe[bin] *= gains[bin] * makeUp;
    factorsIm[bin] *= gains[bin] * makeUp;
  }
}
