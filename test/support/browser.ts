import { AudioSync } from 'beatlock';
import { Howler } from 'howler';
import { onTestFinished } from 'vitest';
import { bufferOf, clickSamples } from './signals.js';
import { record } from './tap.js';

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Howler's context, running. */
export async function runningContext() {
  const { context } = new AudioSync();
  await context.resume();
  return context;
}

/** Resolves with the first argument of the next such event. */
export function next(sync, event) {
  return new Promise((resolve) => {
    const cancel = sync.on(event, (value) => {
      cancel();
      resolve(value);
    });
  });
}

/** A sync that is disposed after the test, with a log of its events and of its main cue's ticks. */
export function watched(source, settings = {}, autoplay = false, Kind = AudioSync) {
  const [ticks, events, errors] = [[], [], []];
  const onBeat = (...args) => {
    ticks.push(args[4]);
    return settings.onBeat?.(...args);
  };
  const sync = new Kind(source, { catchUp: true, ...settings, onBeat }, autoplay);
  for (const name of ['ready', 'play', 'pause', 'stop', 'seek', 'loop', 'end', 'blocked', 'interrupted', 'error']) {
    sync.on(name, () => events.push(name));
  }
  sync.on('error', (error) => errors.push(error));
  onTestFinished(() => sync.dispose());
  return {
    sync,
    ticks,
    events,
    errors,
    positions: () => ticks.map(({ position }) => position),
    /** Resolves once this many more ticks have been heard. */
    async hear(count) {
      for (const goal = ticks.length + count; ticks.length < goal; ) await sleep(5);
    },
  };
}

export function clickBuffer(ms, every, sampleRate = new AudioSync().context.sampleRate) {
  return bufferOf(clickSamples({ ms, every, sampleRate }), sampleRate);
}

/** Audio in which each sample says where it is: `level(position)`. */
export function signal(ms, level, sampleRate = new AudioSync().context.sampleRate) {
  const samples = Float32Array.from({ length: (ms * sampleRate) / 1000 }, (_, i) => level((i * 1000) / sampleRate));
  return bufferOf(samples, sampleRate);
}

/** Records all that Howler sends to the speakers during this test. */
export async function recordOutput() {
  const context = await runningContext();
  const recording = await record(Howler.masterGain);
  onTestFinished(recording.stop);
  await recording.reach(context.currentTime);
  return recording;
}

export function urlOf(bytes) {
  const url = URL.createObjectURL(new Blob([bytes]));
  onTestFinished(() => URL.revokeObjectURL(url));
  return url;
}
