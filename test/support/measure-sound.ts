export function sine(frequency, seconds, sampleRate = 44_100, level = 0.5) {
  return Float32Array.from(
    { length: seconds * sampleRate },
    (_, i) => level * Math.sin((2 * Math.PI * frequency * i) / sampleRate),
  );
}

/** The amplitude of one frequency, through a Hann window. */
export function levelAt(samples, frequency, sampleRate = 44_100) {
  let [re, im] = [0, 0];
  for (let i = 0; i < samples.length; i++) {
    const value = samples[i] * (1 - Math.cos((2 * Math.PI * i) / samples.length));
    re += value * Math.cos((2 * Math.PI * frequency * i) / sampleRate);
    im += value * Math.sin((2 * Math.PI * frequency * i) / sampleRate);
  }
  return (2 * Math.hypot(re, im)) / samples.length;
}

/** How many cents the strongest frequency within a semitone of `expected` lies from it. */
export function centsOff(samples, expected, sampleRate = 44_100) {
  const level = (cents) => levelAt(samples, expected * 2 ** (cents / 1200), sampleRate);
  const best = (from, step, count) =>
    Array.from({ length: 2 * count + 1 }, (_, i) => from + (i - count) * step)
      .map((cents) => [level(cents), cents])
      .sort((a, b) => b[0] - a[0])[0][1];
  return best(best(0, 4, 25), 0.5, 6);
}

/** The largest second difference: near 0 for a low tone, and the size of the jump at a click. */
export function roughness(samples) {
  let most = 0;
  for (let i = 2; i < samples.length; i++)
    most = Math.max(most, Math.abs(samples[i] - 2 * samples[i - 1] + samples[i - 2]));
  return most;
}

/** The frame of the largest sample within `reach` of `near`. */
export function peakNear(samples, near, reach) {
  let peak = Math.max(0, Math.round(near - reach));
  for (let i = peak; i < near + reach; i++) if (Math.abs(samples[i]) > Math.abs(samples[peak])) peak = i;
  return peak;
}
