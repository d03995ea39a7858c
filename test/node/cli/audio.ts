import { execFileSync, spawnSync } from 'node:child_process';
import flacEncoder from '@audio/encode-flac';
import mp3Encoder from '@audio/encode-mp3';
import vorbisEncoder from '@audio/encode-ogg';
import opusEncoder from '@audio/encode-opus';
import { readAudio } from 'beatlock/node';
import type { TestContext } from 'vitest';

export interface Audio {
  channels: Float32Array[];
  sampleRate: number;
}

export const TEMPO = 124;
export const FIRST_BEAT = 300;

/** Kick, snare and hi-hat at `TEMPO`. Every sound is a formula of time, so it is the same music at any rate. */
export function drums({ seconds = 10, sampleRate = 44_100, gains = [1, 0.7] } = {}): Audio {
  const mono = new Float32Array(Math.round(seconds * sampleRate));
  /** Adds a decaying chord every so many beats. */
  function play(first: number, every: number, level: number, decay: number, hertz: number[]): void {
    const sound = new Float32Array(Math.round(6 * decay * sampleRate)).map((_, i) => {
      const sum = hertz.reduce((total, f) => total + Math.sin((2 * Math.PI * f * i) / sampleRate), 0);
      return (level * sum * Math.exp(-i / sampleRate / decay)) / hertz.length;
    });
    for (let beat = first; beat < (seconds * TEMPO) / 60; beat += every) {
      const start = Math.round((FIRST_BEAT / 1000 + (beat * 60) / TEMPO) * sampleRate);
      for (let i = 0; i < Math.min(sound.length, mono.length - start); i++) mono[start + i] += sound[i];
    }
  }
  play(0, 2, 0.55, 0.06, [60, 63, 121, 907]);
  play(1, 2, 0.55, 0.04, [190, 331, 787, 1213, 1931]);
  play(0, 4, 0.2, 0.3, [82.4, 164.8]);
  play(0, 0.5, 0.1, 0.01, [2711, 3119, 3467]);
  return { channels: gains.map((gain) => mono.map((sample) => sample * gain)), sampleRate };
}

function joined(parts: Float32Array[]): Float32Array {
  const bytes = Buffer.concat(parts.map((part) => new Uint8Array(part.buffer, part.byteOffset, part.byteLength)));
  return new Float32Array(new Uint8Array(bytes).buffer);
}

function interleaved({ channels }: Audio, bits: number, float: boolean, order: 'LE' | 'BE', unsigned = false): Buffer {
  const width = bits / 8;
  const bytes = Buffer.alloc(channels.length * channels[0].length * width);
  const write = bytes[`write${float ? (bits === 32 ? 'Float' : 'Double') : 'Int'}${order}`].bind(bytes);
  const full = 2 ** (bits - 1);
  for (let i = 0, at = 0; i < channels[0].length; i++) {
    for (const channel of channels) {
      if (unsigned) bytes[at] = Math.round(channel[i] * full) + full;
      else write(float ? channel[i] : Math.round(channel[i] * full), at, width);
      at += width;
    }
  }
  return bytes;
}

/** Numbers as bytes. Each field is a width and a value. */
function fields(order: 'LE' | 'BE', ...list: [width: number, value: number][]): Buffer {
  return Buffer.concat(
    list.map(([width, value]) => {
      const bytes = Buffer.alloc(width);
      bytes[`writeUInt${order}`](value, 0, width);
      return bytes;
    }),
  );
}

function chunk(order: 'LE' | 'BE', name: string, ...parts: (Buffer | string)[]): Buffer {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.from(name), fields(order, [4, body.length]), body, Buffer.alloc(body.length % 2)]);
}

/** Stands in for a JPEG: an odd number of bytes, many of which look like the start of a frame. */
export const PICTURE = Buffer.alloc(70_001, Buffer.from([0xff, 0xfb, 0x90, 0x00, 0xff, 0xf8, 0xc9, 0x18]));

export function wav(audio: Audio, { bits = 16, float = false, form = 'RIFF', tag = float ? 3 : 1, art = false } = {}) {
  const order = form === 'RIFX' ? 'BE' : 'LE';
  const [count, rate, frame] = [audio.channels.length, audio.sampleRate, (audio.channels.length * bits) / 8];
  const extensible = count > 2;
  const basic = fields(order, [2, extensible ? 0xfffe : tag], [2, count], [4, rate], [4, rate * frame], [2, frame]);
  const more = fields(order, [2, 22], [2, bits], [4, 0], [2, tag]);
  const extension = extensible ? [more, Buffer.from('000000001000800000aa00389b71', 'hex')] : [];
  const data = chunk(order, 'data', interleaved(audio, bits, float, order, bits === 8));
  const sizes = fields(order, [6, 0], [2, 0], [6, data.length - 8], [6, 0], [6, 0], [2, 0]);
  if (form === 'RF64') data.writeUInt32LE(0xffff_ffff, 4);
  const opening = form === 'RF64' ? chunk(order, 'ds64', sizes) : '';
  const format = chunk(order, 'fmt ', basic, fields(order, [2, bits]), ...extension);
  return chunk(order, form, 'WAVE', opening, format, art ? chunk(order, 'id3 ', PICTURE) : '', data);
}

