// Huffman codes to the lines of a spectrum (ISO/IEC 11172-3, 2.4.3.4.6 and 2.4.3.4.7).
import { LINES } from './bands.as';
import { Bits, peek } from './bits.as';
import { Granule } from './granule.as';
import { BOOK_OF_TABLE, CODE_LENGTHS, CODES, LINBITS, QUAD_CODES, QUAD_LENGTHS } from './tables.as';
import { floats } from './vectors.as';

/**
 * A node has an entry for each value of the next eight bits. It is either three bytes (the code's length with its
 * signs, its length alone, and its symbol), or for a longer code minus the address of the node for the eight after those.
 */
function addCode(node: usize, code: i32, length: i32, symbol: i32): void {
  if (length <= 8) {
    const first = code << (8 - length);
    const signed = length + i32(symbol > 15) + i32((symbol & 15) > 0);
    for (let i = 0; i < 1 << (8 - length); i++)
      store<i32>(node + 4 * (first + i), (signed << 16) | (length << 8) | symbol);
    return;
  }
  const rest = length - 8;
  const entry = node + 4 * (code >> rest);
  if (!load<i32>(entry)) store<i32>(entry, -i32(floats(256)));
  addCode(-load<i32>(entry), code & ((1 << rest) - 1), rest, symbol);
}

/** The symbol of the code in row x and column y is `x << 4 | y`. */
function bookOf(codes: i32[], lengths: i32[], columns: i32): usize {
  const root = floats(256);
  for (let i = 0; i < codes.length; i++) addCode(root, codes[i], lengths[i], ((i / columns) << 4) | (i % columns));
  return root;
}

const books = new StaticArray<usize>(CODES.length);
for (let i = 0; i < CODES.length; i++) books[i] = bookOf(CODES[i], CODE_LENGTHS[i], i32(Math.sqrt(CODES[i].length)));
const quadBook = bookOf(QUAD_CODES, QUAD_LENGTHS, 16);

/** Each value that can be coded, to the power of 4/3. */
const LARGEST = 15 + 8191;
const magnitudes = floats(LARGEST + 1);
for (let i = 0; i <= LARGEST; i++) store<f32>(magnitudes + 4 * i, f32(i * Math.cbrt(i)));

/** The line of a value whose sign, if it is not 0, is the first of `bits`. */
function lineOf(value: i32, gain: f32, bits: u64): f32 {
  return copysign(load<f32>(magnitudes + 4 * value) * gain, reinterpret<f32>(i32(bits >> 32)));
}

/** Reads the lines from `from` up to `to`, which share a table and a gain. */
function readPairs(
  source: Bits,
  end: i32,
  table: i32,
  gain: f32,
  places: usize,
  from: i32,
  to: i32,
  spectrum: usize,
): void {
  if (BOOK_OF_TABLE[table] < 0) return;
  const root = books[BOOK_OF_TABLE[table]];
  const linbits = LINBITS[table];
  const extended = linbits ? 15 : -1;
  const origin = source.origin;
  let position = source.position;
  for (let place = places + 2 * from, last = places + 2 * to; place < last && position < end; place += 4) {
    let bits = peek(origin, position);
    let entry = load<i32>(root + 4 * i32(bits >> 56));
    while (entry < 0) {
      bits <<= 8;
      position += 8;
      entry = load<i32>(4 * i32(bits >> 56) - entry);
    }
    // At once, so that the next code can be looked up while this one's values are worked out.
    position += entry >> 16;
    let used = (entry >> 8) & 255;
    let x = (entry >> 4) & 15;
    let y = entry & 15;
    if (x === extended) {
      x += i32((bits << used) >> (64 - linbits));
      used += linbits;
      position += linbits;
    }
    store<f32>(spectrum + load<u16>(place), inline.always(lineOf(x, gain, bits << used)));
    used += i32(x !== 0);
    if (y === extended) {
      y += i32((bits << used) >> (64 - linbits));
      used += linbits;
      position += linbits;
    }
    store<f32>(spectrum + load<u16>(place, 2), inline.always(lineOf(y, gain, bits << used)));
  }
  source.position = position;
}

/** Reads fours of values from -1 to 1, from the line `from` until the bits run out. */
function readQuads(source: Bits, end: i32, granule: Granule, from: i32, spectrum: usize): void {
  const edges = granule.bands.edges;
  const places = granule.bands.places;
  let band = -1;
  let gain: f32 = 0;
  for (let line = from, position = source.position; line + 4 <= LINES && position < end; line += 4) {
    const bits = peek(source.origin, position);
    const entry = granule.plainQuads ? (4 << 8) | (15 - i32(bits >> 60)) : load<i32>(quadBook + 4 * i32(bits >> 56));
    let used = (entry >> 8) & 255;
    position += used + popcnt(entry & 15);
    // Encoders pad with bits that begin a code and do not finish it.
    if (position > end) return;
    for (let i = 0; i < 4; i++) {
      while (line + i >= edges[band + 1]) gain = granule.gainOf(++band);
      const value = (entry >> (3 - i)) & 1;
      store<f32>(spectrum + places[line + i], inline.always(lineOf(value, gain, bits << used)));
      used += value;
    }
  }
}

/** Decodes the codes up to the bit `end` into a spectrum of zeros. */
export function readSpectrum(source: Bits, end: i32, granule: Granule, spectrum: usize): void {
  const edges = granule.bands.edges;
  const places = changetype<usize>(granule.bands.places);
  let line = 0;
  for (let band = 0, region = 0; line < granule.regionEnds[2]; ) {
    while (line >= edges[band + 1]) band++;
    while (line >= granule.regionEnds[region]) region++;
    const to = min(edges[band + 1], granule.regionEnds[region]);
    readPairs(source, end, granule.tables[region], granule.gainOf(band), places, line, to, spectrum);
    line = to;
  }
  readQuads(source, end, granule, line, spectrum);
}
