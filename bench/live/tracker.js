import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { RealTimeBpmAnalyzer } from 'realtime-bpm-analyzer';

export const RATE = 44_100;
/** One quantum of Web Audio is the smallest block that anyone pushes, and so the dearest. */
const BLOCK = 128;
/** The peer's worklet analyses this many samples at a time. */
const PEER_BLOCK = 4096;

const entryPoints = [join(import.meta.dirname, '../../src/live/live-tracker.ts')];
const [{ text }] = buildSync({ entryPoints, bundle: true, format: 'esm', write: false }).outputFiles;
export const { LiveTracker } = await import(`data:text/javascript;base64,${Buffer.from(text).toString('base64')}`);

/** Mono samples, by ffmpeg. `more` are its options for the output. */
export function decode(path, ...more) {
  const args = ['-v', 'fatal', '-i', path, ...more, '-ac', '1', '-ar', `${RATE}`, '-f', 'f32le', '-'];
  return new Float32Array(new Uint8Array(execFileSync('ffmpeg', args, { maxBuffer: 2 ** 30 })).buffer);
}

function cpuSince(start) {
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

/** Pushes the samples in small blocks. `changes` has the result, and its time in s, whenever there was news. */
export function track(samples, tracker = new LiveTracker({ sampleRate: RATE })) {
  const start = process.cpuUsage();
  const changes = [{ at: 0, tempo: null, stableTempo: null, beats: [], beatsInBar: [] }];
  for (let i = 0; i < samples.length; i += BLOCK) {
    const result = tracker.push(samples.subarray(i, i + BLOCK));
    if (result.beats.length || result.tempo !== changes.at(-1).tempo)
      changes.push({ at: (i + BLOCK) / RATE, ...result });
  }
  return {
    cpu: cpuSince(start),
    changes,
    tempo: changes.at(-1).tempo ?? 0,
    beats: changes.flatMap(({ beats }) => beats),
    downbeats: changes.flatMap(({ beats, beatsInBar }) => beats.filter((_, i) => beatsInBar[i] === 1)),
  };
}

/** realtime-bpm-analyzer as its worklet runs it, behind the low-pass filter that it recommends. It gives no beats. */
export async function trackWithPeer(path) {
  const samples = decode(path, '-af', 'lowpass=f=200:width_type=q:width=1.122');
  const start = process.cpuUsage();
  const analyzer = new RealTimeBpmAnalyzer();
  let tempo = 0;
  const postMessage = ({ data }) => {
    tempo = data?.bpm?.[0]?.tempo ?? tempo;
  };
  for (let i = 0; i + PEER_BLOCK <= samples.length; i += PEER_BLOCK) {
    const channelData = samples.subarray(i, i + PEER_BLOCK);
    await analyzer.analyzeChunk({ audioSampleRate: RATE, channelData, bufferSize: PEER_BLOCK, postMessage });
  }
  return { cpu: cpuSince(start), tempo };
}
