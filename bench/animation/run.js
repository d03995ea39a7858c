// npm run bench:animation [-- transport | steady]
import { target, withBenchPage } from '../browser.js';

const LENGTHS = { transport: 49_000, steady: 300_000 };
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !Object.hasOwn(LENGTHS, name));
if (unknown) throw new Error(`There is no part '${unknown}'; choose transport or steady`);

await withBenchPage(import.meta.dirname, async (run) => {
  console.log("Errors are between what each frame paints and sync.at() of that frame's time.");
  for (const scenario of asked.length ? asked : Object.keys(LENGTHS)) {
    const { calls, steps, afterSteps, errors } = await run(scenario, LENGTHS[scenario]);
    for (const { name, frames, p95, worst, over } of errors) {
      const figures = `p95 ${p95.toFixed(2)} ms, worst ${worst.toFixed(2)} ms, ${over} of ${frames} frames over 2 ms`;
      console.log(`${scenario.padEnd(10)}${name.padEnd(9)}${figures}`);
    }
    console.log(
      `${scenario.padEnd(10)}the output clock stepped ${steps} times; ${afterSteps} of animate's bad frames came within 300 ms of one`,
    );
    const [ours, bound] = errors;
    target('every frame within 2 ms', !ours.over && !bound.over);
    const seconds = LENGTHS[scenario] / 1000;
    if (calls) {
      const rates = `${(calls.timers / seconds).toFixed(1)} timers a second, and ${calls.frames} frames in all`;
      target(`no script per frame: ${rates}`, calls.timers + calls.frames < 6 * seconds);
    }
  }
});
