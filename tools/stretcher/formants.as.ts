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
let spare!: Floats;
let gains!: Floats;

export function setUpFormants(): void {
  cellBins = binsIn(CELL);
  cells = (layout.bins + cellBins - 1) / cellBins;
  envelope = Floats.create(cells);
  spare = Floats.create(cells);
  gains = Floats.create(layout.bins);
}

function highestIn(values: Floats, start: i32, end: i32): f32 {
  let highest = values[start];
  for (let i = start + 1; i < end; i++) highest = select(values[i], highest, values[i] > highest);
  return highest;
}

/** Widens every peak and then narrows it again, which fills the gaps and leaves the peaks as they were. */
function bridgeGaps(): void {
  for (let i = 0; i < cells; i++) spare[i] = -highestIn(envelope, max(0, i - BRIDGE), min(cells, i + BRIDGE + 1));
  for (let i = 0; i < cells; i++) envelope[i] = -highestIn(spare, max(0, i - BRIDGE), min(cells, i + BRIDGE + 1));
}

function smoothEnvelope(): void {
  spare.copy(envelope, cells);
  for (let i = 1; i < cells - 1; i++) envelope[i] = (spare[i - 1] + spare[i] + spare[i + 1]) / 3;
}

function measureEnvelope(): void {
  for (let i = 0; i < cells; i++) {
    envelope[i] = sqrt(highestIn(spectrum.power, i * cellBins, min(layout.bins, (i + 1) * cellBins))) + 1e-10;
  }
  bridgeGaps();
  smoothEnvelope();
  envelope[cells] = envelope[cells - 1];
}

function envelopeAt(bin: f32): f32 {
  const place = min(max(bin / f32(cellBins) - 0.5, 0), f32(cells - 1));
  const cell = i32(place);
  return envelope[cell] + (place - f32(cell)) * (envelope[cell + 1] - envelope[cell]);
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
