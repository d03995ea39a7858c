import { noiseSource } from '../../support/random.js';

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

/** Talk: syllables of a buzz through two formants, at uneven lengths and pitches, with hisses and pauses. */
export function talk(seconds, sampleRate) {
  const noise = noiseSource(3);
  const between = (low, high) => low + ((noise() + 1) / 2) * (high - low);
  const samples = new Float32Array(seconds * sampleRate);
  for (let start = 0; start < samples.length; ) {
    const length = Math.round(between(0.08, 0.3) * sampleRate);
    const [pitch, glide, gain, hisses] = [between(100, 150), between(-0.25, 0.2), between(0.03, 0.15), noise() > 0.5];
    const [formants, shift] = [[between(300, 800), between(1000, 2300)], between(-0.3, 0.3)];
    for (let i = 0, cycles = 0; i < length && start + i < samples.length; i++) {
      const [part, hertz] = [i / length, pitch * (1 + (glide * i) / length)];
      cycles += hertz / sampleRate;
      let sum = hisses && part < 0.25 ? noise() : 0;
      for (let k = 1; k * hertz < 3400; k++) {
        const [low, high] = formants.map(
          (formant) => 1 / (1 + ((k * hertz - formant * (1 + shift * part)) / 120) ** 2),
        );
        sum += (low + high / 3 + 0.3 / k) * Math.sin(2 * Math.PI * k * cycles);
      }
      samples[start + i] = gain * sum * Math.sin(Math.PI * part) ** 0.5;
    }
    start += length + Math.round((noise() > 0.75 ? between(0.2, 0.6) : between(0, 0.05)) * sampleRate);
  }
  return samples;
}

/** Thirty people who each clap at a pace of their own. */
export function applause(seconds, sampleRate) {
  const noise = noiseSource(5);
  const samples = new Float32Array(seconds * sampleRate);
  for (let person = 0; person < 30; person++) {
    const [gap, gain] = [0.27 + 0.08 * noise(), 0.2 * 3 ** noise()];
    for (let time = gap * Math.abs(noise()); time < seconds - 0.1; time += gap * (1 + 0.15 * noise())) {
      const start = Math.round(time * sampleRate);
      for (let i = 0; i < 0.04 * sampleRate; i++)
        samples[start + i] += gain * noise() * Math.exp(-i / sampleRate / 0.006);
    }
  }
  return samples;
}
