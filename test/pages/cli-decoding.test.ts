import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { decode, drums, encode, gaplessMp3, mismatch, needFfmpeg, tagged, wav } from '../node/cli/audio.js';
import { folderOf } from '../node/cli/command.js';
import { usePages } from '../support/pages.js';

const rig = usePages(() => ({ url: 'about:blank', close() {} }));
/** Decoding leaves nothing behind in a page, so one serves every test. */
let page = null;
beforeAll(async () => {
  page = await rig.browser.newPage();
});

const clip = drums({ seconds: 1.5 });
const mp3 = await gaplessMp3(clip);
const plainMp3 = mp3.subarray(417);

async function withHole(codec): Promise<Buffer> {
  const bytes = await encode(codec, drums({ seconds: 8, sampleRate: 48_000 }));
  return bytes.fill(0x55, bytes.length >> 1, (bytes.length >> 1) + 900);
}

/** By how many samples Chromium's decoding of a file is later than the command's, and how much longer it is. */
async function compare(path: string) {
  const { channels, sampleRate } = await decode(path);
  const base64 = await page.evaluate(
    async ([file, rate]) => {
      const bytes = Uint8Array.from(atob(file), (letter) => letter.charCodeAt(0));
      const audio = await new OfflineAudioContext(1, 1, rate).decodeAudioData(bytes.buffer);
      const reader = new FileReader();
      reader.readAsDataURL(new Blob([audio.getChannelData(0)]));
      await new Promise((resolve) => reader.addEventListener('load', resolve));
      return reader.result.split(',')[1];
    },
    [readFileSync(path).toString('base64'), sampleRate] as const,
  );
  const theirs = new Float32Array(new Uint8Array(Buffer.from(base64, 'base64')).buffer);
  // Near the end, so that whatever was gained or lost on the way shows.
  const at = channels[0].length - Math.round(sampleRate * 0.4);
  const ours = channels[0].subarray(at, at + sampleRate / 4);
  const lags = Array.from({ length: 97 }, (_, n) => (n % 2 ? -(n + 1) : n) / 2);
  const lag = lags.find((shift) => mismatch(ours, theirs.subarray(at + shift)) < 0.003);
  return { lag, longer: theirs.length - channels[0].length };
}

it.for([
  ['WAV', () => wav(clip, { bits: 24 })],
  ['FLAC', () => encode('flac', clip)],
  ['Vorbis', () => encode('vorbis', clip)],
  ['Opus', () => encode('opus', drums({ seconds: 1.5, sampleRate: 48_000 }))],
  ['MP3 that notes its delay', () => tagged(mp3)],
  ['MP3 that does not', () => plainMp3],
  ['MP3 whose notes are from an unknown encoder', () => Buffer.from(mp3).fill('GOGO', 52, 56)],
  ['MP3 with padding after its tag', () => tagged(Buffer.concat([Buffer.alloc(700), mp3]))],
  ['MP3 recorded from mid-frame', () => plainMp3.subarray(1000)],
  ['MP3 in mono at 16 kHz', () => encode('mp3', drums({ seconds: 1.5, sampleRate: 16_000, gains: [1] }))],
  ['MP3 whose last frame is cut', () => mp3.subarray(0, -100)],
  ...['vorbis', 'opus', 'mp3'].map((codec) => [`${codec} with a hole in it`, () => withHole(codec)] as const),
  ['two tagged MP3s joined', () => Buffer.concat([mp3, tagged(mp3)])],
] as const)('the command decodes %s to the sample as Chromium does', async ([, make]) => {
  expect(await compare(join(folderOf({ song: await make() }), 'song'))).toEqual({ lag: 0, longer: 0 });
});

async function compareWritten(output: string, context) {
  const folder = folderOf({ 'in.wav': wav(clip) });
  needFfmpeg(context)(folder, `-i in.wav ${output}`);
  return compare(join(folder, output.split(' ').at(-1)));
}

it.for(['a.mp3', '-q:a 4 -ar 22050 a.mp3', 'a.opus', 'a.oga', '-ac 6 a.opus', '-ac 6 a.ogg'])(
  "the command decodes ffmpeg's %s to the sample as Chromium does",
  async (output, context) => {
    expect(await compareWritten(output, context)).toEqual({ lag: 0, longer: 0 });
  },
);

// What ffmpeg decodes depends on its version, which may keep AAC's padding and round WebM's start to a millisecond.
it.for(['a.m4a', 'a.aac', 'a.webm'])("the command's times for %s agree with Chromium's", async (output, context) => {
  expect(Math.abs((await compareWritten(output, context)).lag)).toBeLessThanOrEqual(48);
});
