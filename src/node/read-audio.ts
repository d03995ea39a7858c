import type { Samples } from '../analysis/types.js';
import { checkKeys } from '../check/keys.js';
import { joined } from './audio-formats/decoder.js';
import { blocksOf } from './blocks.js';
import { clockTime } from './clock-time.js';
import { FileError } from './faults.js';
import { MOST_HELD_SAMPLES } from './limits.js';
import { checkFileJob, READ_OPTIONS, type ReadOptions } from './options.js';

/**
 * Decodes a whole audio file, starting on the sample that Chromium starts on. It holds up to 500 million samples in
 * all, which is 94 minutes of stereo at 44.1 kHz.
 *
 * @param path A path or a `file:` URL.
 * @throws Rejects with the file's name and the cause if it cannot be read, is not audio, has lost much of itself, or is
 * too long to hold.
 * @example
 * const { channels, sampleRate } = await readAudio('song.mp3');
 */
export async function readAudio(path: string | URL, options: ReadOptions = {}): Promise<Samples> {
  checkKeys('readAudio() options', options, READ_OPTIONS);
  const job = checkFileJob(path, options);
  const pieces: Float32Array[][] = [];
  let [length, sampleRate] = [0, 0];
  for await (const block of blocksOf(job)) {
    ({ sampleRate } = block);
    length += block.channels[0].length;
    const longest = MOST_HELD_SAMPLES / block.channels.length;
    if (Math.max(length, (block.duration ?? 0) * sampleRate) > longest) {
      const limit = `readAudio() holds at most ${clockTime(longest / sampleRate)} of it`;
      throw new FileError(job.input.path, `${limit}; split it, or call analyzeFile(), which streams`);
    }
    pieces.push(block.channels.map((channel) => channel.slice()));
  }
  const channels = joined(pieces);
  job.progress(1);
  return { channels, sampleRate };
}
