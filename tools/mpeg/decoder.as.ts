// AssemblyScript: a decoder of MPEG-1, 2 and 2.5 audio, layers I to III. src/node/audio-formats/mpeg-codec.ts feeds it whole
// frames, and `npm run build:mpeg` compiles it.
import { LINES } from './bands.as';
import { Bits } from './bits.as';
import { Granule } from './granule.as';
import { Header } from './header.as';
import { toSubbands } from './hybrid.as';
import { decodeLayer1Or2 } from './layers-1-and-2.as';
import { readSpectrum } from './spectrum.as';
import { separate } from './stereo.as';
import { slotAddress, synthesize } from './synthesis.as';
import { floats } from './vectors.as';

const MOST_SAMPLES = 1152;
/** A frame of layer III may use up to this many bytes that those before it left over. */
const RESERVOIR_BYTES = 511;

/** Where the caller puts a frame, and finds the samples of the first channel and, 1152 floats on, the second. */
export const input = heap.alloc(4096);
export const output = floats(2 * MOST_SAMPLES);

const header = new Header();
const frame = new Bits();
const reservoir = new Bits();
const granules: Granule[] = [new Granule(), new Granule(), new Granule(), new Granule()];
const reusedParts = new StaticArray<i32>(2);
const spectra = floats(2 * LINES + 4);

/** Decodes the two channels of one granule, whose bits start at `start` of the reservoir. Gives where they end. */
function decodeGranule(index: i32, start: i32): i32 {
  memory.fill(spectra, 0, 8 * LINES);
  let end = start;
  for (let channel = 0; channel < header.channels; channel++) {
    const granule = granules[2 * index + channel];
    reservoir.position = end;
    end += granule.length;
    // A stream that was joined part-way lacks the bytes that its first frames point back to. Those are silent.
    if (start < 0 || end > 8 * reservoir.size) continue;
    granule.readScaleFactors(reservoir, header, channel, index ? reusedParts[channel] : 0, granules[channel]);
    readSpectrum(reservoir, end, granule, spectra + 4 * LINES * channel);
  }
  separate(header, granules[2 * index + 1], spectra, spectra + 4 * LINES);
  for (let channel = 0; channel < header.channels; channel++) {
    toSubbands(spectra + 4 * LINES * channel, granules[2 * index + channel], channel, slotAddress(channel, 18 * index));
  }
  return end;
}

function decodeLayer3(body: usize, size: i32): i32 {
  const isMono = header.channels === 1;
  const sideBytes = header.mpeg1 ? (isMono ? 17 : 32) : isMono ? 9 : 17;
  const count = header.mpeg1 ? 2 : 1;
  frame.append(body, sideBytes);
  const bytesBack = frame.read(header.mpeg1 ? 9 : 8);
  // Bits that are free for the encoder's own use.
  frame.position += header.mpeg1 ? (isMono ? 5 : 3) : header.channels;
  for (let channel = 0; channel < header.channels; channel++) reusedParts[channel] = header.mpeg1 ? frame.read(4) : 0;
  for (let index = 0; index < count; index++) {
    for (let channel = 0; channel < header.channels; channel++)
      granules[2 * index + channel].readSideInfo(frame, header);
  }
  reservoir.keep(RESERVOIR_BYTES);
  let position = 8 * (reservoir.size - bytesBack);
  reservoir.append(body + sideBytes, max(0, size - sideBytes));
  for (let index = 0; index < count; index++) position = decodeGranule(index, position);
  return 18 * count;
}

/** Decodes the frame of `size` bytes at `input`. `bitrate` is in kilobits a second. */
export function decode(size: i32, bitrate: i32): void {
  header.read(input);
  frame.keep(0);
  let slots: i32;
  if (header.layer === 3) slots = decodeLayer3(input + header.size, size - header.size);
  else {
    frame.append(input + header.size, size - header.size);
    slots = decodeLayer1Or2(frame, header, bitrate);
  }
  for (let channel = 0; channel < header.channels; channel++)
    synthesize(channel, slots, output + 4 * MOST_SAMPLES * channel);
}
