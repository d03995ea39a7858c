type Point = readonly [x: number, y: number];

/** A curve is measured along this many straight lines, which is within a thousandth of any that a map draws. */
const CHORDS = 100;
/** The work on a Bézier curve grows as the square of its points. Beyond this many, its outline stands in for it. */
const MOST_POINTS = 40;

const distance = ([x, y]: Point, [toX, toY]: Point): number => Math.hypot(toX - x, toY - y);
const outlineLength = (points: readonly Point[]): number =>
  points.reduce((sum, point, i) => sum + (i ? distance(points[i - 1], point) : 0), 0);

function bezierLength(points: readonly Point[]): number {
  if (points.length < 3 || points.length > MOST_POINTS) return outlineLength(points);
  const along = (axis: 0 | 1, t: number): number => {
    const values = points.map((point) => point[axis]);
    for (let count = values.length - 1; count; count--) {
      for (let i = 0; i < count; i++) values[i] += t * (values[i + 1] - values[i]);
    }
    return values[0];
  };
  return outlineLength(Array.from({ length: CHORDS + 1 }, (_, i) => [along(0, i / CHORDS), along(1, i / CHORDS)]));
}

/** The arc from `a` through `b` to `c`. It turns through twice the angle by which the path bends at `b`. */
function arcLength([a, b, c]: readonly Point[]): number {
  const [first, second, chord] = [distance(a, b), distance(b, c), distance(a, c)];
  const bend = Math.acos((chord ** 2 - first ** 2 - second ** 2) / (2 * first * second));
  return Math.sin(bend) > 1e-6 ? (chord * bend) / Math.sin(bend) : first + second;
}

/** A Catmull-Rom spline, as the Bézier curve between each two of its points. */
function catmullLength(points: readonly Point[]): number {
  const moved = (point: Point, from: Point, to: Point, share: number): Point => [
    point[0] + share * (to[0] - from[0]),
    point[1] + share * (to[1] - from[1]),
  ];
  return points.slice(1).reduce((sum, end, i) => {
    const [before, start] = [points[Math.max(0, i - 1)], points[i]];
    const after = points[i + 2] ?? moved(end, start, end, 1);
    return sum + bezierLength([start, moved(start, before, end, 1 / 6), moved(end, after, start, 1 / 6), end]);
  }, 0);
}

/** The length in osu! pixels of a path such as `B|100:50|120:80` from `start`. */
export function pathLength(start: Point, path: string): number {
  const [kind, ...rest] = path.toUpperCase().split('|');
  const points = [start, ...rest.map((text) => text.split(':', 2).map(Number) as unknown as Point)];
  if (kind === 'L') return outlineLength(points);
  if (kind === 'C') return catmullLength(points);
  if (kind === 'P' && points.length === 3) return arcLength(points);
  // A point that is written twice ends one curve and starts the next.
  const curves: Point[][] = [[]];
  for (const [i, point] of points.entries()) {
    if (i && !distance(point, points[i - 1])) curves.push([]);
    curves[curves.length - 1].push(point);
  }
  return curves.reduce((sum, curve) => sum + bezierLength(curve), 0);
}
