import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MPEG_BINARY } from '../../../src/node/audio-formats/mpeg-binary.js';
import { compileMpeg } from '../../../tools/mpeg/compile.js';
import { noiseSource } from '../../support/random.js';
import { decode, drums, mismatch, needFfmpeg, wav } from '../cli/audio.js';
import { folderOf } from '../cli/command.js';
import { flacOf } from './flac-writer.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 8);
const FILES_PER_RUN = 20;
const MPEG_RATES = [44_100, 48_000, 32_000, 22_050, 24_000, 16_000, 11_025, 12_000, 8000];

/** Drums, whose attacks call for short blocks, over noise that fills every band and differs between the channels. */
function music(sampleRate: number, channelCount: number, hiss: number) {
  const gains = Array.from({ length: channelCount }, (_, i) => 0.9 - i / 10);
  const noise = noiseSource(1);
  const channels = drums({ seconds: 0.9, sampleRate, gains }).channels;
  return { channels: channels.map((channel) => channel.map((sample) => sample + hiss * noise())), sampleRate };
}

/** Has ffmpeg decode each file to one whose name ends in `.raw`. One run does them all, as starting it is the slow part. */
function decodeWithFfmpeg(ffmpeg, folder: string, names: string[], decoder = ''): void {
  const inputs = names.map((name) => `${decoder}-i ${name}`);
  const outputs = names.map((name, i) => `-map ${i} -f f32le ${name}.raw`);
  ffmpeg(folder, ['-y', ...inputs, ...outputs].join(' '));
}

/** The worst mismatch of any channel between our samples of a file and those that ffmpeg wrote, which must be as many. */
async function worstMismatch(folder: string, name: string, label = name): Promise<number> {
  const { channels, warnings } = await decode(join(folder, name));
  const theirs = new Float32Array(new Uint8Array(readFileSync(join(folder, `${name}.raw`))).buffer);
  expect([channels.length * channels[0].length, warnings], label).toEqual([theirs.length, []]);
  const errors = channels.map((channel, i) => {
    const other = channel.map((_, at) => theirs[at * channels.length + i]);
    return other.every((sample, at) => sample === channel[at]) ? 0 : mismatch(other, channel);
  });
  return Math.max(...errors);
}

function againstFfmpeg(ffmpeg, folder: string, name: string, decoder = ''): Promise<number> {
  decodeWithFfmpeg(ffmpeg, folder, [name], decoder);
  return worstMismatch(folder, name);
}

/** Has ffmpeg encode music in each way that `cases` gives, and holds our samples to its own. */
async function holdToFfmpeg(context, cases, tolerance: (rate: number) => number, { decoder = '', examples = [] } = {}) {
  const [ffmpeg, folder] = [needFfmpeg(context), folderOf()];
  const waiting = fc.sample(fc.tuple(cases), { seed: 13, numRuns: RUNS + examples.length, examples }).flat();
  while (waiting.length) {
    const batch = waiting.splice(0, FILES_PER_RUN);
    const inputs = batch.map(({ rate, channels, hiss = 0.02 }, i) => {
      writeFileSync(join(folder, `${i}.wav`), wav(music(rate, channels, hiss), { bits: 24 }));
      return `-i ${i}.wav`;
    });
    // An output's last word is its file's name, which is numbered here.
    const outputs = batch.map(({ output }, i) => `-map ${i} ${output.replace(/\S+$/, (name) => i + name)}`);
    const names = outputs.map((output) => output.split(' ').at(-1));
    ffmpeg(folder, ['-y', ...inputs, ...outputs].join(' '));
    decodeWithFfmpeg(ffmpeg, folder, names, decoder);
    for (const [i, given] of batch.entries()) {
      const label = JSON.stringify(given);
      expect(await worstMismatch(folder, names[i], label), label).toBeLessThanOrEqual(tolerance(given.rate));
    }
  }
}

const joinedBy = (...parts) => fc.tuple(...parts.map((part) => fc.constantFrom(...part))).map((list) => list.join(' '));

const coding = fc.record({
  samples: fc.oneof(fc.integer({ min: 16, max: 40 }), fc.integer({ min: 16, max: 1200 })),
  order: fc.oneof(fc.nat(4), fc.integer({ min: 5, max: 32 })),
  stereo: fc.constantFrom(undefined, 8, 9, 10),
  escaped: fc.boolean(),
});
const flacCase = fc.record({
  rate: fc.integer({ min: 3000, max: 768_000 }),
  channelCount: fc.oneof(fc.constant(2), fc.integer({ min: 1, max: 8 })),
  codings: fc.array(coding, { minLength: 2, maxLength: 4 }),
  shape: fc.constantFrom('tone', 'noise', 'extremes', 'coarse', 'constant'),
});

