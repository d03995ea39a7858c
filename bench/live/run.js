// npm run bench:live -- [accuracy DIR] [cost FILE] [settling DIR] [talk DIR TALK_DIR] [memory FILE] [browser]
// DIR holds music with a .beats file beside each track. Decoding needs ffmpeg.
import { readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { findSets, scoreSet } from '../analysis/corpus.js';
import { target } from '../browser.js';
import { record, repeat } from '../runs.js';
import { inBrowser } from './in-browser.js';
import { decode, LiveTracker, RATE, track, trackWithPeer } from './tracker.js';

/** Of each song in `settling`, in s. It starts past the introduction, which often has no beat. */
const EXCERPT = { start: 20, length: 20 };
const HOURS = 2;

async function accuracy(folder) {
  for (const set of findSets(folder)) {
    const [own, peer] = [[], []];
    for (const file of set.files) {
      own.push({ file, ...track(decode(join(set.path, file))) });
      peer.push({ file, ...(await trackWithPeer(join(set.path, file))) });
    }
    const rowOf = (results) => {
      const { F, acc1, acc2, AMLt, downbeatF } = scoreSet(set, results)?.means ?? {};
      return { F, acc1, acc2, AMLt, downbeatF };
    };
    const beatlock = rowOf(own);
    console.log(`${set.name}: ${set.files.length} files`);
    console.table({ beatlock, 'realtime-bpm-analyzer': rowOf(peer) });
    if (set.name !== 'genres') continue;
    target('beat F at least 0.70', beatlock.F >= 0.7);
    target('tempo acc2 at least 0.88', beatlock.acc2 >= 0.88);
  }
}

/** The CPU time of both trackers on one song, as a share of its length. */
function cost(file) {
  const samples = decode(file);
  const percent = ({ cpu }) => (100 * cpu * RATE) / samples.length;
  return repeat(async () => {
    const [own, peer] = [percent(track(samples)), percent(await trackWithPeer(file))];
    record('% of a core', { beatlock: own, 'realtime-bpm-analyzer': peer });
    target('under 2% of a core', own < 2);
  });
}

function excerptOf(path) {
  const { start, length } = EXCERPT;
  const times = readFileSync(path.replace(/\.\w+$/, '.beats'), 'utf8')
    .split('\n')
    .map(Number.parseFloat);
  const within = times.filter((time) => time >= start && time < start + length);
  const samples = new Float32Array(length * RATE);
  samples.set(decode(path, '-ss', `${start}`, '-t', `${length}`).subarray(0, samples.length));
  return { samples, tempo: (60 * (within.length - 1)) / (within.at(-1) - within[0]) };
}

/** Prints how many seconds something took. */
function spread(name, seconds, limit) {
  const sorted = seconds.toSorted((a, b) => a - b);
  const [median, met] = [sorted[sorted.length >> 1], sorted.filter((time) => time <= limit).length];
  const slow = sorted.slice(met).map((time) => time.toFixed(1));
  console.log(
    `${name}: median ${median.toFixed(1)} s, ${met} of ${sorted.length} within ${limit} s; the rest [${slow}]`,
  );
  target(`${name} within ${limit} s for 9 songs in 10`, met >= 0.9 * sorted.length);
}

/** Each song is played from silence, then cut without a pause to the next, and then to silence. */
function settling(folder) {
  const songs = findSets(folder).flatMap(({ path, files }) => files.map((file) => excerptOf(join(path, file))));
  const { length } = EXCERPT;
  const runs = songs.map((first, i) => {
    const second = songs[(i + 1) % songs.length];
    const samples = new Float32Array((2 * length + 6) * RATE);
    samples.set(first.samples);
    samples.set(second.samples, length * RATE);
    const { changes } = track(samples);
    const wait = (from, test) =>
      (changes.find((change) => change.at > from && change.at < from + length && test(change))?.at ?? Infinity) - from;
    const stableAt =
      ({ tempo }) =>
      ({ stableTempo }) =>
        [1, 2, 0.5].some((factor) => Math.abs((stableTempo * factor) / tempo - 1) < 0.02);
    const lost = changes.at(-1).tempo ? Infinity : Math.max(0, changes.at(-1).at - 2 * length);
    return [wait(0, stableAt(first)), wait(length, stableAt(second)), lost];
  });
  console.log('A stable tempo counts if it is within 2% of the true one, or of half or double that.');
  for (const [i, [name, limit]] of [
    ['stable', 5],
    ['a change of song', 8],
    ['lost in silence', 3],
  ].entries()) {
    spread(
      name,
      runs.map((run) => run[i]),
      limit,
    );
  }
}

/** Each song is cut to each recording of speech, applause or a crowd, which is 6 dB quieter. */
function talk(folder, talkFolder) {
  const songs = findSets(folder).flatMap(({ path, files }) => files.map((file) => excerptOf(join(path, file)).samples));
  const level = (samples) => Math.sqrt(samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length);
  const [{ path, files }] = findSets(talkFolder);
  for (const file of files) {
    const sound = decode(join(path, file), '-t', `${EXCERPT.length}`);
    const runs = songs.map((song) => {
      const gain = level(song) / level(sound) / 2;
      const samples = new Float32Array(song.length + sound.length);
      samples.set(song);
      samples.set(
        sound.map((sample) => sample * gain),
        song.length,
      );
      // Counted to the last loss, so a tracker that finds a pulse again in the talk has not lost it.
      const last = track(samples).changes.at(-1);
      return last.tempo ? Infinity : Math.max(0, last.at - EXCERPT.length);
    });
    spread(`lost for good in ${file}`, runs, 6);
  }
}

function memory(file) {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const samples = decode(file, '-t', '60');
  const tracker = new LiveTracker({ sampleRate: RATE });
  const megabytes = [];
  for (let part = 0; part < 2 * HOURS; part++) {
    for (let seconds = 0; seconds < 1800; seconds += samples.length / RATE) track(samples, tracker);
    collect();
    const { heapUsed, external } = process.memoryUsage();
    megabytes.push((heapUsed + external) / 2 ** 20);
  }
  console.log(`MB in use after each half hour of music: ${megabytes.map((size) => size.toFixed(2)).join(', ')}`);
  record('MB in use', { 'after half an hour': megabytes[0], [`after ${HOURS} hours`]: megabytes.at(-1) });
  target(`memory flat over ${HOURS} hours`, megabytes.at(-1) - megabytes[0] < 0.25);
}

const PARTS = { accuracy, cost, settling, talk, memory: (file) => repeat(() => memory(file)), browser: inBrowser };
const words = process.argv.slice(2);
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}. Costs are CPU time.`);
do {
  const name = words.shift();
  if (!Object.hasOwn(PARTS, name) || words.length < PARTS[name].length) {
    throw new Error(
      'Name one or more of: accuracy DIR, cost FILE, settling DIR, talk DIR TALK_DIR, memory FILE, browser',
    );
  }
  await PARTS[name](...words.splice(0, PARTS[name].length));
} while (words.length);
