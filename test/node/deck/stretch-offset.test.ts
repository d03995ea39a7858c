import { stretch } from 'beatlock/deck';
import { expect, test } from 'vitest';

const SAMPLE_RATE = 44_100;
const OFFSET = 0.2;

/** A low note that fades out by 0.5 s, and then an offset that has risen to its level by 1 s. */
function noteThenOffset(time) {
  if (time < 0.5) return 0.3 * Math.sin(2 * Math.PI * 41 * time) * Math.min(1, 4 * (0.5 - time));
  return OFFSET * Math.min(1, 2 * (time - 0.5));
}

test.each([0.5, 0.8, 1.5])(
  'an offset that follows a low note keeps its level and does not buzz at rate %d',
  async (rate) => {
    const samples = Float32Array.from({ length: 2 * SAMPLE_RATE }, (_, i) => noteThenOffset(i / SAMPLE_RATE));
    const { channels } = await stretch({ channels: [samples], sampleRate: SAMPLE_RATE }, { rate });
    const steady = channels[0].subarray((1.3 * SAMPLE_RATE) / rate, (1.7 * SAMPLE_RATE) / rate);
    const worst = steady.reduce((most, sample) => Math.max(most, Math.abs(sample - OFFSET)), 0);
    expect(worst).toBeLessThan(1e-4);
  },
);
