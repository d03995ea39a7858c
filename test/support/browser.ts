import { AudioSync } from 'beatlock';
import { Howl, Howler } from 'howler';
import { onTestFinished, vi } from 'vitest';
import { playbackContext } from '../../src/page/page-audio.js';
import { bufferOf, clickSamples, clickWav } from './signals.js';
import { record } from './tap.js';

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Howler's context, running. */
export async function runningContext() {
  const context = playbackContext();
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
  for (const name of [
    'ready',
    'play',
    'pause',
    'stop',
    'seek',
    'loop',
    'end',
    'blocked',
    'interrupted',
    'waiting',
    'error',
  ]) {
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

export function clickBuffer(ms, every, sampleRate = playbackContext().sampleRate) {
  return bufferOf(clickSamples({ ms, every, sampleRate }), sampleRate);
}

/** Audio in which each sample says where it is: `level(position)`. */
export function signal(ms, level, sampleRate = playbackContext().sampleRate) {
  const samples = new Float32Array((ms * sampleRate) / 1000);
  for (let i = 0; i < samples.length; i++) samples[i] = level((i * 1000) / sampleRate);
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

/** All that is rendered while `act` runs. */
export async function soundOf(act) {
  const [context, recording] = [await runningContext(), await recordOutput()];
  const from = context.currentTime;
  await act();
  const to = context.currentTime;
  await recording.reach(to);
  return recording.between(from, to);
}

export function urlOf(bytes) {
  const url = URL.createObjectURL(new Blob([bytes]));
  onTestFinished(() => URL.revokeObjectURL(url));
  return url;
}

/** Makes Howler's 30 s before it suspends the context 100 ms, for this test. */
export function hurryAutoSuspend() {
  const real = window.setTimeout;
  const isCountdown = (run, ms) => ms === 30_000 && String(run).includes('autoSuspend');
  const spy = vi
    .spyOn(window, 'setTimeout')
    .mockImplementation((run, ms, ...rest) => real(run, isCountdown(run, ms) ? 100 : ms, ...rest));
  onTestFinished(() => spy.mockRestore());
}

/** Plays one of the page's own Howls to its end, which is when Howler starts to count down. */
export async function endOtherHowl() {
  const howl = new Howl({ src: [urlOf(clickWav({ ms: 50, every: 50 }))], format: ['wav'] });
  howl.play();
  await new Promise((resolve) => howl.once('end', resolve));
  howl.unload();
}
