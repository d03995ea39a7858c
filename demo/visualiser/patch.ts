import { Spectrum } from 'beatlock/bands';

/** The options of one band. Its four values are one `vec4` of the shader. */
export interface BandPatch {
  template: number[];
  from: number;
  to: number;
  low: number;
  high: number;
  smooth: number[];
  snap: number;
  adapt: number[];
}

export const BAND_NAMES = ['Bass', 'Low mid', 'High mid', 'Treble'];
export const BAND_COLOURS = ['#ffb547', '#ff7eb6', '#5fd4c8', '#8fa8ff'];

export function defaultPatch(): BandPatch[] {
  const band = (from: number, to: number, low: number, high: number, adapt = [1, 1, 1, 1]): BandPatch => {
    return { template: [3, 7, 0, 5], from, to, low, high, smooth: [-0.12, -0.1, 0.05, 0.1], snap: 0.6, adapt };
  };
  return [
    band(24, 47, 80, 116),
    band(48, 71, 60, 104),
    band(72, 95, 44, 104, [0.2, 0.05, 0.5, 0.05]),
    band(96, 132, 36, 76),
  ];
}

/** The part of a link after `#`, such as `v=1&t0=3705&w0=24,47,80,116&s0=…&n0=0.6&a0=1,1,1,1&t1=…`. */
export function toLink(patch: BandPatch[]): string {
  const bands = patch.map(({ template, from, to, low, high, smooth, snap, adapt }, i) => {
    return `t${i}=${template.join('')}&w${i}=${[from, to, low, high]}&s${i}=${smooth}&n${i}=${snap}&a${i}=${adapt}`;
  });
  return ['v=1', ...bands].join('&');
}

/** The patch of a link. It throws if the link is damaged or newer than this page. */
export function fromLink(hash: string): BandPatch[] {
  const fields = new URLSearchParams(hash.replace(/^#/, ''));
  const version = fields.get('v');
  if (version === null) return defaultPatch();
  if (version !== '1') throw new Error(`it is of version ${version.slice(0, 20)}, and this page reads version 1`);
  const read = (name: string, count: number, separator = ','): number[] => {
    const parts = fields.get(name)?.split(separator) ?? [];
    if (parts.length !== count || parts.includes('')) throw new Error(`${name} is missing or cut short`);
    return parts.map(Number);
  };
  return BAND_NAMES.map((_, i) => {
    const template = read(`t${i}`, 4, '');
    const [from, to, low, high] = read(`w${i}`, 4);
    const band = {
      template,
      from,
      to,
      low,
      high,
      smooth: read(`s${i}`, 4),
      snap: read(`n${i}`, 1)[0],
      adapt: read(`a${i}`, 4),
    };
    // Making the band checks its numbers, and throws if one is out of range.
    new Spectrum().band(band);
    return band;
  });
}
