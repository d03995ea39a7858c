/** Seeded noise from -1 to 1. */
export function noiseSource(seed = 1) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return state / 2 ** 31;
  };
}

/** Kick, snare, hats and a chord for each bar of four. The first downbeat is at 0, and whole bars loop cleanly. */
export function groove({ tempo, seconds, sampleRate, root = 110 }) {
  const noise = noiseSource();
  const tone = (hz, time) => Math.sin(2 * Math.PI * hz * time);
  return Float32Array.from({ length: Math.round(seconds * sampleRate) }, (_, i) => {
    const beats = (i * tempo) / 60 / sampleRate;
    const since = (length) => ((beats % length) * 60) / tempo;
    const key = root * [1, 4 / 3, 9 / 8, 3 / 2][Math.floor(beats / 4) % 4];
    const kick = tone(55, since(1) + 0.06 * (1 - Math.exp(-since(1) * 40))) * Math.exp(-since(1) * 18);
    const snare = Math.floor(beats) % 2 ? noise() * Math.exp(-since(1) * 25) : 0;
    const hat = noise() * Math.exp(-since(0.5) * 90);
    const chord =
      [1, 2, 2.52, 3].reduce((sum, ratio) => sum + tone(key * ratio, since(4)), 0) * Math.exp(-since(4) * 1.5);
    return 0.35 * kick + 0.2 * snare + 0.04 * hat + 0.08 * chord;
  });
}

/** How many ms `time` lies after the nearest beat of a groove. */
export function missOf(time, tempo) {
  const period = 60_000 / tempo;
  return time - Math.round(time / period) * period;
}
