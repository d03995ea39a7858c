/** What the four bytes that open a frame of MPEG audio say. */
export interface MpegFrame {
  /** Bytes, the header included. */
  size: number;
  /** Samples in each channel. */
  samples: number;
  sampleRate: number;
  /** Kilobits a second. */
  bitrate: number;
  channelCount: number;
  layer: number;
  /** Whether this is MPEG-1, and not one of the extensions to lower rates. */
  mpeg1: boolean;
}

/** Kilobits a second for layers I to III (ISO/IEC 11172-3 and 13818-3). */
const MPEG1_BITRATES = [
  [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
];
const LOW_BITRATES = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const MPEG2_BITRATES = [[32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256], LOW_BITRATES, LOW_BITRATES];

/** The frame that these four bytes open, if they open one. */
export function mpegFrame(header: Uint8Array): MpegFrame | undefined {
  const [sync, kind, rates, mode] = header;
  if (sync !== 0xff || kind < 0xe0 || mode === undefined) return;
  // The versions are 0 for MPEG-2.5, 2 for MPEG-2 and 3 for MPEG-1.
  const version = (kind >> 3) & 3;
  const layer = 4 - ((kind >> 1) & 3);
  const bitrateCode = rates >> 4;
  const rateCode = (rates >> 2) & 3;
  const padding = (rates >> 1) & 1;
  const mpeg1 = version === 3;
  const bitrate = (mpeg1 ? MPEG1_BITRATES : MPEG2_BITRATES)[layer - 1]?.[bitrateCode - 1];
  const sampleRate = [44_100, 48_000, 32_000][rateCode] / [4, NaN, 2, 1][version];
  if (!bitrate || !sampleRate) return;
  const samples = layer === 1 ? 384 : layer === 3 && !mpeg1 ? 576 : 1152;
  // A frame is a whole number of slots, which are this many bytes each.
  const slot = layer === 1 ? 4 : 1;
  const size = (Math.floor((samples * bitrate * 125) / sampleRate / slot) + padding) * slot;
  return { size, samples, sampleRate, bitrate, channelCount: mode >> 6 === 3 ? 1 : 2, layer, mpeg1 };
}

/** Whether two frames can belong to one stream. */
export function alike(a: MpegFrame, b: MpegFrame): boolean {
  return a.sampleRate === b.sampleRate && a.layer === b.layer;
}
