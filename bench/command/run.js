// npm run build && npm run bench:command -- SONG [RUNS]
// Times `beatlock analyze` beside aubio's `aubiotrack` (Debian's aubio-tools), each as a whole process and in turn, on
// four minutes of a song as a stereo MP3. Then it gives the command's peak memory on that and on longer files.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const [song, runs = 15] = process.argv.slice(2);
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
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const round = () => Object.values(contestants).map((command) => run(...command).ms);
// The first round fills the disk's cache.
const rounds = Array.from({ length: Number(runs) + 1 }, round).slice(1);
console.table(
  Object.keys(contestants).map((name, i) => ({
    name,
    'median ms': Math.round(median(rounds.map((times) => times[i]))),
    'least ms': Math.round(Math.min(...rounds.map((times) => times[i]))),
    'median ratio to aubiotrack': Number(median(rounds.map((times) => times[i] / times[1])).toFixed(2)),
  })),
);

const meter = join(folder, 'meter.cjs');
writeFileSync(meter, "process.on('exit', () => console.error(process.resourceUsage().maxRSS));");
const frames = join(folder, 'frames.mp3');
ffmpeg('-i', mp3, '-c', 'copy', '-write_xing', '0', '-id3v2_version', '0', frames);
console.table(
  [4, 32, 120].map((minutes) => {
    const long = join(folder, 'long.mp3');
    writeFileSync(long, '');
    for (let i = 0; i < minutes / 4; i++) writeFileSync(long, readFileSync(frames), { flag: 'a' });
    const { ms, stderr } = run(process.execPath, '-r', meter, cli, 'analyze', long);
    return { minutes, ms: Math.round(ms), 'peak MB': Math.round(Number(stderr) / 1024) };
  }),
);
