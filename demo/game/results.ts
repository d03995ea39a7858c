import { calibrate } from 'beatlock/game';
import { create, find } from '../shared/page.js';
import { type Outcome, percent } from './round.js';

/** The histogram has bins of this many ms, and this many to each side of the one for 0. */
const [BIN, SIDE] = [15, 9];

function ratingOf(error: number): string {
  return Math.abs(error) <= 45 ? 'perfect' : Math.abs(error) <= 90 ? 'great' : 'good';
}

function histogramOf(errors: number[]): HTMLElement[] {
  const counts = Array<number>(2 * SIDE + 1).fill(0);
  for (const error of errors) counts[SIDE + Math.round(error / BIN)]++;
  return counts.map((count, i) => {
    const error = (i - SIDE) * BIN;
    const bar = create('div', { className: ratingOf(error), title: `${count} at ${error} ms` });
    bar.style.height = percent(count / Math.max(1, ...counts));
    return bar;
  });
}

export function showResults({ score, errors }: Outcome): void {
  const judged = Object.values(score.counts).some(Boolean);
  find('#final').textContent = judged ? percent(score.accuracy) : '–';
  const rows = Object.entries({ ...score.counts, 'longest combo': score.maxCombo });
  find('#counts').replaceChildren(
    ...rows.flatMap(([name, count]) => [create('dt', { className: name }, name), create('dd', {}, String(count))]),
  );
  find('#histogram').replaceChildren(...histogramOf(errors));
  const { status, message } = calibrate(errors, { maxSpread: 1000 });
  find('#bias').textContent = status === 'ok' ? message : 'The hits show no steady lean to early or late.';
}
