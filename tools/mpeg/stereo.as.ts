// Joint stereo in layer III (ISO/IEC 11172-3, 2.4.3.4.9; ISO/IEC 13818-3, 2.4.3.2).
import { Bands, LINES } from './bands.as';
import { Granule, quarterPower } from './granule.as';
import { Header } from './header.as';

const INTENSITY = 1;
const MID_SIDE = 2;
const HALF_ROOT = f32(Math.SQRT1_2);

function midSideThroughout(left: usize, right: usize): void {
  const scale = f32x4.splat(HALF_ROOT);
  for (let at = 0; at < 4 * LINES; at += 16) {
    const mid = v128.load(left + at);
    const side = v128.load(right + at);
    v128.store(left + at, f32x4.mul(f32x4.add(mid, side), scale));
    v128.store(right + at, f32x4.mul(f32x4.sub(mid, side), scale));
  }
}

/** Gives each channel its share of the first channel's band, and adds or takes `sideShare` of the second's. */
function mixBand(
  bands: Bands,
  band: i32,
  left: usize,
  right: usize,
  leftShare: f32,
  rightShare: f32,
  sideShare: f32,
): void {
  for (let line = bands.edges[band]; line < bands.edges[band + 1]; line++) {
    const at = bands.places[line];
    const mid = load<f32>(left + at);
    const side = load<f32>(right + at) * sideShare;
    store<f32>(left + at, mid * leftShare + side);
    store<f32>(right + at, mid * rightShare - side);
  }
}

function isSilent(bands: Bands, band: i32, spectrum: usize): bool {
  for (let line = bands.edges[band]; line < bands.edges[band + 1]; line++) {
    if (load<f32>(spectrum + bands.places[line]) !== 0) return false;
  }
  return true;
}

/** Above the last sound of the second channel, in each window, its scale factors say where to pan the first. */
function withIntensity(header: Header, second: Granule, left: usize, right: usize): void {
  const bands = second.bands;
  const windows = bands.longCount === bands.count ? 1 : 3;
  // A bit for each window in which the second channel has sounded.
  let sounded = 0;
  for (let band = bands.count - 1; band >= 0; band--) {
    const own = band < bands.longCount ? 7 : 1 << bands.windowOf(band);
    if (!isSilent(bands, band, right)) sounded |= own;
    // The highest band has no scale factor, and takes that of the one below.
    const source = band >= bands.count - windows ? band - windows : band;
    const pan = second.scaleFactors[source];
    if (sounded & own || pan >= second.intensityLimits[source]) {
      if (header.extension & MID_SIDE) mixBand(bands, band, left, right, HALF_ROOT, HALF_ROOT, HALF_ROOT);
    } else if (header.mpeg1) {
      const angle = (pan * Math.PI) / 12;
      const share = f32(Math.sin(angle) / (Math.sin(angle) + Math.cos(angle)));
      mixBand(bands, band, left, right, share, 1 - share, 0);
    } else {
      const quieter = quarterPower(-(((pan + 1) >> 1) << (second.compression & 1)));
      mixBand(bands, band, left, right, pan & 1 ? quieter : 1, pan & 1 ? 1 : quieter, 0);
    }
  }
}

/** Turns two spectra, as they are coded, into those of the left and the right. */
export function separate(header: Header, second: Granule, left: usize, right: usize): void {
  if (header.extension & INTENSITY) withIntensity(header, second, left, right);
  else if (header.extension & MID_SIDE) midSideThroughout(left, right);
}
