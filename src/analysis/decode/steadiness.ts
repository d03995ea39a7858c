import type { Attacks } from './attacks.js';
import { mean, quantile } from './curves.js';
import type { Line } from './straight-grid.js';
import type { Tracked } from './tracked.js';
import { T } from './tuning.js';

const RUN = 8;

/** Whether the attacks from `from` to `to` ms fall on the line's sixteenths or triplets, far more than between them. */
function isHeard({ origin, period }: Line, attacks: Attacks, from: number, to: number): boolean {
  return [period / 4, period / 3].some((cell) => {
    const sums = [0, 0, 0, 0];
    for (let ms = origin + Math.ceil((from - origin) / cell) * cell; ms < to; ms += cell) {
      for (let shift = 0; shift < 4; shift++) sums[shift] += attacks.sharpest(ms + (shift * cell) / 4, T.lat);
    }
    return sums[0] > T.ratio * Math.max(...sums.slice(1));
  });
}

export function* keepsTo(line: Line, { times, strengths }: Tracked, attacks: Attacks): Generator<void, boolean> {
  const { origin, period } = line;
  const errors = times.map((ms) => {
    const halves = (2 * (ms - origin)) / period;
    return (Math.abs(halves - Math.round(halves)) * period) / 2;
  });
  const leeway = T.lee * (1 - mean(strengths)) * Math.min(1, times.length / 400);
  let [clear, astray, run, worst] = [0, 0, 0, 0];
  for (let i = 0; i + 2 < times.length; i += RUN / 2) {
    const last = Math.min(i + RUN, times.length) - 1;
    const weight = (RUN / 2) * quantile(strengths.slice(i, i + RUN), 0.25) ** 2;
    const octaves = Math.log2((times[last] - times[i]) / (last - i) / period);
    const sameTempo = Math.abs(octaves - Math.round(octaves)) < 0.1;
    const close = sameTempo && quantile(errors.slice(i, i + RUN), 0.5) < T.tol + leeway;
    const doubt = close
      ? 0
      : !isHeard(line, attacks, times[i], times[last])
        ? weight
        : sameTempo
          ? 0
          : weight * T.across;
    if (i % 64 === 0) yield;
    clear += weight;
    astray += doubt;
    run = Math.max(0, run + (doubt || -weight));
    worst = Math.max(worst, run);
  }
  T.o1 = astray / clear;
  T.o2 = worst;
  return astray <= T.share * clear && worst < T.run;
}
