// npm run build && npm run bench:command -- SONG
// Times `beatlock analyze` beside aubio's `aubiotrack` (Debian's aubio-tools), each as a whole process and in turn, on
// four minutes of a song as a stereo MP3. Then it gives the command's peak memory on that and on longer files.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { record, repeat } from '../runs.js';

/** A round takes only a second or two, so there are more than in other benchmarks. */
const ROUNDS = 15;
const [song] = process.argv.slice(2);
if (!song) throw new Error('Name a song to make the MP3 from');
const cli = join(import.meta.dirname, '../../dist/cli.js');
const folder = mkdtempSync(join(tmpdir(), 'beatlock-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

const mp3 = join(folder, 'four.mp3');
const ffmpeg = (...args) => execFileSync('ffmpeg', ['-v', 'error', ...args]);
// The delay makes a song in mono differ between the channels, so that there are two to decode.
const stereo = ['-af', 'aformat=channel_layouts=stereo,adelay=0|7', '-ar', '44100', '-b:a', '192k'];
ffmpeg('-stream_loop', '-1', '-i', song, '-t', '240', '-vn', ...stereo, mp3);

function run(command, ...args) {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(command, args, { encoding: 'utf8', maxBuffer: 1 << 26 });
  if (status !== 0) throw new Error(`${command} failed: ${error?.message ?? stderr}`);
  return { ms: performance.now() - start, stdout, stderr };
}

const contestants = {
  beatlock: [process.execPath, cli, 'analyze', mp3],
  aubiotrack: ['aubiotrack', mp3],
  'Node doing nothing': [process.execPath, '-e', ''],
};
const round = () => Object.entries(contestants).map(([name, command]) => [name, run(...command).ms]);
// A first round fills the disk's cache.
round();
await repeat(() => {
  const times = new Map(round());
  for (const [name, ms] of times) record(name, { ms, 'ratio to aubiotrack': ms / times.get('aubiotrack') });
}, ROUNDS);

const meter = join(folder, 'meter.cjs');
writeFileSync(meter, "process.on('exit', () => console.error(process.resourceUsage().maxRSS));");
const frames = join(folder, 'frames.mp3');
ffmpeg('-i', mp3, '-c', 'copy', '-write_xing', '0', '-id3v2_version', '0', frames);
await repeat(() => {
  for (const minutes of [4, 32, 120]) {
    const long = join(folder, 'long.mp3');
    writeFileSync(long, '');
    for (let i = 0; i < minutes / 4; i++) writeFileSync(long, readFileSync(frames), { flag: 'a' });
    const { ms, stderr } = run(process.execPath, '-r', meter, cli, 'analyze', long);
    record(`${minutes} minutes`, { ms, 'peak MB': Number(stderr) / 1024 });
  }
});
