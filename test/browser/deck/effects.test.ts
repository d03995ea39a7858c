import { Deck, Echo, Filter, PitchShifter } from 'beatlock/deck';
import { describe, expect, onTestFinished, test } from 'vitest';
import { clickBuffer, recordOutput, runningContext, signal, watched } from '../../support/browser.js';
import { centsOff, peakNear, roughness, sine } from '../../support/measure-sound.js';
import { pacedContext } from '../../support/paced-context.js';
import { bufferOf } from '../../support/signals.js';
import { record } from '../../support/tap.js';

const RATE = 48_000;

async function through(samples, options, change) {
  const context = new OfflineAudioContext(1, samples.length, RATE);
  const [source, filter] = [
    new AudioBufferSourceNode(context, { buffer: bufferOf(samples, RATE) }),
    new Filter(context, options),
  ];
  source.connect(filter.input);
  filter.output.connect(context.destination);
  source.start();
  if (change) {
    context.suspend(0.2).then(() => {
      filter.set(change);
      context.resume();
    });
  }
  return (await context.startRendering()).getChannelData(0);
}

describe('Filter', () => {
  const magnitude = (re, im) => Math.hypot(re, im);
  const A = 10 ** (9 / 40);
  const bandQ = (octaves) => 1 / (2 * Math.sinh((Math.LN2 / 2) * octaves * (Math.PI / 24 / Math.sin(Math.PI / 24))));
  const shelfDamping = (slope) => Math.sqrt(A * ((A + 1 / A) * (1 / slope - 1) + 2));
  const low = (slope) => (w) =>
    (A * magnitude(A - w * w, shelfDamping(slope) * w)) / magnitude(1 - A * w * w, shelfDamping(slope) * w);

  // The analogue prototypes, at a frequency w relative to the filter's.
  test.each([
    [{ type: 'lowpass', resonance: 4 }, (w) => 1 / magnitude(1 - w * w, w / 4)],
    [{ type: 'highpass' }, (w) => (w * w) / magnitude(1 - w * w, w * Math.SQRT2)],
    [{ type: 'bandpass', octaves: 2 }, (w) => w / bandQ(2) / magnitude(1 - w * w, w / bandQ(2))],
    [{ type: 'notch', octaves: 0.5 }, (w) => Math.abs(1 - w * w) / magnitude(1 - w * w, w / bandQ(0.5))],
    [
      { type: 'parametric', decibels: 9 },
      (w) => magnitude(1 - w * w, (w * A) / bandQ(1)) / magnitude(1 - w * w, w / A / bandQ(1)),
    ],
    [{ type: 'lowshelf', decibels: 9 }, low(1)],
    [{ type: 'lowshelf', decibels: 9, slope: 0.3 }, low(0.3)],
    [{ type: 'highshelf', decibels: 9 }, (w) => low(1)(1 / w)],
    [{ type: 'highshelf', decibels: 9, slope: 0.3 }, (w) => low(0.3)(1 / w)],
    [
      { type: 'custom', coefficients: [0.25, 0.25, 0, -0.5, 0] },
      (w) => 1 / magnitude(1, 3 * w * Math.tan(Math.PI / 48)),
    ],
    [{ type: 'notch', bypass: true }, () => 1],
  ])('%j has the response of its formula', async (options, formula) => {
    const response = await through(new Float32Array(8192).with(0, 1), options);
    for (const frequency of [100, 700, 1000, 1500, 8000]) {
      const part = (wave) =>
        response.reduce((sum, sample, i) => sum + sample * wave((2 * Math.PI * frequency * i) / RATE), 0);
      const warped = Math.tan((Math.PI * frequency) / RATE) / Math.tan((Math.PI * 1000) / RATE);
      expect(magnitude(part(Math.cos), part(Math.sin))).toBeCloseTo(formula(warped), 3);
    }
  });

  test.each([
    { frequency: 100 },
    { type: 'highpass' },
    { bypass: true },
    { type: 'custom', coefficients: [-1, 0, 0, 0, 0] },
  ])('changes to %j without a click', async (change) => {
    const [input, start] = [sine(310, 0.6, RATE), { frequency: 400, resonance: 2 }];
    const [changed, direct] = [await through(input, start, change), await through(input, { ...start, ...change })];
    expect(roughness(changed.subarray(1000))).toBeLessThan(0.02);
    expect(changed.at(-1)).toBeCloseTo(direct.at(-1), 3);
  });

  test('refuses what is out of range or unstable, and stays as it was', () => {
    const filter = new Filter(new OfflineAudioContext(1, 128, RATE));
    expect(() => filter.set({ frequency: 30_000 })).toThrow('frequency must be a number from 1 to 24000');
    expect(() => filter.set({ type: 'custom', coefficients: [1, 0, 0, 0, 1.5] })).toThrow('stable filter');
    expect(filter.settings).toMatchObject({ type: 'lowpass', frequency: 1000 });
  });
});

