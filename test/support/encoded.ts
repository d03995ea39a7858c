import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A file that ffmpeg makes of stereo noise and a sweep, in which no two stretches are alike. */
export function encoded(seconds, extension, options = '') {
  const folder = mkdtempSync(join(tmpdir(), 'beatlock-encoded-'));
  const path = join(folder, `song.${extension}`);
  const sound = `anoisesrc=c=pink:a=0.4:seed=1:r=44100[left];aevalsrc=0.3*sin(2*PI*(200+10*t)*t)[right];[left][right]amerge`;
  const args = ['-loglevel', 'error', '-filter_complex', sound, '-t', seconds, ...options.split(' ').filter(Boolean)];
  try {
    execFileSync('ffmpeg', [...args.map(String), path]);
    return readFileSync(path);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** An MP3 behind an ID3v2.3 tag with a picture of `size` bytes, which are full of what looks like frame headers. */
export function withArt(mp3, size) {
  const picture = Buffer.concat([
    Buffer.from('\0image/jpeg\0\x03\0', 'latin1'),
    Buffer.alloc(size, Buffer.from([0xff, 0xfb, 0x90, 0x64, 0x01])),
  ]);
  const frame = Buffer.concat([Buffer.from('APIC'), Buffer.alloc(6), picture]);
  frame.writeUInt32BE(picture.length, 4);
  const digits = [21, 14, 7, 0].map((shift) => (frame.length >> shift) & 127);
  return Buffer.concat([Buffer.from('ID3'), Buffer.from([3, 0, 0, ...digits]), frame, mp3]);
}

export const ART_BYTES = 200_000;

/** One song in every form that starts early, by file name. */
export function everyForm(seconds) {
  const file = (extension, options) => encoded(seconds, extension, options);
  return {
    'cbr.mp3': file('mp3', '-b:a 128k'),
    'art.mp3': withArt(file('mp3', '-id3v2_version 0'), ART_BYTES),
    'vbr-48k.mp3': file('mp3', '-q:a 2 -ar 48000'),
    'bare.mp3': file('mp3', '-write_xing 0 -id3v2_version 0'),
    'bare-vbr.mp3': file('mp3', '-q:a 5 -write_xing 0'),
    'mono-22k.mp3': file('mp3', '-ar 22050 -ac 1'),
    'vorbis.ogg': file('ogg', '-c:a libvorbis'),
    'vorbis-48k.ogg': file('ogg', '-c:a libvorbis -ar 48000'),
    'opus.ogg': file('ogg', '-c:a libopus'),
    'pcm16.wav': file('wav'),
    'pcm24-48k.wav': file('wav', '-c:a pcm_s24le -ar 48000'),
    'float-32k.wav': file('wav', '-c:a pcm_f32le -ar 32000'),
  };
}
