// npm run check:accuracy -- CORPUS
// Fails if any score on the corpus is below its floor in floors.json.
import { readFileSync } from 'node:fs';
import { findSets, runTrackers, scoreDetails, scoreSet } from './corpus.js';

const TRACKER = 'beatlock with details';
const floors = JSON.parse(readFileSync(new URL('floors.json', import.meta.url), 'utf8'));
const sets = findSets(process.argv[2]).filter(({ name }) => name in floors);
const { results } = await runTrackers(sets, [TRACKER]);
const scoresOf = (set, found) => ({ ...scoreSet(set, found)?.means, ...scoreDetails(set, found) });
const scores = new Map(sets.map((set, i) => [set.name, scoresOf(set, results[i][TRACKER])]));
const checks = Object.entries(floors).flatMap(([set, measures]) =>
  Object.entries(measures).map(([measure, floor]) => {
    const score = scores.get(set)?.[measure] ?? 'missing';
    return { set, measure, floor, score, passed: score >= floor };
  }),
);
console.table(checks);
const failed = checks.filter(({ passed }) => !passed).length;
console.log(`accuracy: ${checks.length - failed} passed, ${failed} failed`);
process.exitCode = failed ? 1 : 0;