test('any node can be inserted and taken out, and stays through a new track', async () => {
  const recording = await recordOutput();
  const { sync: deck, hear } = watched(
    signal(30_000, () => 0.5),
    {},
    true,
    Deck,
  );
  const level = async () => {
    await hear(1);
    const time = deck.context.currentTime + 0.05;
    await recording.reach(time);
    return recording.at(time);
  };
  const removeHalf = deck.insert(new GainNode(deck.context, { gain: 0.5 }));
  deck.insert(new GainNode(deck.context, { gain: -1 }));
  expect(await level()).toBe(-0.25);
  removeHalf();
  removeHalf();
  deck.sound.volume(1);
  await deck.init(
    signal(30_000, () => 0.125),
    undefined,
    true,
  );
  expect(await level()).toBe(-0.125);
  expect(() => deck.insert({})).toThrow('An effect must be an AudioNode or { input, output }');
});

test('every repeat of an echo falls on its note length, at the rate of the deck', async () => {
  await pacedContext();
  const recording = await recordOutput();
  const {
    sync: deck,
    ticks,
    hear,
  } = watched(clickBuffer(20_000, 20_000), { tempo: 150, keepPitch: false }, false, Deck);
  deck.rate = 2;
  const echo = new Echo(deck, { time: '1/8', level: 0.5, feedback: 0.5 });
  onTestFinished(() => echo.dispose());
  deck.insert(echo);
  await deck.ready;
  deck.play();
  await hear(6);
  const { sampleRate } = deck.context;
  const samples = recording.between(ticks[0].audioTime, ticks[0].audioTime + 0.5);
  for (const repeat of [1, 2, 3, 4]) {
    const peak = peakNear(samples, repeat * 0.1 * sampleRate, 2000);
    expect([peak / sampleRate, samples[peak]]).toEqual([
      expect.closeTo(repeat * 0.1, 3),
      expect.closeTo(0.8 / 2 ** repeat, 2),
    ]);
  }
});

test('a PitchShifter shifts live sound, and follows a change', async () => {
  await pacedContext();
  const context = await runningContext();
  const [shifter, tone] = [
    new PitchShifter(context, { pitchShiftCents: 1200 }),
    new OscillatorNode(context, { frequency: 1000 }),
  ];
  onTestFinished(() => shifter.dispose());
  tone.connect(shifter.input);
  tone.start();
  await shifter.ready;
  const recording = await record(shifter.output);
  onTestFinished(recording.stop);
  for (const [cents, frequency] of [
    [1200, 2000],
    [-500, 749.15],
  ]) {
    shifter.pitchShiftCents = cents;
    const from = context.currentTime + 0.4;
    await recording.reach(from + 0.2);
    expect(Math.abs(centsOff(recording.between(from, from + 0.2), frequency, context.sampleRate))).toBeLessThan(5);
  }
  tone.stop();
});
