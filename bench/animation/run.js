// npm run bench:animation [-- transport | steady]
import { runParts, target, withBenchPage } from '../browser.js';
import { record } from '../runs.js';

const LENGTHS = { transport: 49_000, steady: 300_000 };

await withBenchPage(import.meta.dirname, async (run) => {
  async function show(scenario) {
    const { calls, steps, afterSteps, errors } = await run(scenario, LENGTHS[scenario]);
    for (const { name, frames, p95, worst, over } of errors) {
      const figures = `p95 ${p95.toFixed(2)} ms, worst ${worst.toFixed(2)} ms, ${over} of ${frames} frames over 2 ms`;
      console.log(`${scenario.padEnd(10)}${name.padEnd(9)}${figures}`);
      record(`${scenario}, ${name}`, { frames, 'p95, ms': p95, 'worst, ms': worst, 'frames over 2 ms': over });
    }
    console.log(
      `${scenario.padEnd(10)}the output clock stepped ${steps} times; ${afterSteps} of animate's bad frames came within 300 ms of one`,
    );
    record(scenario, { 'steps of the output clock': steps, 'bad frames near one': afterSteps });
    const [ours, bound] = errors;
    target('every frame within 2 ms', !ours.over && !bound.over);
    const seconds = LENGTHS[scenario] / 1000;
    if (calls) {
      record(scenario, { 'timers a second': calls.timers / seconds, 'frames asked for': calls.frames });
      const rates = `${(calls.timers / seconds).toFixed(1)} timers a second, and ${calls.frames} frames in all`;
      target(`no script per frame: ${rates}`, calls.timers + calls.frames < 6 * seconds);
    }
  }

  console.log("Errors are between what each frame paints and sync.at() of that frame's time.");
  await runParts({ transport: show, steady: show });
});
