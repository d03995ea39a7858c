// From a spectrum of layer III to 18 slots of each subband, four subbands at a time (ISO/IEC 11172-3, 2.4.3.4.10).
import { LINE_STEP, LINES } from './bands.as';
import { Granule, SHORT_BLOCK } from './granule.as';
import { ROW } from './synthesis.as';
import { addProduct, floats, scatter, setVector, vector } from './vectors.as';

/** Table B.9. */
const ALIAS: f64[] = [-0.6, -0.535, -0.33, -0.185, -0.095, -0.041, -0.0142, -0.0037];
const aliasTurns = floats(4 * 16);
for (let i = 0; i < 8; i++) {
  setVector(aliasTurns, 2 * i, 1 / Math.hypot(1, ALIAS[i]));
  setVector(aliasTurns, 2 * i + 1, ALIAS[i] / Math.hypot(1, ALIAS[i]));
}

/** Undoes the aliasing across each border between the first `subbands`. */
function reduceAliasing(spectrum: usize, subbands: i32): void {
  for (let first = 0; first + 1 < subbands; first += 4) {
    const within = i32x4.lt_s(i32x4(1, 2, 3, 4), i32x4.splat(subbands - first));
    for (let i = 0; i < 8; i++) {
      const p = spectrum + (17 - i) * LINE_STEP + 4 * first;
      const q = spectrum + i * LINE_STEP + 4 * (first + 1);
      const below = v128.load(p);
      const above = v128.load(q);
      const cosine = v128.bitselect(vector(aliasTurns, 2 * i), f32x4.splat(1), within);
      const sine = v128.and(vector(aliasTurns, 2 * i + 1), within);
      v128.store(p, f32x4.sub(f32x4.mul(below, cosine), f32x4.mul(above, sine)));
      v128.store(q, addProduct(f32x4.mul(above, cosine), below, sine));
    }
  }
}

/** The window of a long block that is normal (type 0), starts short ones (1) or follows them (3). */
function longWindow(blockType: i32, i: i32): f64 {
  if (blockType === 3) return longWindow(1, 35 - i);
  if (blockType === 0 || i < 18) return Math.sin((Math.PI * (i + 0.5)) / 36);
  return i < 24 ? 1 : i < 30 ? Math.sin((Math.PI * (i - 17.5)) / 12) : 0;
}

/** A block's 36 samples are the 18 results of a cosine transform of type IV, mirrored, and from sample 9 negated. */
const longWindows = floats(4 * 4 * 36);
for (let i = 0; i < 4 * 36; i++) setVector(longWindows, i, longWindow(i / 36, i % 36) * (i % 36 < 9 ? 1 : -1));
const turns = floats(4 * 18);
const cosines = floats(4 * 9 * 5);
for (let n = 0; n < 9; n++) {
  setVector(turns, 2 * n, Math.cos((Math.PI * (2 * n + 1)) / 72));
  setVector(turns, 2 * n + 1, Math.sin((Math.PI * (2 * n + 1)) / 72));
  for (let i = 0; i < 5; i++) setVector(cosines, 5 * n + i, Math.cos((Math.PI * (2 * i + 1) * n) / 18));
}
/** The windowed transform of a short block: the weights of 6 lines in each of 12 samples. */
const shortWeights = floats(4 * 12 * 6);
for (let i = 0; i < 12; i++) {
  for (let k = 0; k < 6; k++) {
    const window = Math.sin((Math.PI * (i + 0.5)) / 12);
    setVector(shortWeights, 6 * i + k, window * Math.cos((Math.PI * (2 * i + 7) * (2 * k + 1)) / 24));
  }
}

function sumOfFour(weights: usize, a: v128, b: v128, c: v128, d: v128): v128 {
  const first = addProduct(f32x4.mul(a, v128.load(weights)), b, v128.load(weights, 16));
  return f32x4.add(first, addProduct(f32x4.mul(c, v128.load(weights, 32)), d, v128.load(weights, 48)));
}

/** A cosine transform of type II of nine vectors, in place. Even results need sums of mirrored inputs; odd, differences. */
function transformNine(x: usize): void {
  const sum0 = f32x4.add(vector(x, 0), vector(x, 8));
  const sum1 = f32x4.add(vector(x, 1), vector(x, 7));
  const sum2 = f32x4.add(vector(x, 2), vector(x, 6));
  const sum3 = f32x4.add(vector(x, 3), vector(x, 5));
  const gap0 = f32x4.sub(vector(x, 0), vector(x, 8));
  const gap1 = f32x4.sub(vector(x, 1), vector(x, 7));
  const gap2 = f32x4.sub(vector(x, 2), vector(x, 6));
  const gap3 = f32x4.sub(vector(x, 3), vector(x, 5));
  const middle = vector(x, 4);
  for (let k = 0; k < 9; k += 2) {
    const row = cosines + 80 * k;
    v128.store(x + 16 * k, addProduct(inline.always(sumOfFour(row, sum0, sum1, sum2, sum3)), middle, vector(row, 4)));
    if (k < 8) v128.store(x + 16 * k, inline.always(sumOfFour(row + 80, gap0, gap1, gap2, gap3)), 16);
  }
}

