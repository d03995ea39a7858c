import type { MessagePort } from 'node:worker_threads';
import { type AudioInput, streamAudio } from './audio-formats/stream-audio.js';
import { causeOf } from './faults.js';
import { SampleRing } from './sample-ring.js';

/** What a decoding thread is given. */
export interface DecodingRequest {
  input: AudioInput;
  memory: SharedArrayBuffer;
}

/** What is in the next slot of the ring. */
interface Filled {
  channelCount: number;
  length: number;
  sampleRate: number;
  progress: number;
  duration: number | undefined;
}

/** What a decoding thread says. It ends with one `done` or one `failure`. */
export type DecodingMessage = Filled | { warning: string } | { failure: string; code?: string } | { done: true };

/** Decodes a file into a ring, a whole slot at a time, since a message costs as much as a small block. */
export async function serveDecoding({ input, memory }: DecodingRequest, port: MessagePort): Promise<void> {
  const tell = (news: DecodingMessage): void => port.postMessage(news);
  const ring = new SampleRing(memory);
  let [turn, length] = [0, 0];
  let slot: Float32Array[] = [];
  let about: Omit<Filled, 'length'> | undefined;
  try {
    const blocks = streamAudio(input, (warning) => tell({ warning }));
    for await (const { channels, sampleRate, progress, duration } of blocks) {
      about = { channelCount: channels.length, sampleRate, progress, duration };
      for (let from = 0; from < channels[0].length; ) {
        if (length === 0) {
          const isWanted = ring.waitFor(turn);
          if (!isWanted) return;
          slot = ring.slot(turn++, channels.length);
        }
        const count = Math.min(channels[0].length - from, slot[0].length - length);
        for (const [i, channel] of channels.entries()) slot[i].set(channel.subarray(from, from + count), length);
        from += count;
        length += count;
        if (length < slot[0].length) continue;
        tell({ ...about, length });
        length = 0;
      }
    }
    if (about && length) tell({ ...about, length });
    tell({ done: true });
  } catch (error) {
    tell({ failure: causeOf(error), code: (error as NodeJS.ErrnoException).code });
  }
}
