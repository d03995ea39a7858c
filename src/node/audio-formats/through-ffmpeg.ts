import { clockTime } from '../clock-time.js';
import { Ffmpeg } from '../ffmpeg.js';
import { type Block, Broken, endsEarly, truncated, type Warn } from './decoder.js';
import { type PcmFormat, toChannels } from './pcm.js';

/** Sun's AU is floats behind six words, which give the rate and the channels. Neither is changed on the way. */
const TO_AU = ['-map', '0:a:0', '-map_metadata', '-1', '-c:a', 'pcm_f32be', '-f', 'au', 'pipe:1'];
const AU_HEADER_BYTES = 24;
/** What ffmpeg's MP4, Matroska and other readers log when a file stops short. It still exits with 0 for most. */
const CUT_SHORT = /partial file|moov atom not found|ended prematurely|truncat|end of file/i;
/** A cut in an MPEG transport stream is only a warning to ffmpeg, among others that mean nothing. */
const BAD_PACKET = /PES packet size mismatch/;
/** By how much of itself, and a second more, a declared length may be out in a file that is intact. */
const SLACK = 0.02;

/** What a file's own bytes have shown. */
export interface Known {
  /** A description of its format. */
  what?: string;
  /** One that ffmpeg would pass over. Null if the file is as long as it says, whatever ffmpeg expects of it. */
  fault?: Broken | null;
}

/** Decodes the first audio stream of any file that ffmpeg reads. */
export async function* decodeThroughFfmpeg(path: string, { what, fault }: Known, warn: Warn): AsyncGenerator<Block> {
  const need = what
    ? `this is ${what}, so ffmpeg is needed to read it`
    : 'this is not WAV, AIFF, MP3, FLAC, Vorbis or Opus, so either it is not audio or ffmpeg is needed to read it';
  const ffmpeg = await Ffmpeg.start(need, path, TO_AU);
  let format: PcmFormat | undefined;
  let duration: number | undefined;
  let held = Buffer.alloc(0);
  let seconds = 0;
  try {
    for await (const bytes of ffmpeg.output) {
      held = Buffer.concat([held, bytes]);
      if (!format) {
        if (held.length < AU_HEADER_BYTES || held.length < held.readUInt32BE(4)) continue;
        const [sampleRate, channelCount] = [held.readUInt32BE(16), held.readUInt32BE(20)];
        if (held.toString('latin1', 0, 4) !== '.snd') throw new Error('ffmpeg gave no audio; check FFMPEG_PATH');
        format = { encoding: 'float', width: 4, littleEndian: false, channelCount, sampleRate };
        held = held.subarray(held.readUInt32BE(4));
      }
      const channels = toChannels(held, format);
      held = held.subarray(channels[0].byteLength * channels.length);
      seconds += channels[0].length / format.sampleRate;
      duration ??= ffmpeg.duration;
      const progress = duration ? Math.min(1, seconds / duration) : 0;
      yield { channels, sampleRate: format.sampleRate, progress };
    }
    const { succeeded, errors, warnings } = await ffmpeg.finish();
    const cutShort = errors.find((line) => CUT_SHORT.test(line));
    const says = `ffmpeg says: ${cutShort ?? errors[0] ?? 'nothing; check FFMPEG_PATH'}`;
    if (errors.some((line) => line.includes('matches no streams'))) throw new Error('the file has no audio track');
    if (!what && !seconds) throw new Error(`this is not audio in any format that ffmpeg knows (${says})`);
    const lost = fault?.lost ?? (ffmpeg.duration && ffmpeg.declaresAudioLength ? 1 - seconds / ffmpeg.duration : 1);
    if (cutShort) throw truncated(`its audio ends at ${clockTime(seconds)} (${says})`, lost);
    if (!succeeded) throw fault ?? new Broken(`the file is truncated or damaged (${says})`, lost);
    duration = fault !== null && ffmpeg.declaresAudioLength ? ffmpeg.duration : undefined;
    if (duration && seconds < duration * (1 - SLACK) - 1) throw endsEarly(seconds, duration);
    if (fault) throw fault;
    const doubt = errors[0] ?? warnings.find((line) => BAD_PACKET.test(line));
    if (doubt) warn(`the file may be truncated or damaged (ffmpeg says: ${doubt})`);
  } finally {
    ffmpeg.stop();
  }
}