function wholeNumbers({ channelCount, codings, shape }, depth: number): number[][] {
  const [full, noise] = [2 ** (depth - 1), noiseSource(depth)];
  const length = codings.reduce((sum, { samples }) => sum + samples, 0);
  const sampleAt = {
    tone: (i, channel) => Math.floor((full - 1) * Math.sin(i / 300 + 3 * channel)),
    noise: () => Math.floor(full * noise()),
    extremes: () => (noise() < 0 ? -full : full - 1),
    coarse: (i) => 4 * Math.floor((full / 5) * Math.sin(i / 50)),
    constant: (_, channel) => channel - full,
  }[shape];
  return Array.from({ length: channelCount }, (_, channel) =>
    Array.from({ length }, (_, i) => sampleAt(i, channel) + 0),
  );
}

test.for(Array.from({ length: 29 }, (_, i) => 4 + i))(
  'FLAC of %i bits gives back every sample',
  async (depth, context) => {
    const [ffmpeg, folder] = [needFfmpeg(context), folderOf()];
    // ffmpeg vouches for the writer, at the depths that every version of it reads.
    let checksLeft = depth <= 24 ? 1 : 0;
    const property = fc.asyncProperty(flacCase, async (given) => {
      const source = wholeNumbers(given, depth);
      writeFileSync(join(folder, 'a.flac'), flacOf(source, depth, given.rate, given.codings));
      const channels = source.map((channel) => Float32Array.from(channel, (sample) => sample / 2 ** (depth - 1)));
      const found = await decode(join(folder, 'a.flac'));
      expect([found.sampleRate, found.warnings]).toEqual([given.rate, []]);
      expect(found.channels.map((channel) => channel.join())).toEqual(channels.map((channel) => channel.join()));
      if (checksLeft-- > 0) expect(await againstFfmpeg(ffmpeg, folder, 'a.flac')).toBe(0);
    });
    await fc.assert(property, { seed: depth, numRuns: RUNS, endOnFailure: true });
  },
);

// ffmpeg 5 does not read back the blocks of this size that it writes.
test('FLAC gives back blocks of the largest size, and a last one of one sample', async () => {
  const codings = [65_535, 1].map((samples) => ({ samples, order: 8, stereo: 10, escaped: false }));
  const source = wholeNumbers({ channelCount: 2, codings, shape: 'tone' }, 16);
  const { channels } = await decode(join(folderOf({ a: flacOf(source, 16, 44_100, codings) }), 'a'));
  expect(channels.map((channel) => channel.map((sample) => sample * 32_768).join())).toEqual(source.map(String));
});

test("FLAC gives ffmpeg's samples across block sizes, rates and channels", (context) => {
  const sizes = [16, 17, 33, 192, 255, 576, 4096, 4609, 16_384].map((size) => `-frame_size ${size}`);
  const levels = [0, 2, 5, 8].map((level) => `-compression_level ${level}`);
  const cases = fc.record({
    rate: fc.constantFrom(8000, 11_025, 39_000, 44_100, 96_000, 134_560),
    channels: fc.integer({ min: 1, max: 8 }),
    output: joinedBy(sizes, levels, ['-sample_fmt s16', '-sample_fmt s32'], ['a.flac', 'a.oga']),
  });
  const examples = [16, 16_384].map((size) => [{ rate: 96_000, channels: 2, output: `-frame_size ${size} a.flac` }]);
  return holdToFfmpeg(context, cases, () => 0, { examples });
});

test("MP3 gives ffmpeg's samples at every rate, from two encoders", (context) => {
  const cases = fc.record({
    rate: fc.constantFrom(...MPEG_RATES),
    channels: fc.constantFrom(1, 2, 2),
    hiss: fc.constantFrom(0, 0.001, 0.1),
    output: joinedBy(
      ['-b:a 32k', '-b:a 64k', '-b:a 320k', '-q:a 0', '-q:a 7'],
      ['-joint_stereo 0', '-joint_stereo 1'],
      ['a.mp3'],
    ),
  });
  const examples = MPEG_RATES.map((rate) => [{ rate, channels: 2, output: '-q:a 2 a.mp3' }]);
  examples.push([{ rate: 44_100, channels: 2, output: '-c:a libshine a.mp3' }]);
  // At 24 kHz ffmpeg ends one band at line 330, where the encoder ends it at 332.
  return holdToFfmpeg(context, cases, (rate) => (rate === 24_000 ? 0.02 : 2e-5), { examples });
});

