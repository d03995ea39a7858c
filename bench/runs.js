// Repeats a benchmark, and gives each of its figures as a median with its range. The variable RUNS says how many times.
import { cpus } from 'node:os';

const RUNS = Number(process.env.RUNS ?? 3);
if (!Number.isInteger(RUNS) || RUNS < 1) throw new Error(`RUNS must be a whole number from 1; got ${process.env.RUNS}`);

/** For each figure's name, its value in each run so far. */
const recorded = new Map();

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Notes one run's figures about `subject`, such as `record('steady', { 'p95, ms': 0.9 })`. */
export function record(subject, figures) {
  for (const [measure, value] of Object.entries(figures)) {
    const name = `${subject}: ${measure}`;
    recorded.set(name, [...(recorded.get(name) ?? []), value]);
  }
}

/** The time that all cores have spent idle, and in all, since the machine started. */
function coreTimes() {
  const times = cpus().map((core) => core.times);
  const sum = (values) => values.reduce((a, b) => a + b, 0);
  return { idle: sum(times.map(({ idle }) => idle)), all: sum(times.flatMap(Object.values)) };
}

function summarise(values) {
  const [middle, least, most] = [median(values), Math.min(...values), Math.max(...values)].map((value) =>
    Number(value.toPrecision(3)),
  );
  return least === most ? `${middle}` : `${middle} (${least} to ${most})`;
}

/** Waits for `measure`, and then prints the figures that it recorded, if there are any. */
async function report(runs, measure) {
  const before = coreTimes();
  recorded.clear();
  await measure();
  if (!recorded.size) return;
  const after = coreTimes();
  const idle = Math.round((100 * (after.idle - before.idle)) / (after.all - before.all));
  console.log(`\nMedian (least to most) of ${runs} runs, during which the machine was ${idle}% idle`);
  for (const [name, values] of recorded) console.log(`  ${name} = ${summarise(values)}`);
  console.log();
}

/**
 * Calls `work` for each run, and then prints the figures that it recorded. Work that records none has results that do
 * not depend on time, and is done once.
 */
export function repeat(work, runs = RUNS) {
  return report(runs, async () => {
    for (let run = 0; run < runs; run++) {
      await work();
      if (!recorded.size) return;
    }
  });
}

/** As `repeat`, but all the runs go at once. It is for work that takes very long and hardly uses the machine. */
export function repeatAtOnce(work) {
  return report(RUNS, () => Promise.all(Array.from({ length: RUNS }, work)));
}
