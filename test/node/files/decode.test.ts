import { statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { analyzeFile } from 'beatlock/node';
import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { crcTable } from '../../../src/node/audio-formats/crc.js';
import { aiff, decode, drums, encode, gaplessMp3, mismatch, needFfmpeg, PICTURE, tagged, wav } from '../cli/audio.js';
import { folderOf } from '../cli/command.js';

const fileOf = (bytes: string | Uint8Array, name = 'song'): string => join(folderOf({ [name]: bytes }), name);
const clip = drums({ seconds: 1.5 });
const clip48 = drums({ seconds: 1.5, sampleRate: 48_000 });
const files = {
  wav: wav(clip),
  aiff: aiff(clip),
  flac: await encode('flac', clip),
  mp3: await gaplessMp3(clip),
  vorbis: await encode('vorbis', clip),
  opus: await encode('opus', clip48, { bitrate: 128 }),
};
const withoutFfmpeg = () => vi.stubEnv('FFMPEG_PATH', '').stubEnv('PATH', '');

/** Mends the checksums of any Ogg pages, so that changed bytes get as far as the codec. */
function resealed(bytes: Buffer): Buffer {
  const table = crcTable(32, 0x04c11db7);
  for (let at = 0; at + 27 <= bytes.length && bytes.toString('latin1', at, at + 4) === 'OggS'; ) {
    const body = at + 27 + bytes[at + 26];
    const end = bytes.subarray(at + 27, body).reduce((sum, size) => sum + size, body);
    const page = bytes.subarray(at, end).fill(0, 22, 26);
    const checksum = page.reduce((crc, byte) => (crc << 8) ^ table[(crc >>> 24) ^ byte], 0);
    page.writeInt32LE(checksum, 22);
    at = end;
  }
  return bytes;
}

/** Writes sizes into a header, by their places. */
function sized(bytes: Buffer, order: 'LE' | 'BE', sizes: Record<number, number>): Buffer {
  for (const [at, size] of Object.entries(sizes)) bytes[`writeUInt32${order}`](size, Number(at));
  return bytes;
}

afterEach(() => vi.unstubAllEnvs());

describe('with no ffmpeg', () => {
  const six = drums({ seconds: 0.5, gains: [1, 0.8, 0.6, 0.4, -0.5, 0.9] });
  const id3v1 = Buffer.concat([Buffer.from('TAG')], 128);
  const unsized = Buffer.from(files.wav).fill(0xff, 4, 8).fill(0xff, 40, 44);
  const flacPicture = Buffer.concat([Buffer.from([6, 0x01, 0x11, 0x71]), PICTURE]);
  const flacWithArt = Buffer.concat([files.flac.subarray(0, 42), flacPicture, files.flac.subarray(42)]);

  // One sample of delay would be a mismatch of over 0.1.
  it.for([
    ['8-bit WAV', clip, () => wav(clip, { bits: 8 }), 0.06],
    ['16-bit WAV with a picture', clip, () => wav(clip, { art: true }), 2e-4],
    ['24-bit WAV of six channels', six, () => wav(six, { bits: 24 }), 1e-6],
    ['32-bit WAV', clip, () => wav(clip, { bits: 32 }), 1e-6],
    ['float WAV', clip, () => wav(clip, { bits: 32, float: true }), 0],
    ['double WAV', clip, () => wav(clip, { bits: 64, float: true }), 0],
    ['big-endian WAV', clip, () => wav(clip, { bits: 24, form: 'RIFX' }), 1e-6],
    ['RF64', clip, () => wav(clip, { form: 'RF64' }), 2e-4],
    ['WAV that was streamed', clip, () => unsized, 2e-4],
    [
      'WAV that SoX streamed',
      clip,
      () => sized(wav(clip, { bits: 24 }), 'LE', { 4: 0x7fff_f020, 40: 0x7fff_effc }),
      1e-6,
    ],
    ['RF64 that was streamed', clip, () => wav(clip, { form: 'RF64' }).fill(0xff, 20, 36), 2e-4],
    [
      'AIFF that SoX streamed',
      clip,
      () => sized(aiff(clip), 'BE', { 4: 0x7f00_002e, 22: 0x1fc0_0000, 42: 0x7f00_0008 }),
      2e-4,
    ],
    ['FLAC with no header', clip, () => files.flac.subarray(files.flac.indexOf('fff8', 42, 'hex')), 3e-4],
    ['8-bit AIFF', clip, () => aiff(clip, { bits: 8 }), 0.06],
    ['24-bit AIFF', clip48, () => aiff(clip48, { bits: 24 }), 1e-6],
    ['little-endian AIFF-C', clip, () => aiff(clip, { type: 'sowt' }), 2e-4],
    ['float AIFF-C', clip, () => aiff(clip, { bits: 32, type: 'fl32' }), 0],
    ['FLAC with a picture', clip, () => flacWithArt, 3e-4],
    ['FLAC between ID3 tags', clip, () => Buffer.concat([tagged(files.flac), id3v1]), 3e-4],
    ['FLAC of unknown length', clip, () => Buffer.from(files.flac).fill(0, 22, 26), 3e-4],
    ['24-bit FLAC of six channels', six, () => encode('flac', six, { bitDepth: 24 }), 1e-5],
    ['MP3 between tags', clip, () => Buffer.concat([tagged(files.mp3), id3v1]), 0.07],
    ['Vorbis', clip, () => files.vorbis, 0.07],
  ] as const)('reads %s from its first sample to its last', async ([, source, make, tolerance]) => {
    withoutFfmpeg();
    const { channels, sampleRate, warnings } = await decode(fileOf(await make(), 'wrong.m4a'));
    const lengths = source.channels.map(({ length }) => length);
    expect([sampleRate, channels.map(({ length }) => length), warnings]).toEqual([source.sampleRate, lengths, []]);
    for (const [i, channel] of channels.entries()) {
      expect(mismatch(source.channels[i], channel)).toBeLessThanOrEqual(tolerance);
    }
  });

  it('reads each link of a chained Ogg file', async () => {
    const { channels } = await decode(fileOf(Buffer.concat([files.vorbis, files.vorbis])));
    const { length } = clip.channels[0];
    expect(channels[0].length).toBe(2 * length);
    expect(mismatch(clip.channels[0], channels[0].subarray(length))).toBeLessThan(0.07);
  });

  it('reads past an end mark that comes too soon', async () => {
    const bytes = Buffer.from(files.vorbis);
    bytes[bytes.lastIndexOf('OggS', bytes.lastIndexOf('OggS') - 1) + 5] |= 4;
    expect(await decode(fileOf(resealed(bytes)))).toEqual(await decode(fileOf(files.vorbis)));
  });

  it('expands G.711, and silences samples that are not numbers', async () => {
    const codes = { channels: [Float32Array.of(0x80, 0xff, 0xd5, 0x2a).map((n) => n / 128 - 1)], sampleRate: 8000 };
    const read = async (bytes: Buffer) => [...(await decode(fileOf(bytes))).channels[0]].map((n) => n * 32_768);
    expect(await read(wav(codes, { bits: 8, tag: 6 }))).toEqual([5504, 848, 8, -32_256]);
    expect(await read(wav(codes, { bits: 8, tag: 7 }))).toEqual([32_124, 0, 716, -5372]);
    const wild = { channels: [Float32Array.of(NaN, Infinity, 0.5)], sampleRate: 8000 };
    expect(await read(wav(wild, { bits: 32, float: true }))).toEqual([0, 0, 16_384]);
    const { warnings } = await decode(fileOf(wav(wild, { bits: 64, float: true })));
    expect(warnings).toEqual([expect.stringContaining('not numbers')]);
  });

  it.for([
    ['', /not audio: it is an empty file/],
    ['<html>404 Not Found</html>', /not audio: it is text/],
    [Buffer.from('\ufeffsong.mp3\r\n', 'utf16le'), /not audio: it is text/],
    [Buffer.from('89504e470d0a1a0a', 'hex'), /not audio: it is a picture/],
    ['MThd\0\0\0\x06', /not audio: it is a MIDI file/],
    [Buffer.alloc(5000), /either it is not audio or ffmpeg is needed/],
    ['\0\0\0\x20ftypM4A \0\0\0\0', /M4A.*ffmpeg is needed.*PATH.*FFMPEG_PATH/],
    [wav(clip, { tag: 2 }), /compressed audio.*ffmpeg is needed/],
    [wav({ channels: [new Float32Array(0)], sampleRate: 8000 }), /holds no audio/],
    [Buffer.from(files.flac).fill(0xff, 22, 26), /longer than the limit of 12 hours/],
    [wav({ ...clip, sampleRate: 100 }), /sample rate is 100 Hz; the limits/],
    [wav({ channels: Array(33).fill(new Float32Array(9)), sampleRate: 8000 }, { bits: 8 }), /33 ch/],
  ] as const)('says what is wrong with file %#', async ([bytes, message]) => {
    withoutFfmpeg();
    await expect(decode(fileOf(bytes, 'song.mp3'))).rejects.toThrow(message);
  });
});

describe.for(Object.entries(files))('a broken %s file', ([codec, bytes]) => {
  it('is refused as truncated when little is left', async () => {
    withoutFfmpeg();
    // Ogg states no length, so there a loss is of unknown size.
    for (const length of [13, 30, 50, ...(['vorbis', 'opus'].includes(codec) ? [] : [bytes.length >> 1])]) {
      await expect(decode(fileOf(bytes.subarray(0, length))), `${length} bytes`).rejects.toThrow(/is truncated: /);
    }
  });

  it('gives its start, with a warning, when it is nearly whole or with `partial`', async () => {
    withoutFfmpeg();
    const whole = await decode(fileOf(bytes));
    for (const [length, partial] of [
      [bytes.length - 7, false],
      [Math.round(bytes.length * 0.85), true],
    ]) {
      const { channels, warnings } = await decode(fileOf(bytes.subarray(0, length)), partial);
      expect(warnings).toEqual([expect.stringContaining('truncated')]);
      expect(channels[0].length).toBeLessThan(whole.channels[0].length);
      expect(mismatch(channels[0], whole.channels[0])).toBe(0);
    }
  });

  it('gives audio or a message of ours, whichever bytes are changed', async () => {
    withoutFfmpeg();
    const path = fileOf('');
    const opening = bytes.subarray(0, 20_000);
    const place = fc.oneof(fc.nat(80), fc.nat(opening.length - 1));
    const edits = fc.array(fc.tuple(place, fc.oneof(fc.constantFrom(0, 255), fc.nat(255))), { maxLength: 12 });
    const property = fc.asyncProperty(edits, fc.option(fc.nat(opening.length)), async (changes, length) => {
      const mutant = Buffer.from(opening.subarray(0, length ?? undefined));
      for (const [at, byte] of changes) mutant[at] = byte;
      writeFileSync(path, resealed(mutant));
      const result = await decode(path, true).catch((error) => error);
      if (result instanceof Error)
        expect(result.message.slice(path.length + 2)).toMatch(
          /^(the file |this is |its sample rate|it has \d+ ch|readAudio)/,
        );
      else expect(result.channels.every((channel) => channel.every(Number.isFinite))).toBe(true);
    });
    await fc.assert(property, { seed: 3, numRuns: Number(process.env.FUZZ_RUNS ?? 40) });
  });
});

it.for(['flac', 'mp3', 'vorbis', 'opus'])('reads past a hole in a %s file, with a warning', async (codec) => {
  const music = drums({ seconds: 8, sampleRate: 48_000 });
  const bytes = await encode(codec, music);
  const whole = await decode(fileOf(bytes));
  const { channels, warnings } = await decode(fileOf(bytes.fill(0x55, bytes.length >> 1, (bytes.length >> 1) + 900)));
  expect(warnings).toEqual([expect.stringMatching(/is damaged: .* at 0:0[234]/)]);
  if (codec === 'flac') expect(channels[0].length).toBe(8 * 48_000);
  expect(mismatch(channels[0].slice(-48_000), whole.channels[0].slice(-48_000))).toBeLessThan(1e-3);
});

it.for(['vorbis', 'opus'])('loses nothing to bytes between the pages of a %s file', async (codec) => {
  const bytes = files[codec];
  const at = bytes.lastIndexOf('OggS');
  const padded = await decode(
    fileOf(Buffer.concat([bytes.subarray(0, at), Buffer.from('Ogg OggS\0'), bytes.subarray(at)])),
  );
  expect(padded).toEqual({ ...(await decode(fileOf(bytes))), warnings: [expect.stringContaining('not audio')] });
});

it.for(['flac', 'mp3', 'vorbis'])('names a change of rate in a %s file, and follows one of channels', async (codec) => {
  const followedBy = async (audio) => fileOf(Buffer.concat([await encode(codec, clip), await encode(codec, audio)]));
  await expect(decode(await followedBy(clip48))).rejects.toThrow(
    /rate changes from 44100 to 48000 Hz at 0:01; convert/,
  );
  const { channels } = await decode(await followedBy(drums({ seconds: 1.5, gains: [1] })));
  const [left, right] = channels.map((channel) => channel.slice(-44_100));
  expect([channels[0].length >= 3 * 44_100, left.some((sample) => sample > 0.2), mismatch(left, right)]).toEqual([
    true,
    true,
    0,
  ]);
});

it('warns of an MP3 that stops in mid-frame, when it declares no length', async () => {
  const { warnings } = await decode(fileOf(files.mp3.subarray(417, 9000)));
  expect(warnings).toEqual([expect.stringContaining('may be truncated')]);
});

it('gives the same beats for the same music, however it was saved', async () => {
  const seconds = 8;
  const [usual, at48] = [drums({ seconds }), drums({ seconds, sampleRate: 48_000 })];
  const withGains = (...gains: number[]) => drums({ seconds, sampleRate: 22_050, gains });
  const versions = {
    '8 kHz, 8 bits': wav(drums({ seconds, sampleRate: 8000 }), { bits: 8 }),
    '192 kHz': aiff(drums({ seconds, sampleRate: 192_000, gains: [1] }), { bits: 24 }),
    '60 dB down': wav(withGains(0.001), { bits: 24 }),
    'out of phase': wav(withGains(1, -1)),
    'centre of 5.1': wav(withGains(0, 0, 1, 0, 0, 0)),
    mp3: tagged(await gaplessMp3(usual)),
    flac: await encode('flac', usual),
    vorbis: await encode('vorbis', usual),
    opus: await encode('opus', at48),
  };
  const analyze = (bytes: Buffer) => analyzeFile(fileOf(bytes));
  const reference = await analyze(wav(usual));
  expect(reference.tempo).toBeCloseTo(124, 1);
  for (const [name, bytes] of Object.entries(versions)) {
    const { tempo, beats } = await analyze(bytes);
    expect(Math.abs(tempo - reference.tempo), name).toBeLessThan(0.05);
    expect(Math.max(...reference.beats.map((ms, i) => Math.abs(beats[i] - ms))), name).toBeLessThan(10);
  }
});

it('reads other formats through ffmpeg, and tells when they are cut short', async (context) => {
  const ffmpeg = needFfmpeg(context);
  const folder = folderOf({ 'in.wav': files.wav });
  ffmpeg(folder, '-i in.wav -c:a alac -movflags faststart whole.m4a');
  const whole = await decode(join(folder, 'whole.m4a'));
  expect(whole.channels[1].length).toBe(clip.channels[1].length);
  expect(mismatch(clip.channels[1], whole.channels[1])).toBeLessThan(2e-4);
  for (const format of ['matroska', 'ipod -movflags frag_keyframe+empty_moov']) {
    const bytes = ffmpeg(folder, `-i in.wav -c:a aac -f ${format} -`);
    await expect(decode(fileOf(bytes.subarray(0, bytes.length >> 1)))).rejects.toThrow(/is truncated/);
  }
  await expect(decode(fileOf(Buffer.alloc(5000), 'partial file.wav'))).rejects.toThrow(/not audio in any format/);
});

it.for([
  ['a.w64', 'fails'],
  ['a.au', 'fails'],
  ['a.caf', 'fails'],
  ['a.wma', 'fails'],
  ['-c:a ac3 a.avi', 'fails'],
  ['-c:a libspeex a.spx', 'warns'],
  ['a.ac3', 'warns'],
  ['a.eac3', 'warns'],
  ['a.ts', 'warns'],
])('%s is read in silence when whole, and %s when cut', async ([output, outcome], context) => {
  const ffmpeg = needFfmpeg(context);
  const folder = folderOf({ 'in.wav': files.wav });
  ffmpeg(folder, `-i in.wav ${output}`);
  const path = join(folder, output.split(' ').at(-1));
  expect((await decode(path)).warnings).toEqual([]);
  truncateSync(path, 4 * Math.round(0.22 * statSync(path).size));
  if (outcome === 'fails') await expect(decode(path)).rejects.toThrow(/is truncated: .*--partial/);
  expect((await decode(path, true)).warnings).toEqual([expect.stringContaining('truncated')]);
});

it.for(['-f caf', '-f asf', '-c:a ac3 -f avi'])(
  'reads %s that was streamed, and so states no size',
  async (format, context) => {
    const bytes = needFfmpeg(context)(folderOf({ 'in.wav': files.wav }), `-i in.wav ${format} -`);
    expect((await decode(fileOf(bytes))).warnings).toEqual([]);
  },
);
