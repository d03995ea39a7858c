import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** The metronome in every file: beats a minute, and the ms of its first click. */
export const [TEMPO, FIRST_BEAT] = [126.5, 310];

/** Runs ffmpeg in a folder. No argument may have a space in it. */
export function ffmpeg(folder, args) {
  execFileSync('ffmpeg', ['-v', 'error', '-y', ...args.split(/\s+/)], { cwd: folder });
}

/** Writes a stereo WAV file of a metronome. */
export function writeClicks(folder, name, { seconds = 20, tempo = TEMPO } = {}) {
  const rate = 48_000;
  const samples = new Float32Array(seconds * rate);
  const click = Float32Array.from({ length: 1200 }, (_, i) => 0.7 * Math.sin(i / 4) * Math.exp(-i / 200));
  for (let ms = FIRST_BEAT; ms < seconds * 1000 - 50; ms += 60_000 / tempo) {
    samples.set(click, Math.round((ms * rate) / 1000));
  }
  writeFileSync(join(folder, 'clicks.raw'), samples);
  ffmpeg(folder, `-f f32le -ar ${rate} -i clicks.raw -ac 2 ${name}`);
}

const PICTURE = '-f lavfi -i testsrc=size=64x36:rate=5:duration=20';
const H264 = '-c:v libx264 -preset ultrafast -pix_fmt yuv420p -g 5';

/** The ways that sound is stored, each with ffmpeg's arguments and the ms by which it moves the clicks of clicks.wav. */
export const FORMATS = {
  'plain.wav': { args: '-i clicks.wav' },
  'lame.mp3': { args: '-i clicks.wav -ar 44100' },
  'aac.mp4': { args: `${PICTURE} -i clicks.wav ${H264} -ar 44100` },
  // An edit list hides what comes between the key frame and the cut.
  'cut.mp4': { args: '-ss 0.2 -i aac.mp4 -c copy', shift: -200 },
  'late.mp4': { args: `${PICTURE} -itsoffset 0.15 -i clicks.wav ${H264}`, shift: 150 },
  'opus.webm': { args: `${PICTURE} -i clicks.wav -c:v libvpx -c:a libopus` },
  'offset.webm': { args: '-i opus.webm -c copy -output_ts_offset 0.12', shift: 120 },
  'vorbis.ogg': { args: '-i clicks.wav -c:a libvorbis' },
  'lossless.flac': { args: '-i clicks.wav' },
};

/** Writes clicks.wav, and that in each of the formats. */
export function writeFormats(folder) {
  writeClicks(folder, 'clicks.wav');
  for (const [name, { args }] of Object.entries(FORMATS)) ffmpeg(folder, `${args} ${name}`);
}

/** How far (ms) a position is from the nearest click. */
export function offBeat(position, shift = 0, tempo = TEMPO) {
  const beats = ((position - shift - FIRST_BEAT) * tempo) / 60_000;
  return ((beats - Math.round(beats)) * 60_000) / tempo;
}

/** The stems of `writeStemsFile`, each with the pitch in Hz of the tone that it holds under the mix's clicks. */
export const STEMS = [
  { name: 'Drums', color: '#009E73', hertz: 200 },
  { name: 'Bass', color: '#D55E00', hertz: 500 },
  { name: 'Synths', color: '#CC79A7', hertz: 1200 },
  { name: 'Vox', color: '#56B4E9', hertz: 3000 },
];

function box(type, body) {
  const header = Buffer.from(`....${type}`);
  header.writeUInt32BE(8 + body.length);
  return Buffer.concat([header, body]);
}

/** Writes a Native Instruments stems file. Its mix is a metronome, and each stem is a tone. Only the mix is enabled. */
export function writeStemsFile(folder, name, { seconds = 20, tempo = TEMPO, notes = undefined } = {}) {
  writeClicks(folder, 'mix.wav', { seconds, tempo });
  const tones = STEMS.map(({ hertz }) => `-f lavfi -i sine=frequency=${hertz}:duration=${seconds}`).join(' ');
  const tracks = [0, 1, 2, 3, 4].map((i) => `-map ${i} -disposition:a:${i} ${i ? 0 : 'default'}`).join(' ');
  ffmpeg(folder, `-i mix.wav ${tones} ${tracks} -ar 44100 -c:a aac -aac_coder fast tracks.mp4`);
  // ffmpeg puts the description of the tracks last, so the notes can be added to its end.
  const file = readFileSync(join(folder, 'tracks.mp4'));
  const movie = file.lastIndexOf('moov') - 4;
  const stems = STEMS.map(({ name, color }) => ({ color, name }));
  const userData = box('udta', box('stem', Buffer.from(notes ?? JSON.stringify({ stems, version: 1 }))));
  const described = box('moov', Buffer.concat([file.subarray(movie + 8), userData]));
  writeFileSync(join(folder, name), Buffer.concat([file.subarray(0, movie), described]));
}