/** `type` makes it AIFF-C. The format comes after the sound, as it may. */
export function aiff(audio: Audio, { bits = 16, type = '' } = {}): Buffer {
  const exponent = Math.floor(Math.log2(audio.sampleRate));
  const rate = fields('BE', [2, 16_383 + exponent], [4, audio.sampleRate * 2 ** (31 - exponent)], [4, 0]);
  const layout = fields('BE', [2, audio.channels.length], [4, audio.channels[0].length], [2, bits]);
  const samples = interleaved(audio, bits, type.startsWith('fl'), type === 'sowt' ? 'LE' : 'BE');
  const chunks = [chunk('BE', 'COMM', layout, rate, type), chunk('BE', 'SSND', Buffer.alloc(8), samples)];
  return chunk('BE', 'FORM', type ? 'AIFC' : 'AIFF', ...(type ? chunks.reverse() : chunks));
}

export async function encode(codec: 'mp3' | 'flac' | 'vorbis' | 'opus', audio: Audio, options = {}): Promise<Buffer> {
  const open = { mp3: mp3Encoder, flac: flacEncoder, vorbis: vorbisEncoder, opus: opusEncoder }[codec];
  const encoder = await open({ sampleRate: audio.sampleRate, channels: audio.channels.length, ...options });
  // This Opus encoder has decoders skip 3840 samples, though it delays the sound by only 312.
  const lead = new Float32Array(codec === 'opus' ? 3840 - 312 : 0);
  const channels = audio.channels.map((channel) => joined([lead, channel]));
  const bytes = Buffer.concat([Buffer.from(encoder.encode(channels)), encoder.flush()]);
  encoder.free();
  // This FLAC encoder streams, and so leaves the length out.
  if (codec === 'flac') bytes.writeUInt32BE(audio.channels[0].length, 22);
  return bytes;
}

/** An MP3 at 44.1 kHz in stereo, with the opening frame in which LAME notes its length, delay and padding. */
export async function gaplessMp3(audio: Audio): Promise<Buffer> {
  const body = await encode('mp3', audio, { bitrate: 128 });
  const frames = Math.round(body.length / ((144 * 128_000) / 44_100));
  const info = Buffer.concat([body.subarray(0, 4)], 417);
  info.write('Info', 36);
  fields('BE', [4, 3], [4, frames], [4, body.length + 417]).copy(info, 40);
  info.write('LAME3.100', 52);
  info.writeUIntBE((576 << 12) + frames * 1152 - 576 - audio.channels[0].length, 73, 3);
  return Buffer.concat([info, body]);
}

/** A file behind an ID3v2 tag that holds `PICTURE`. */
export function tagged(file: Buffer): Buffer {
  const frame = Buffer.concat([Buffer.from('APIC'), fields('BE', [4, PICTURE.length], [2, 0]), PICTURE]);
  const size = [21, 14, 7, 0].map((shift) => (frame.length >> shift) & 127);
  return Buffer.concat([Buffer.from('ID3\x03\0\0'), Buffer.from(size), frame, file]);
}

/** A whole file through the decoders, with its warnings. */
export async function decode(path: string, partial = false) {
  const warnings: string[] = [];
  return { ...(await readAudio(path, { partial, onWarning: (warning) => warnings.push(warning) })), warnings };
}

/** The size of the difference between two signals, as a part of the size of the first, over the length of that. */
export function mismatch(a: Float32Array, b: Float32Array): number {
  let [difference, size] = [0, 0];
  for (let i = 0; i < a.length; i++) {
    difference += (a[i] - b[i]) ** 2;
    size += a[i] ** 2;
  }
  return Math.sqrt(difference / size);
}

export const FFMPEG = process.env.FFMPEG_PATH || 'ffmpeg';
let hasFfmpeg = false;

/** Gives a way to run ffmpeg. With none installed, it skips the test and says so, or under CI fails it. */
export function needFfmpeg({ skip, task }: TestContext) {
  hasFfmpeg ||= spawnSync(FFMPEG, ['-version']).status === 0;
  if (!hasFfmpeg) {
    const note = `"${task.name}" needs ffmpeg: install it, or set FFMPEG_PATH`;
    if (process.env.CI) throw new Error(note);
    process.stderr.write(`SKIPPED: ${note}\n`);
    skip(note);
  }
  return (cwd: string, args: string) => execFileSync(FFMPEG, ['-v', 'error', ...args.split(' ')], { cwd });
}
