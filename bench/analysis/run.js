// npm run bench:analysis -- DIR [--skip TRACKER] [--no-wasm] [--no-workers]
// Prints the accuracy and the time of each tracker on the same decoded audio, taking turns in Chromium.
import { cpus } from 'node:os';
import { parse } from 'node:path';
import { parseArgs } from 'node:util';
import { record, repeat } from '../runs.js';
import { findSets, runTrackers, scoreDetails, scoreSet } from './corpus.js';

const PEER = 'web-audio-beat-detector';
const TRACKERS = ['beatlock', 'beatlock with details', PEER, 'music-tempo'];
const CONFIDENCES = [0, 0.5, 0.7, 0.9, 1.001];

const sum = (values) => values.reduce((a, b) => a + b, 0);
const round = (value, digits) => Number(value.toFixed(digits));

/** Records how long each tracker took over a set, and its share of the time of `PEER`. */
function recordTimes(set, byTracker) {
  const totalOf = (name, key) => sum(byTracker[name].map((result) => result[key]));
  for (const [name, results] of Object.entries(byTracker)) {
    record(`${set.name}, ${name}`, {
      'ms per 4 min': (240 * totalOf(name, 'ms')) / totalOf(name, 'seconds'),
      ...(PEER in byTracker && { [`share of ${PEER}'s time`]: totalOf(name, 'ms') / totalOf(PEER, 'ms') }),
      'longest stall, ms': Math.max(...results.map(({ stall }) => stall)),
    });
  }
}

/** How often each range of confidence is right, which is when 80% of the beats are, at some metrical level. */
function calibration(tracks) {
  return CONFIDENCES.slice(1).map((to, i) => {
    const within = tracks.filter(({ confidence }) => confidence >= CONFIDENCES[i] && confidence < to);
    const share = (test) => round(within.filter(test).length / (within.length || 1), 2);
    return {
      confidence: `${CONFIDENCES[i]} to ${Math.min(1, to)}`,
      tracks: within.length,
      'beats right': share(({ AMLt }) => AMLt >= 0.8),
      'tempo right, any level': share(({ acc2 }) => acc2),
      'tempo right': share(({ acc1 }) => acc1),
    };
  });
}

const flag = { type: 'boolean' };
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { skip: { type: 'string', multiple: true, default: [] }, 'no-wasm': flag, 'no-workers': flag },
});
const sets = findSets(positionals[0]);
const names = TRACKERS.filter((name) => name === 'beatlock' || !values.skip.includes(name));
const policy = { wasm: !values['no-wasm'], workers: !values['no-workers'] };
let results;
await repeat(async () => {
  const run = await runTrackers(sets, names, policy);
  console.log(`${run.browser}, ${cpus().length} cores of ${cpus()[0].model}. Times leave out decoding.`);
  results = run.results;
  for (const [i, set] of sets.entries()) recordTimes(set, results[i]);
});
// The answers are the same in every run, so the last one is scored.
const tracks = [];
for (const [i, set] of sets.entries()) {
  const table = {};
  for (const name of names) {
    const scores = scoreSet(set, results[i][name]);
    const { tracks: _, CMLt: __, ...means } = scores?.means ?? {};
    table[name] = { ...means, failed: results[i][name].filter(({ error }) => error).length };
    if (name !== 'beatlock' || !scores) continue;
    tracks.push(...results[i][name].map((result) => ({ ...result, ...scores.each.get(parse(result.file).name) })));
  }
  console.log(`\n${set.name}: ${set.files.length} files`);
  console.table(table);
  const details = results[i]['beatlock with details'];
  if (details) console.log('Hits and sections:', scoreDetails(set, details) ?? 'no labels');
}
if (tracks.length) console.table(calibration(tracks));
else console.log('Accuracy needs a .beats file beside each track, and a score.mjs in or above their folder.');
