type Spot = readonly [x: number, y: number];

/** A curve is measured along this many straight lines, which is within a thousandth of any that a map draws. */
const CHORDS = 100;
/** The work on a Bézier curve grows as the square of its points. Beyond this many, its outline stands in for it. */
const MOST_POINTS = 40;

const distance = ([x, y]: Spot, [toX, toY]: Spot): number => Math.hypot(toX - x, toY - y);
const outlineLength = (spots: readonly Spot[]): number =>
  spots.reduce((sum, spot, i) => sum + (i ? distance(spots[i - 1], spot) : 0), 0);

function bezierLength(spots: readonly Spot[]): number {
  if (spots.length < 3 || spots.length > MOST_POINTS) return outlineLength(spots);
  const along = (axis: 0 | 1, t: number): number => {
    const values = spots.map((spot) => spot[axis]);
    for (let count = values.length - 1; count; count--) {
      for (let i = 0; i < count; i++) values[i] += t * (values[i + 1] - values[i]);
    }
    return values[0];
  };
  return outlineLength(Array.from({ length: CHORDS + 1 }, (_, i) => [along(0, i / CHORDS), along(1, i / CHORDS)]));
}

/** The arc from `a` through `b` to `c`. It turns through twice the angle by which the path bends at `b`. */
function arcLength([a, b, c]: readonly Spot[]): number {
  const [first, second, chord] = [distance(a, b), distance(b, c), distance(a, c)];
  const bend = Math.acos((chord ** 2 - first ** 2 - second ** 2) / (2 * first * second));
  return Math.sin(bend) > 1e-6 ? (chord * bend) / Math.sin(bend) : first + second;
}

/** A Catmull-Rom spline, as the Bézier curve between each two of its points. */
function catmullLength(spots: readonly Spot[]): number {
  const moved = (spot: Spot, from: Spot, to: Spot, share: number): Spot => [
    spot[0] + share * (to[0] - from[0]),
    spot[1] + share * (to[1] - from[1]),
  ];
  return spots.slice(1).reduce((sum, end, i) => {
    const [before, start] = [spots[Math.max(0, i - 1)], spots[i]];
    const after = spots[i + 2] ?? moved(end, start, end, 1);
    return sum + bezierLength([start, moved(start, before, end, 1 / 6), moved(end, after, start, 1 / 6), end]);
  }, 0);
}

/** The length in osu! pixels of a path such as `B|100:50|120:80` from `start`. */
export function pathLength(start: Spot, path: string): number {
  const [kind, ...rest] = path.toUpperCase().split('|');
  const spots = [start, ...rest.map((text) => text.split(':', 2).map(Number) as unknown as Spot)];
  if (kind === 'L') return outlineLength(spots);
  if (kind === 'C') return catmullLength(spots);
  if (kind === 'P' && spots.length === 3) return arcLength(spots);
  // A point that is written twice ends one curve and starts the next.
  const curves: Spot[][] = [[]];
  for (const [i, spot] of spots.entries()) {
    if (i && !distance(spot, spots[i - 1])) curves.push([]);
    curves[curves.length - 1].push(spot);
  }
  return curves.reduce((sum, curve) => sum + bezierLength(curve), 0);
}
