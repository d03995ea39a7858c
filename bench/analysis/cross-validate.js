// node bench/analysis/cross-validate.js DIR
// Chooses the decoder's weightiest constants on four fifths of the tracks, and scores the choice on the rest.
import { join, parse } from 'node:path';
import { findSets, scoreSet } from './corpus.js';
import { decodeAt, importTunable, tune } from './tunable.js';

const FOLDS = 5;
const RATE = 8000;
const RANGE = { minTempo: 55, maxTempo: 215 };
const MEASURES = ['F', 'acc1', 'downbeatF'];
const CHOICES = {
  BEAT_BONUS: [3.5, 4, 4.5],
  CHANGE_COST: [80, 110],
  TEMPO_WEIGHT: [0.6, 1.2],
  ODD_BAR_COST: [24, 48],
};

const files = ['evidence/gatherer', 'beats/conclude', 'kernels/workspace', 'network/weights/beat-models', 'pipeline'];
const { Gatherer, conclude, Workspace, BEAT_MODELS, complete } = await importTunable(
  ...files.map((file) => `analysis/${file}.ts`),
);
const space = new Workspace();
const mean = (values) => values.reduce((a, b) => a + b, 0) / values.length;
const meanOf = (tracks, measure) => mean(tracks.map((track) => track[measure]).filter(Number.isFinite));

function evidenceOf(path) {
  space.free(0);
  const gatherer = new Gatherer(space, BEAT_MODELS.beats);
  gatherer.push(decodeAt(path, RATE));
  return complete(gatherer.finish(1));
}

/** For each set, the scores of each of its tracks under these constants. */
function scoresUnder(constants, sets) {
  tune(constants);
  return sets.map((set) => {
    const results = set.files.map((file, i) => {
      space.free(0);
      return { file, ...complete(conclude(set.evidence[i], RANGE, space, BEAT_MODELS.bars)) };
    });
    const { each } = scoreSet(set, results);
    return set.files.map((file) => each.get(parse(file).name));
  });
}

const sets = findSets(process.argv[2])
  .filter((set) => scoreSet(set, []))
  .map((set) => ({ ...set, evidence: set.files.map((file) => evidenceOf(join(set.path, file))) }));
const trials = Object.entries(CHOICES)
  .reduce((all, [name, values]) => all.flatMap((some) => values.map((value) => ({ ...some, [name]: value }))), [{}])
  .map((constants) => ({ constants, scores: scoresUnder(constants, sets) }));

const heldOut = sets.map(() => []);
for (let fold = 0; fold < FOLDS; fold++) {
  const inFold = (_, i) => i % FOLDS === fold;
  const merit = ({ scores }) => {
    const others = scores.flatMap((tracks) => tracks.filter((track, i) => !inFold(track, i)));
    return mean(MEASURES.map((measure) => meanOf(others, measure)));
  };
  const best = trials.reduce((a, b) => (merit(b) > merit(a) ? b : a));
  console.log(`Fold ${fold + 1} chose`, best.constants);
  for (const [i, tracks] of best.scores.entries()) heldOut[i].push(...tracks.filter(inFold));
}
const rowOf = (tracks) =>
  Object.fromEntries(['locked', ...MEASURES].map((name) => [name, +meanOf(tracks, name).toFixed(3)]));
console.table(Object.fromEntries(sets.map(({ name }, i) => [name, rowOf(heldOut[i])])));
