/** Samples, over all channels, that `stretch` holds in memory: 34 minutes of stereo at 48 kHz. */
export const MOST_STRETCHED_SAMPLES = 200_000_000;
/** Bytes in a tap file or a grid file. The grid of twelve hours of played music takes under 5 MB. */
export const MOST_TEXT_BYTES = 32 * 2 ** 20;
/** Bytes in an archive of charts, such as an .osz, which holds the song too. */
export const MOST_ARCHIVE_BYTES = 512 * 2 ** 20;
/** Taps in one list: ten minutes at 200 BPM. Each tap refits those before it, so the time grows as the square. */
export const MOST_TAPS = 2000;
/** Clicks any closer (ms) merge into a tone. */
export const CLOSEST_CLICKS = 20;
