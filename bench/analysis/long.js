// npm run build && node bench/analysis/long.js
// Streams mixes of growing length through Analyzer, and prints the time and the peak memory of the whole process.
import { execFileSync } from 'node:child_process';
import { Analyzer } from '../../dist/analysis.js';
import { record, repeat } from '../runs.js';

const RATE = 44_100;
/** The mix moves to the next of these every four minutes. */
const TEMPOS = [124, 126.5, 128, 122, 140, 132];
const CLICK = Float32Array.from({ length: 2000 }, (_, i) => Math.sin(i / 7) * Math.exp(-i / 300));

function analyseMix(minutes) {
  const analyzer = new Analyzer({ sampleRate: RATE });
  const beat = new Float32Array(RATE);
  beat.set(CLICK);
  const truth = [];
  const start = process.cpuUsage();
  for (let at = 0; at < minutes * 60 * RATE; ) {
    truth.push((1000 * at) / RATE);
    const piece = beat.subarray(0, Math.round((60 * RATE) / TEMPOS[Math.floor(at / RATE / 240) % TEMPOS.length]));
    analyzer.push([piece, piece]);
    at += piece.length;
  }
  const { beats } = analyzer.finish();
  const { user, system } = process.cpuUsage(start);
  return {
    'CPU ms a minute': Math.round((user + system) / 1000 / minutes),
    'peak MB': Math.round(process.resourceUsage().maxRSS / 1024),
    'beats missed by 5 ms': truth.filter((ms, i) => !(Math.abs(beats[i] - ms) < 5)).length,
  };
}

/** The peak of memory is that of a process so far, so each run has a process of its own. */
const inNewProcess = (minutes) => JSON.parse(execFileSync(process.execPath, [import.meta.filename, String(minutes)]));

const askedFor = process.argv[2];
if (askedFor) console.log(JSON.stringify(analyseMix(Number(askedFor))));
else for (const minutes of [8, 30, 120]) await repeat(() => record(`${minutes} minutes`, inNewProcess(minutes)));
