// Labels recordings with the built analysis, for the next round of training: node label.js RECORDINGS LABELS
// For each it writes the sound at 24 kHz (.pcm) and the analysis (.json).
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Analyzer } from '../../dist/analysis.js';

const [recordings, labels] = process.argv.slice(2);
mkdirSync(labels, { recursive: true });
for (const file of readdirSync(recordings, { recursive: true }).filter((name) => /\.(ogg|opus|mp3)$/.test(name))) {
  const stem = join(labels, file.replace(/\W/g, '-'));
  const format = ['-t', '240', '-ac', '1', '-ar', '24000', '-f', 'f32le'];
  if (!existsSync(`${stem}.pcm`))
    spawnSync('ffmpeg', ['-v', 'fatal', '-i', join(recordings, file), ...format, `${stem}.pcm`]);
  if (!existsSync(`${stem}.pcm`)) {
    console.error(`Left out ${file}: ffmpeg could not decode it`);
    continue;
  }
  const analyzer = new Analyzer({ sampleRate: 24_000 });
  analyzer.push([new Float32Array(new Uint8Array(readFileSync(`${stem}.pcm`)).buffer)]);
  writeFileSync(`${stem}.json`, JSON.stringify(analyzer.finish()));
}
