// The side information and the scale factors of layer III (ISO/IEC 11172-3, 2.4.1.7; ISO/IEC 13818-3, 2.4.3.2).
import { Bands, bandsOf, LINES, LONG, MIXED, SHORT } from './bands.as';
import { Bits } from './bits.as';
import { Header } from './header.as';

export const SHORT_BLOCK = 2;

/** Scale factors come in four parts. These are the bits in each of the first two, and of the last two, in MPEG-1. */
const LOW_BITS: i32[] = [0, 0, 0, 0, 3, 1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4];
const HIGH_BITS: i32[] = [0, 1, 2, 3, 0, 1, 2, 3, 1, 2, 3, 1, 2, 3, 2, 3];
/** The bands in each part, for long, short and mixed blocks: in MPEG-1, and then in the six schemes of MPEG-2. */
const PART_SIZES: i32[][] = [
  [6, 5, 5, 5, 9, 9, 6, 12, 8, 9, 6, 12],
  [6, 5, 5, 5, 9, 9, 9, 9, 6, 9, 9, 9],
  [6, 5, 7, 3, 9, 9, 12, 6, 6, 9, 12, 6],
  [11, 10, 0, 0, 18, 18, 0, 0, 15, 18, 0, 0],
  [7, 7, 7, 0, 12, 12, 12, 0, 6, 15, 12, 0],
  [6, 6, 6, 3, 12, 9, 9, 6, 6, 12, 9, 6],
  [8, 8, 5, 0, 15, 12, 9, 0, 6, 18, 9, 0],
];
/** What pre-emphasis adds to the scale factor of each long band. */
const EMPHASIS: i32[] = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 3, 2, 0];
const QUARTER_POWERS: f32[] = [1, 1.189_207_1, f32(Math.SQRT2), 1.681_792_9];
const partBits = new StaticArray<i32>(4);

/** 2 to the power of `quarters / 4`. */
export function quarterPower(quarters: i32): f32 {
  return QUARTER_POWERS[quarters & 3] * reinterpret<f32>(max(0, 127 + (quarters >> 2)) << 23);
}

/** Splits a number into the bits of the four parts. The arguments are the bases of its last three digits. */
function splitBits(value: i32, second: i32, third: i32, fourth: i32): void {
  partBits[3] = value % fourth;
  partBits[2] = (value / fourth) % third;
  partBits[1] = (value / fourth / third) % second;
  partBits[0] = value / fourth / third / second;
}

/** How 576 lines of one channel are coded. */
export class Granule {
  /** Bits of scale factors and Huffman codes. */
  length: i32 = 0;
  globalGain: i32 = 0;
  compression: i32 = 0;
  blockType: i32 = 0;
  kind: i32 = LONG;
  bands: Bands = bandsOf(0, LONG);
  /** Lines are coded in pairs through three regions, each with a table of its own, and after those in fours. */
  regionEnds: StaticArray<i32> = new StaticArray<i32>(3);
  tables: StaticArray<i32> = new StaticArray<i32>(3);
  plainQuads: bool = false;
  windowGains: StaticArray<i32> = new StaticArray<i32>(3);
  emphasis: bool = false;
  /** Quarters of an octave in each step of a scale factor. */
  scaleStep: i32 = 0;
  scaleFactors: StaticArray<i32> = new StaticArray<i32>(39);
  /** For each band, the scale factor from which up intensity stereo is off. */
  intensityLimits: StaticArray<i32> = new StaticArray<i32>(39);

  readSideInfo(bits: Bits, header: Header): void {
    this.length = bits.read(12);
    const pairsEnd = min(LINES, 2 * bits.read(9));
    this.globalGain = bits.read(8);
    this.compression = bits.read(header.mpeg1 ? 4 : 9);
    const switched = bits.read(1);
    this.blockType = switched ? bits.read(2) : 0;
    const mixed = switched ? bits.read(1) : 0;
    this.kind = this.blockType !== SHORT_BLOCK ? LONG : mixed ? MIXED : SHORT;
    this.bands = bandsOf(header.rateIndex, this.kind);
    for (let i = 0; i < 3 - switched; i++) this.tables[i] = bits.read(5);
    for (let i = 0; i < 3; i++) this.windowGains[i] = switched ? bits.read(3) : 0;
    const edges = bandsOf(header.rateIndex, this.kind === LONG ? LONG : SHORT).edges;
    const first = !switched ? bits.read(4) + 1 : this.kind === LONG ? 8 : 9;
    this.regionEnds[0] = min(pairsEnd, edges[first]);
    this.regionEnds[1] = min(pairsEnd, switched ? LINES : edges[min(22, first + bits.read(3) + 1)]);
    this.regionEnds[2] = pairsEnd;
    this.emphasis = header.mpeg1 && bits.read(1) === 1;
    this.scaleStep = 2 << bits.read(1);
    this.plainQuads = bits.read(1) === 1;
  }

  /** `reused` has a bit for each part, the first highest, that is the same as in `earlier`. */
  readScaleFactors(bits: Bits, header: Header, channel: i32, reused: i32, earlier: Granule): void {
    const sizes = PART_SIZES[this.chooseParts(header, channel)];
    let band = 0;
    for (let part = 0; part < 4; part++) {
      const isReused = this.kind === LONG && (reused & (8 >> part)) !== 0;
      const width = partBits[part];
      for (const end = band + sizes[4 * this.kind + part]; band < end; band++) {
        this.scaleFactors[band] = isReused ? earlier.scaleFactors[band] : bits.read(width);
        this.intensityLimits[band] = header.mpeg1 ? 7 : max(1, (1 << width) - 1);
      }
    }
    for (; band < 39; band++) this.scaleFactors[band] = 0;
  }

  gainOf(band: i32): f32 {
    const isLong = band < this.bands.longCount;
    const steps = this.scaleFactors[band] + (isLong && this.emphasis ? EMPHASIS[band] : 0);
    const windowGain = isLong ? 0 : this.windowGains[this.bands.windowOf(band)];
    return quarterPower(this.globalGain - 210 - 8 * windowGain - this.scaleStep * steps);
  }

  /** Sets `partBits`, and gives the row of `PART_SIZES`. */
  private chooseParts(header: Header, channel: i32): i32 {
    const code = this.compression;
    if (header.mpeg1) {
      for (let part = 0; part < 4; part++) partBits[part] = part < 2 ? LOW_BITS[code] : HIGH_BITS[code];
      return 0;
    }
    if (channel === 1 && header.extension & 1) {
      const half = code >> 1;
      if (half < 180) splitBits(half, 6, 6, 1);
      else if (half < 244) splitBits(half - 180, 4, 4, 1);
      else splitBits(half - 244, 3, 1, 1);
      return half < 180 ? 4 : half < 244 ? 5 : 6;
    }
    if (code < 400) splitBits(code, 5, 4, 4);
    else if (code < 500) splitBits(code - 400, 5, 4, 1);
    else splitBits(code - 500, 3, 1, 1);
    this.emphasis = code >= 500;
    return code < 400 ? 1 : code < 500 ? 2 : 3;
  }
}
