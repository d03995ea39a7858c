import { AudioSync } from 'beatlock';
import { outputClockOf } from '../../../src/clock/output-clock.js';
import { Openings } from '../../../src/progressive/openings.js';
import { compareWithSong } from '../../support/same-samples.js';
import { record } from '../../support/tap.js';

async function until(test) {
  while (!test()) await new Promise((resolve) => setTimeout(resolve, 10));
}

/** Plays in silence until the output latency is known. */
async function warmUp() {
  const sync = new AudioSync(null, { interval: 10 }, true);
  await until(() => outputClockOf(sync.context).settled);
  (await record(sync.output)).stop();
  sync.dispose();
  return true;
}

/** Plays a file that comes in three parts: the second while it plays, and the third only once it has run dry. */
async function playThrough(path) {
  const [ticks, events] = [[], []];
  const onBeat = (...args) => ticks.push(args[4]);
  const sync = new AudioSync(`/held/${path}`, { progressive: true, interval: 200, catchUp: true, onBeat });
  for (const name of ['play', 'waiting', 'end', 'error']) sync.on(name, () => events.push(name));
  await sync.ready;
  const early = { buffer: sync.buffer, duration: sync.duration };
  const recording = await record(sync.output);
  await recording.reach(sync.context.currentTime + 0.1);
  sync.play();
  await until(() => ticks.length);
  await fetch(`/more/${path}`);
  // Where decoding is slow, the second part is too little to be worth one, and it runs dry within the first.
  const patience = performance.now() + 6000;
  await until(() => sync.buffering && (sync.now().position > 3200 || performance.now() > patience));
  await fetch(`/more/${path}`);
  await until(() => sync.stopped);
  await recording.reach(ticks.at(-1).audioTime);
  recording.stop();

  const whole = await sync.context.decodeAudioData(await (await fetch(`/whole/${path}`)).arrayBuffer());
  const isExact = sync.buffer.length === whole.length && Math.abs(sync.duration - whole.duration * 1000) < 1e-6;
  sync.dispose();
  const positions = ticks.map(({ position }) => position);
  return { early, events, positions, isExact, ...compareWithSong(recording, ticks, whole) };
}

/** The error of a song whose connection is lost once it is heard. */
async function loseConnection(path) {
  const sync = new AudioSync(`/held/${path}`, { progressive: true }, true);
  sync.on('play', () => fetch(`/cut/${path}`));
  const { message } = await new Promise((resolve) => sync.on('error', resolve));
  return [message, sync.state];
}

/** For each opening of a file that trickles in, the largest difference from the whole decode up to its edge. */
async function openingErrors(path) {
  const context = new OfflineAudioContext(2, 1, 48_000);
  const bytes = new Uint8Array(await (await fetch(`/whole/${path}`)).arrayBuffer());
  const whole = (await context.decodeAudioData(bytes.slice().buffer)).getChannelData(0);
  const errors = [];
  for (const share of [0.6, 0.9]) {
    const { buffer, edge } = await new Promise((resolve) => {
      const piece = bytes.subarray(0, Math.floor(share * bytes.length));
      const openings = new Openings(context, resolve);
      openings.need = () => ({ position: (0.3 * whole.length) / 48, within: 0, rate: 1 });
      openings.add(piece.length, 0, piece);
    });
    const samples = buffer.getChannelData(0).subarray(0, Math.floor(edge * 48));
    errors.push(samples.reduce((worst, sample, i) => Math.max(worst, Math.abs(sample - whole[i])), 0));
  }
  return errors;
}

Object.assign(window, { warmUp, openingErrors, playThrough, loseConnection });
