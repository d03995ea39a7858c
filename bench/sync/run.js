// npm run bench:sync [-- PART...], where a part is steady, transport, loop, busy, cues, media, players, manual, webkit or drift.
// Once steady and transport have both run, it draws their errors in docs/errors.svg.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, recordTicks, runParts, target, withBenchPage } from '../browser.js';
import { record } from '../runs.js';
import { plotErrors } from './plot.js';

const SHORT = 30_000;
const TITLES = { steady: 'Steady', transport: 'Pauses, seeks and rates' };
/** For each of those titles, the errors of all its runs. */
const plotted = new Map();
const isClose = ({ p95, missed, stray }) => p95 <= 1.5 && !missed && !stray;

function keepErrors(title, ours, tone) {
  const earlier = plotted.get(title) ?? { beatlock: [], Tone: [] };
  plotted.set(title, { beatlock: [...earlier.beatlock, ...ours.errors], Tone: [...earlier.Tone, ...tone.errors] });
}

await withBenchPage(import.meta.dirname, async (run) => {
  async function show(player, scenario, ms = SHORT) {
    const result = await run(player, scenario, ms);
    console.log(`${scenario.padEnd(10)}${player.padEnd(9)}${describe(result)}`);
    recordTicks(`${scenario}, ${player}`, result);
    return result;
  }
  async function besideTone(scenario) {
    const [ours, tone] = [await show('beatlock', scenario), await show('tone', scenario)];
    const ratio = tone.p95 / ours.p95;
    record(scenario, { 'times closer than Tone': ratio });
    if (scenario in TITLES) keepErrors(TITLES[scenario], ours, tone);
    if (scenario === 'busy') return target(`no worse than Tone: ${ratio.toFixed(1)} times closer`, ratio >= 1);
    target(
      `p95 within 1.5 ms, none missed or stray, 7 times closer than Tone: ${ratio.toFixed(1)}`,
      isClose(ours) && ratio >= 7,
    );
  }

  console.log("Timing errors are against the browser's own account of its output, not a microphone.");
  await runParts({
    steady: besideTone,
    transport: besideTone,
    loop: besideTone,
    busy: besideTone,
    async cues() {
      target('10,000 keyed cues lose no accuracy', isClose(await show('cues', 'transport')));
      const [few, many] = await run('cost', [100, 10_000]);
      record('µs for a tick', { 'among 100 cues': few, 'among 10,000': many });
      target(
        `a tick costs ${few.toFixed(1)} µs among 100 cues and ${many.toFixed(1)} µs among 10,000`,
        many < 1.5 * few,
      );
    },
    async media() {
      await show('stream', 'steady');
      await show('stream', 'transport');
      await show('element', 'steady');
    },
    async players() {
      const coarse = await run('coarse', 'steady', SHORT);
      console.log(`a player with uneven steps of 250 ms: ${describe(coarse)}`);
      recordTicks('uneven steps', coarse);
      target('within 20 ms, none missed or stray', coarse.p95 <= 20 && !coarse.missed && !coarse.stray);
      await show('howl', 'steady');
    },
    async manual() {
      const [few, many, hour] = await run('manual');
      record('manual clock', { 'µs for an item among 100': few, 'among 100,000': many, 'ms for an hour': hour });
      target(`an item costs ${few.toFixed(1)} µs among 100 and ${many.toFixed(1)} µs among 100,000`, many < 1.5 * few);
      console.log(`an hour of beats on a manual clock takes ${hour.toFixed(0)} ms`);
    },
    webkit() {
      const [withSound, part] = ['../../tools/with-sound.sh', 'webkit.js'].map((path) =>
        join(import.meta.dirname, path),
      );
      if (spawnSync('bash', [withSound, process.execPath, part], { stdio: 'inherit' }).status) process.exitCode = 1;
    },
    async drift() {
      const { drift } = await show('beatlock', 'steady', 600_000);
      record('ten minutes', { 'drift, ms': drift });
      target(`under 1 ms of drift over 10 minutes: ${drift.toFixed(2)} ms`, Math.abs(drift) < 1);
    },
  });
});

if (plotted.size === Object.keys(TITLES).length) {
  writeFileSync(join(import.meta.dirname, '../../docs/errors.svg'), plotErrors(plotted));
}