const halves = floats(4 * 18);
const results = floats(4 * 18);

/** The 36 windowed samples of a long block. Turning mirrored pairs of lines splits its transform into two of nine. */
function longBlock(lines: usize, blockType: i32, block: usize): void {
  for (let n = 0, sign = f32x4.splat(1); n < 9; n++, sign = f32x4.neg(sign)) {
    const low = v128.load(lines + n * LINE_STEP);
    const high = v128.load(lines + (17 - n) * LINE_STEP);
    const cosine = vector(turns, 2 * n);
    const sine = vector(turns, 2 * n + 1);
    v128.store(halves + 16 * n, addProduct(f32x4.mul(low, cosine), high, sine));
    v128.store(halves + 16 * (9 + n), f32x4.mul(sign, f32x4.sub(f32x4.mul(high, cosine), f32x4.mul(low, sine))));
  }
  transformNine(halves);
  transformNine(halves + 16 * 9);
  v128.store(results, vector(halves, 0));
  v128.store(results + 16 * 17, f32x4.neg(vector(halves, 9)));
  for (let k = 1; k < 9; k++) {
    v128.store(results + 32 * k, f32x4.add(vector(halves, k), vector(halves, 18 - k)));
    v128.store(results + 32 * k - 16, f32x4.sub(vector(halves, k), vector(halves, 18 - k)));
  }
  const window = longWindows + 16 * 36 * blockType;
  for (let i = 0; i < 9; i++) {
    v128.store(block + 16 * i, f32x4.mul(vector(results, 9 + i), vector(window, i)));
    v128.store(block + 16 * (17 - i), f32x4.mul(vector(results, 9 + i), vector(window, 17 - i)));
    v128.store(block + 16 * (26 - i), f32x4.mul(vector(results, i), vector(window, 26 - i)));
    v128.store(block + 16 * (27 + i), f32x4.mul(vector(results, i), vector(window, 27 + i)));
  }
}

/** The same from three short blocks, which overlap by half and start at sample 6. */
function shortBlocks(lines: usize, block: usize): void {
  memory.fill(block, 0, 16 * 36);
  for (let window = 0; window < 3; window++) {
    for (let i = 0; i < 12; i++) {
      const sample = block + 16 * (6 + 6 * window + i);
      let sum = v128.load(sample);
      for (let k = 0; k < 6; k++) {
        sum = addProduct(sum, v128.load(lines + (3 * k + window) * LINE_STEP), vector(shortWeights, 6 * i + k));
      }
      v128.store(sample, sum);
    }
  }
}

const block = floats(4 * 36);
const mixedPart = floats(4 * 36);
/** For each channel, the second halves of its last blocks. */
const overlaps = floats(2 * LINES);

/** Writes 18 slots of every subband from `output`. The spectrum is changed, and needs a spare vector after it. */
export function toSubbands(spectrum: usize, granule: Granule, channel: i32, output: usize): void {
  const longSubbands = granule.bands.edges[granule.bands.longCount] / 18;
  reduceAliasing(spectrum, longSubbands);
  for (let first = 0; first < 32; first += 4) {
    const lines = spectrum + 4 * first;
    if (granule.blockType === SHORT_BLOCK) shortBlocks(lines, block);
    else longBlock(lines, granule.blockType, block);
    if (granule.blockType === SHORT_BLOCK && first < longSubbands) {
      longBlock(lines, 0, mixedPart);
      const isLong = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(longSubbands));
      for (let i = 0; i < 36; i++)
        v128.store(block + 16 * i, v128.bitselect(vector(mixedPart, i), vector(block, i), isLong));
    }
    const overlap = overlaps + 4 * (channel * LINES + 18 * first);
    // The filter bank mirrors odd subbands, which negating their odd slots undoes.
    for (let slot = 0, signs = f32x4.splat(1); slot < 18; slot++, signs = f32x4.mul(signs, f32x4(1, -1, 1, -1))) {
      const sum = f32x4.add(vector(block, slot), vector(overlap, slot));
      inline.always(scatter(output + ROW * first + 4 * slot, ROW, f32x4.mul(sum, signs)));
      v128.store(overlap + 16 * slot, vector(block, 18 + slot));
    }
  }
}