test("MP2 gives ffmpeg's samples with each of its tables", (context) => {
  const cases = fc.record({
    rate: fc.constantFrom(...MPEG_RATES.slice(0, 6)),
    channels: fc.constantFrom(1, 2),
    output: joinedBy(
      ['-c:a mp2', '-c:a libtwolame', '-c:a libtwolame -error_protection 1'],
      ['-b:a 64k', '-b:a 96k', '-b:a 160k'],
      ['a.mp2'],
    ),
  });
  const examples = [32_000, 44_100, 48_000].flatMap((rate) =>
    [64, 128, 192].map((bitrate) => [
      { rate, channels: 2, output: `-c:a libtwolame -mode joint_stereo -b:a ${bitrate}k a.mp2` },
    ]),
  );
  return holdToFfmpeg(context, cases, () => 1e-3, { decoder: '-c:a mp2float ', examples });
});

test("Vorbis gives ffmpeg's samples", (context) => {
  const rate = fc.constantFrom(8000, 22_050, 44_100, 48_000, 96_000);
  const output = joinedBy(['-q:a 0', '-q:a 4', '-q:a 9'], ['-page_duration 200000 a.ogg']);
  return holdToFfmpeg(context, fc.record({ rate, channels: fc.integer({ min: 1, max: 8 }), output }), () => 1e-4);
});

test("Opus gives ffmpeg's samples", (context) => {
  const output = joinedBy(
    [2.5, 10, 20, 60].map((ms) => `-frame_duration ${ms}`),
    ['a.opus'],
  );
  const cases = fc.record({ rate: fc.constant(48_000), channels: fc.constantFrom(1, 2, 6), output });
  return holdToFfmpeg(context, cases, () => 1e-3, { decoder: '-request_sample_fmt flt -c:a libopus ' });
});

/** Packs fields, each a value and its bits, into a frame, and fills the rest with noise. */
function frameOf(size: number, fields: number[][], noise: () => number): Buffer {
  const bits = fields.map(([value, count]) => (count ? value.toString(2).padStart(count, '0') : '')).join('');
  const frame = Buffer.from(Uint8Array.from({ length: size }, () => 128 + 128 * noise()));
  for (const [i, byte] of (bits.match(/.{1,8}/g) ?? []).entries()) frame[i] = parseInt(byte.padEnd(8, '0'), 2);
  return frame;
}

// No encoder at hand writes these, but any bits after sound side information are a valid spectrum.
test.for([
  ['intensity stereo', 1, 0],
  ['intensity with mid and side', 3, 0],
  ['mixed blocks', 0, 1],
])("MP3 with %s gives ffmpeg's samples", async ([, extension, mixed], context) => {
  const noise = noiseSource(5);
  const below = (limit: number): number => Math.floor((limit * (noise() + 1)) / 2);
  const granule = (channel: number, isShort: boolean): number[][] => {
    // Each pair takes at most 9 bits in table 3, and the scale factors 126. The second channel ends sooner.
    const amounts = [
      [channel ? 300 : 1500, 12],
      [channel ? 10 : 120, 9],
      [180, 8],
      [below(16), 4],
    ];
    const long = [
      [0, 1],
      [3, 5],
      [3, 5],
      [3, 5],
      [below(16), 4],
      [below(6), 3],
    ];
    const short = [
      [1, 1],
      [2, 2],
      [mixed, 1],
      [3, 5],
      [3, 5],
      [below(512), 9],
    ];
    return [...amounts, ...(isShort ? short : long), [isShort ? 0 : below(2), 1], [below(2), 1], [1, 1]];
  };
  const frames = Array.from({ length: 12 }, () => {
    const granules = [0, 1, 0, 1].flatMap((channel) => granule(channel, mixed === 1));
    return frameOf(960, [[0xfffbe4, 24], [4 + extension, 4], [0, 4], [0, 20], ...granules], noise);
  });
  const folder = folderOf({ 'a.mp3': Buffer.concat(frames) });
  expect(await againstFfmpeg(needFfmpeg(context), folder, 'a.mp3')).toBeLessThan(2e-5);
});

test("layer I gives ffmpeg's samples", async (context) => {
  const noise = noiseSource(7);
  // Joint stereo from subband 8, so 40 allocations, of 2 to 5 bits a sample; then 64 scales.
  const allocations = Array.from({ length: 40 }, (_, i) => [1 + (i % 4), 4]);
  const scales = Array.from({ length: 64 }, (_, i) => [12 + (i % 9), 6]);
  const frames = Array.from({ length: 20 }, () =>
    frameOf(448, [[0xffffe4, 24], [0x50, 8], ...allocations, ...scales], noise),
  );
  const folder = folderOf({ 'a.mp1': Buffer.concat(frames) });
  expect(await againstFfmpeg(needFfmpeg(context), folder, 'a.mp1', '-f mp3 -c:a mp1float ')).toBeLessThan(1e-3);
});

test('the MPEG decoder in the sources is what tools/mpeg compiles to', async () => {
  expect((await compileMpeg()) === MPEG_BINARY).toBe(true);
});
