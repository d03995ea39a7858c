// npm run bench:tone
import { describe, target, withBenchPage } from '../browser.js';

await withBenchPage(import.meta.dirname, async (run) => {
  console.log("Errors are between the song's clicks and Tone's as rendered, but for one look-ahead after each change.");
  const results = {};
  for (const follower of ['beatlock', 'by hand']) {
    const result = await run(follower, 45_000);
    console.log(
      `${follower.padEnd(10)}${result.changes} changes, ${describe(result)}, worst ${result.worst.toFixed(2)} ms`,
    );
    results[follower] = result;
  }
  const { worst, missed, stray } = results.beatlock;
  target('every note within 2 ms, none missed or stray', worst <= 2 && !missed && !stray);
});
