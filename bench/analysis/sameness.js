// npm run build && node bench/analysis/sameness.js DIR
// Saves each file again in other ways with ffmpeg, and counts how often the answer stays within 0.05 BPM and 10 ms.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { Analyzer } from '../../dist/analysis.js';
import { findSets } from './corpus.js';

function decode(file, sampleRate) {
  const options = ['-v', 'fatal', '-i', file, '-ac', '1', '-ar', String(sampleRate), '-f', 'f32le', '-'];
  return new Float32Array(new Uint8Array(execFileSync('ffmpeg', options, { maxBuffer: 2 ** 30 })).buffer);
}

function analyse(channels, sampleRate) {
  const analyzer = new Analyzer({ sampleRate });
  analyzer.push(channels);
  return analyzer.finish();
}

const WAYS = {
  '8 kHz': (file) => analyse([decode(file, 8000)], 8000),
  '96 kHz': (file) => analyse([decode(file, 96_000)], 96_000),
  '8 bits': (_, samples) => analyse([samples.map((sample) => Math.round(sample * 127) / 127)], 44_100),
  'out of phase, 80 dB down': (_, samples) =>
    analyse(
      [1e-4, -1e-4].map((gain) => samples.map((x) => x * gain)),
      44_100,
    ),
};

const isSame = (a, b) =>
  Math.abs(a.tempo - b.tempo) <= 0.05 &&
  a.beats.length === b.beats.length &&
  a.beats.every((ms, i) => Math.abs(ms - b.beats[i]) <= 10);

const table = {};
for (const { name, path, files } of findSets(process.argv[2])) {
  table[name] = { files: files.length, ...Object.fromEntries(Object.keys(WAYS).map((way) => [way, 0])) };
  for (const file of files.map((each) => join(path, each))) {
    const samples = decode(file, 44_100);
    const expected = analyse([samples], 44_100);
    for (const [way, run] of Object.entries(WAYS)) table[name][way] += isSame(run(file, samples), expected);
  }
}
console.table(table);
