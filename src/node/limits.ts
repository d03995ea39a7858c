/** Hours of audio in one file. The analysis keeps about 9 MB an hour, and needs several times that to conclude. */
export const MOST_HOURS = 12;
/** As many as the analysis takes. */
export const MOST_CHANNELS = 32;
/** The sample rates that the analysis takes. */
export const SAMPLE_RATES = [3000, 768_000] as const;
/** Samples, over all channels, that `readAudio` holds: 2 GB, or 94 minutes of stereo at 44.1 kHz. */
export const MOST_HELD_SAMPLES = 500_000_000;
