export const CLICK_LEVEL = 0.8;

/** Silence with a 0.25 ms pulse every `every` ms from `first`. */
export function clickSamples({ ms, every, first = 0, sampleRate }) {
  const samples = new Float32Array(Math.round((ms * sampleRate) / 1000));
  for (let n = 0; first + n * every < ms; n++) {
    const frame = Math.round(((first + n * every) * sampleRate) / 1000);
    samples.fill(CLICK_LEVEL, frame, frame + Math.round(sampleRate / 4000));
  }
  return samples;
}

export function bufferOf(samples, sampleRate) {
  const buffer = new AudioBuffer({ length: samples.length, sampleRate });
  buffer.copyToChannel(samples, 0);
  return buffer;
}

/** A mono 16-bit WAV file. */
export function wavOf(samples, sampleRate) {
  const view = new DataView(new ArrayBuffer(44 + samples.length * 2));
  const text = (at, word) => new Uint8Array(view.buffer).set(new TextEncoder().encode(word), at);
  text(0, 'RIFF');
  text(8, 'WAVEfmt ');
  text(36, 'data');
  const words = { 4: view.byteLength - 8, 16: 16, 20: 0x10001, 24: sampleRate, 28: sampleRate * 2, 32: 0x100002 };
  for (const [at, word] of Object.entries({ ...words, 40: samples.length * 2 })) view.setUint32(+at, word, true);
  for (let i = 0; i < samples.length; i++) view.setInt16(44 + i * 2, samples[i] * 32767, true);
  return view.buffer;
}

export function clickWav(options) {
  return wavOf(clickSamples({ sampleRate: 44100, ...options }), options.sampleRate ?? 44100);
}
