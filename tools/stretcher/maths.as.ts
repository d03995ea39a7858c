// Angles are in turns throughout, so that whole turns drop out by rounding.

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function scaled(values: v128, factor: f32): v128 {
  return mul(values, f32x4.splat(factor));
}

/** The real part of the product of the complex numbers a and b. */
export function productRe(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
  return sub(mul(aRe, bRe), mul(aIm, bIm));
}

/** The imaginary part of the product of the complex numbers a and b. */
export function productIm(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
  return add(mul(aRe, bIm), mul(aIm, bRe));
}

export function sumOfLanes(values: v128): f32 {
  const pairs = add(values, f32x4.shuffle(values, values, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

export function largestLane(values: v128): f32 {
  const pairs = f32x4.pmax(values, f32x4.shuffle(values, values, 2, 3, 0, 1));
  return max(f32x4.extract_lane(pairs, 0), f32x4.extract_lane(pairs, 1));
}

/** The logarithms to base 2, within 0.09. The bits of a float, read as an integer, are nearly its logarithm. */
export function roughLog2(values: v128): v128 {
  return sub(scaled(f32x4.convert_i32x4_s(values), 1 / f32(1 << 23)), f32x4.splat(127));
}

/** The same angle, from -0.5 to 0.5. */
export function wrapped(angle: f64): f64 {
  return angle - nearest(angle);
}

/** By Taylor's series on the quarter turn either side of 0. Its last term is trimmed to stand for the rest. */
export function sines(angles: v128): v128 {
  const turns = sub(angles, f32x4.nearest(angles));
  const folded = f32x4.pmax(f32x4.pmin(turns, sub(f32x4.splat(0.5), turns)), sub(f32x4.splat(-0.5), turns));
  const x = scaled(folded, 2 * Mathf.PI);
  const square = mul(x, x);
  let sum = sub(f32x4.splat(1.0 / 362_880), scaled(square, 1.0 / 40_550_000));
  sum = sub(f32x4.splat(1.0 / 5040), mul(square, sum));
  sum = sub(f32x4.splat(1.0 / 120), mul(square, sum));
  sum = sub(f32x4.splat(1.0 / 6), mul(square, sum));
  return mul(x, sub(f32x4.splat(1), mul(square, sum)));
}

export function sine(angle: f64): f64 {
  return f32x4.extract_lane(sines(f32x4.splat(f32(wrapped(angle)))), 0);
}

export function cosine(angle: f64): f64 {
  return sine(angle + 0.25);
}

/** The angle of a complex number, within 0.00001 turns, by Taylor's series about the middle of its octant. */
export function angleOf(re: f64, im: f64): f64 {
  const tangentOfMiddle = Math.SQRT2 - 1;
  const isSteep = abs(im) > abs(re);
  const small = select(abs(re), abs(im), isSteep);
  const large = select(abs(im), abs(re), isSteep) + 1e-60;
  const t = (small - tangentOfMiddle * large) / (large + tangentOfMiddle * small);
  const s = t * t;
  const inOctant = 1.0 / 16 + t * (1 + s * (-1.0 / 3 + s * (1.0 / 5 - s * (1.0 / 7)))) * (0.5 / Math.PI);
  const inQuadrant = select(0.25 - inOctant, inOctant, isSteep);
  return copysign(select(0.5 - inQuadrant, inQuadrant, re < 0), im);
}

/** Goes smoothly from 0 to 1 as `share` does, and stays level outside that range. */
export function ease(share: v128): v128 {
  const x = f32x4.pmin(f32x4.pmax(share, f32x4.splat(0)), f32x4.splat(1));
  return mul(mul(x, x), sub(f32x4.splat(3), add(x, x)));
}

/** For the four frames from `frame` on, how far each is along the `length` frames from `start`. */
export function sharesOf(frame: i32, start: f32, length: f32): v128 {
  return scaled(add(f32x4.splat(f32(frame) - start), f32x4(0, 1, 2, 3)), 1 / length);
}
