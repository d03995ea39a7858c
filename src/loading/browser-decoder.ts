import { CAUSES } from './attempts.js';

/** The largest file that is decoded whole: as long as `MAX_MINUTES` allows, as a CD-quality WAV. */
export const MAX_BYTES = 1e9;
/** Decoded stereo takes 23 MB a minute, and browsers give up, or crash the tab, at a little over 2 GB. */
export const MAX_MINUTES = 90;
/** No codec gets that many minutes into fewer bytes than this, at 6 kbit/s. */
const SURELY_SHORT = 4e6;
/** How long (ms) to wait for a duration. Some phones load nothing before a gesture. */
const PROBE_PATIENCE = 1000;
/** A larger file takes a busy machine longer to open, so the wait grows by a millisecond for each this many bytes. */
const BYTES_PER_MS = 1e4;

/** Throws if a file of this many bytes is too much to decode. `cure` says what to do instead. */
export function checkSize(bytes: number, cure: string): void {
  if (bytes > MAX_BYTES) throw new Error(`it is over 1 GB, too much to decode whole; ${cure}`);
}

/** Rejects if a file is too much to decode, which is found out from its header. `cure` says what to do instead. */
async function checkDecodable(file: Blob, cure: string): Promise<void> {
  checkSize(file.size, cure);
  if (file.size < SURELY_SHORT) return;
  const url = URL.createObjectURL(file);
  const probe = Object.assign(new Audio(), { preload: 'metadata', src: url });
  await new Promise((resolve) => {
    probe.onloadedmetadata = probe.onerror = resolve;
    setTimeout(resolve, PROBE_PATIENCE + file.size / BYTES_PER_MS);
  });
  const minutes = probe.duration / 60;
  probe.removeAttribute('src');
  probe.load();
  URL.revokeObjectURL(url);
  if (minutes > MAX_MINUTES && minutes < Infinity) {
    throw new Error(
      `it lasts ${Math.round(minutes)} minutes, and ${MAX_MINUTES} is the most that is decoded whole; ${cure}`,
    );
  }
}

/** Decodes a file at the rate of `context`, if `checkDecodable` allows it. */
export async function decodeFile(file: Blob, context: BaseAudioContext, cure: string): Promise<AudioBuffer> {
  await checkDecodable(file, cure);
  return context.decodeAudioData(await file.arrayBuffer()).catch(async (cause) => {
    // Development servers, and hosts of single-page apps, answer a request for a missing file with their home page.
    const isPage = (await file.slice(0, 1).text()) === '<';
    throw new Error(isPage ? 'it is a web page, not audio; check the URL' : CAUSES.format, { cause });
  });
}
