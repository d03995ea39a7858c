import { AudioSync } from 'beatlock';
import { Spectrum } from 'beatlock/bands';
import { listen } from 'beatlock/live';
import { expect, onTestFinished, test, vi } from 'vitest';
import { urlOf } from '../../support/browser.js';
import { wavOf } from '../../support/signals.js';
import { newContext, newElement, watchSpeakers } from '../live/support.js';

const hzOf = (note) => 440 * 2 ** ((note - 69) / 12);
const loudest = (notes) => (Math.max(...notes) ? notes.indexOf(Math.max(...notes)) : null);
const toneWav = (note) =>
  wavOf(
    Float32Array.from({ length: 88_200 }, (_, i) => 0.3 * Math.sin((2 * Math.PI * hzOf(note) * i) / 22_050)),
    22_050,
  );

async function open(source, options?) {
  const spectrum = new Spectrum(options);
  onTestFinished(() => spectrum.dispose());
  await spectrum.listen(source);
  const read = () => {
    spectrum.update();
    return [...spectrum.notes];
  };
  return { spectrum, read, note: () => loudest(read()) };
}

function tones(context, notes, gain = 0.1) {
  const mix = new GainNode(context, { gain });
  for (const note of notes) {
    const tone = new OscillatorNode(context, { frequency: hzOf(note) });
    tone.connect(mix);
    tone.start();
  }
  return mix;
}

/**
 * Passes for a running context whose output is `outputLatency` s late, but renders only when told to, and takes the
 * page's clock along. What a spectrum reads at each moment then owes nothing to the machine's speed.
 */
function steppedContext({ sampleRate = 48_000, outputLatency = 0 } = {}) {
  const context = new OfflineAudioContext(1, 4 * sampleRate, sampleRate);
  const disguise = { state: 'running', baseLatency: 0, outputLatency, close() {} };
  for (const [name, value] of Object.entries(disguise)) Object.defineProperty(context, name, { value });
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => context.currentTime * 1000);
  onTestFinished(() => clock.mockRestore());
  const renderTo = (seconds) => {
    const reached = context.suspend(seconds);
    if (context.currentTime) context.resume();
    else context.startRendering();
    return reached;
  };
  return { context, renderTo };
}

test.each([44_100, 48_000])(
  'at %d Hz a tone lights its own note at its level, from the lowest of a piano up',
  async (sampleRate) => {
    const { context, renderTo } = steppedContext({ sampleRate });
    const notes = [21, 22, 23, 24, 28, 29, 33, 34, 40, 47, 60, 69, 72, 73, 74, 96, 120, 131];
    const spectra = await Promise.all(notes.map((note) => open(tones(context, [note]))));
    await renderTo(0.8);
    for (const [i, note] of notes.entries()) {
      const levels = spectra[i].read();
      // -20 dB on a scale of 90. The lowest notes ripple by 2 dB, since the window holds little more than one cycle.
      expect(Math.abs(levels[note] - (127 * 70) / 90), `note ${note}`).toBeLessThan(note < 28 ? 4 : 1);
      expect(levels[note] - Math.max(...levels.toSpliced(note, 1)), `note ${note}`).toBeGreaterThan(35);
    }
  },
);

test('bass notes that sound together are told apart', async () => {
  const { context, renderTo } = steppedContext();
  const { read } = await open(tones(context, [33, 37, 40]));
  // Close tones beat, so each is judged at its loudest.
  const peaks = new Array(160).fill(0);
  for (let i = 0; i < 20; i++)
    for (const [note, level] of (await renderTo(0.8 + i / 100).then(read)).entries())
      peaks[note] = Math.max(peaks[note], level);
  expect(peaks.flatMap((level, note) => (level > 70 ? note : []))).toEqual([33, 37, 40]);
});

test.each([36, 84])('note %d is lit while it is heard, through an output that is 400 ms late', async (note) => {
  const { context, renderTo } = steppedContext({ outputLatency: 0.4 });
  const tone = new OscillatorNode(context, { frequency: hzOf(note) });
  const { read } = await open(tone);
  tone.start(0.3);
  tone.stop(0.8);
  const seen = { before: [], during: [], after: [] };
  for (let frame = 1; frame < 200; frame++) {
    const levels = await renderTo(frame / 120).then(read);
    const heard = context.currentTime - 0.3 - 0.4;
    // The window reaches 21 ms each way.
    if (heard < -0.025) seen.before.push(Math.max(...levels));
    else if (heard > 0.025 && heard < 0.475) seen.during.push(levels[note]);
    else if (heard > 0.525) seen.after.push(Math.max(...levels));
  }
  expect(Object.values(seen).every(({ length }) => length)).toBe(true);
  expect(Math.max(...seen.before, ...seen.after)).toBe(0);
  expect(Math.min(...seen.during)).toBeGreaterThan(110);
});

test('a suspended context reads as silence, and smoothing holds a note back', async () => {
  const context = newContext();
  const { spectrum, note } = await open(tones(context, [69]));
  await expect.poll(note).toBe(69);
  spectrum.update(0);
  const level = spectrum.notes[69];
  await context.suspend();
  spectrum.smoothing = 0.5;
  spectrum.update(50);
  expect(spectrum.notes[69]).toBeCloseTo(level / 8, 3);
});

test('an AudioSync is followed from a file to an element, and through a rewiring of its output', async () => {
  const sync = new AudioSync(toneWav(57), { howl: { loop: true } }, true);
  onTestFinished(() => sync.dispose());
  const { note } = await open(sync);
  await expect.poll(note).toBe(57);
  sync.pause();
  await expect.poll(note).toBe(null);
  sync.output.disconnect();
  sync.output.connect(sync.context.destination);
  sync.play();
  await expect.poll(note).toBe(57);
  await sync.init(newElement(urlOf(toneWav(64))), {}, true);
  await expect.poll(note).toBe(64);
});

test('an element is shared with a live listener, and is muted only while a spectrum asks', async () => {
  const level = watchSpeakers();
  const element = newElement(urlOf(toneWav(45)));
  await element.play();
  const live = await listen(element);
  const { spectrum, note } = await open(element, { mute: true });
  live.dispose();
  await expect.poll(note).toBe(45);
  await expect.poll(level).toBe(0);
  spectrum.dispose();
  await expect.poll(level).toBeGreaterThan(0.2);
  await expect(spectrum.listen(element)).rejects.toThrow(/disposed/);
});

test('an element that plays a MediaStream is heard', async () => {
  const context = newContext();
  const element = new Audio();
  const { note } = await open(element);
  element.srcObject = tones(context, [62]).connect(new MediaStreamAudioDestinationNode(context)).stream;
  await expect.poll(note).toBe(62);
});

test('the latest listen() wins, and a failure rejects', async () => {
  const context = newContext();
  const { spectrum, note } = await open(tones(context, [50]));
  await Promise.all([spectrum.listen(urlOf(toneWav(60))), spectrum.listen(tones(context, [70]))]);
  await expect.poll(note).toBe(70);
  await expect(spectrum.listen(urlOf('not audio'))).rejects.toThrow(/not audio/);
  expect(note()).toBe(null);
  expect(() => new Spectrum(new Audio())).toThrow(/pass the source to spectrum.listen/);
});
