// npm run bench:tone
import { describe, recordTicks, target, withBenchPage } from '../browser.js';
import { record, repeat } from '../runs.js';

async function compareFollowers(run) {
  const results = {};
  for (const follower of ['beatlock', 'by hand']) {
    const result = await run(follower, 45_000);
    console.log(
      `${follower.padEnd(10)}${result.changes} changes, ${describe(result)}, worst ${result.worst.toFixed(2)} ms`,
    );
    recordTicks(follower, result);
    record(follower, { changes: result.changes, 'worst, ms': result.worst });
    results[follower] = result;
  }
  const { worst, missed, stray } = results.beatlock;
  target('every note within 2 ms, none missed or stray', worst <= 2 && !missed && !stray);
}

console.log("Errors are between the song's clicks and Tone's as rendered, but for one look-ahead after each change.");
await withBenchPage(import.meta.dirname, (run) => repeat(() => compareFollowers(run)));
