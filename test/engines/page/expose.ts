import { AudioSync, animate } from 'beatlock';
import { Deck } from 'beatlock/deck';
import { Sounds } from 'beatlock/game';
import { listen } from 'beatlock/live';
import { followWithTone } from 'beatlock/tone';
import { outputClockOf } from '../../../src/clock/output-clock.js';
import { jobs } from '../../package/consumer/jobs.js';
import { bufferOf, clickSamples } from '../../support/signals.js';
import { record, tapClicks } from '../../support/tap.js';

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

async function until(test) {
  while (!test()) await sleep(10);
}

/** Runs `act` in the next click, which the test makes once it sees `window.wantsClick`. */
function inGesture(act) {
  window.wantsClick = true;
  return new Promise((resolve) => addEventListener('click', () => resolve(act()), { once: true }));
}

/** Plays the song through a seek and a change of rate, and gives each tick's distance in ms from the nearest rendered click. */
async function distances(name) {
  const times = [];
  const onBeat = (...args) => times.push(args[4].audioTime);
  const sync = new { AudioSync, Deck }[name]('/song.wav', {
    tempo: 126.5,
    firstBeat: 100,
    interval: '1/4',
    catchUp: true,
    onBeat,
  });
  await sync.ready;
  const clicks = await tapClicks(sync.output, 0.3);
  const settled = [];
  for (const move of [() => sync.play(), () => sync.seek('bar 3'), () => sync.sound.rate(1.25)]) {
    move();
    for (const goal = times.length + 3; times.length < goal; ) await sleep(10);
    settled.push(...times.slice(-2));
  }
  sync.dispose();
  return settled.map((time) => 1000 * Math.min(...clicks.times.map((click) => Math.abs(click - time))));
}

/** Plays each stem of a stems file alone, and gives the pitch that is heard. */
async function soloStems() {
  const deck = new Deck('/song.stem.mp4', { tempo: 'auto', howl: { loop: true } }, true);
  await deck.ready;
  const recording = await record(deck.output);
  const stems = [];
  for (const [name, { color }] of Object.entries(deck.stems)) {
    for (const other of Object.keys(deck.stems)) deck.setStem(other, { mute: other !== name });
    const from = deck.context.currentTime + 0.4;
    await recording.reach(from + 0.2);
    const rises = recording.between(from, from + 0.2).filter((sample, i, all) => sample > 0 && all[i - 1] <= 0);
    stems.push({ name, color, hertz: rises.length / 0.2 });
  }
  const { tempo } = deck.grid;
  recording.stop();
  deck.dispose();
  return { tempo, stems };
}

/** Plays in silence until the output latency is known. */
async function learnLatency() {
  const sync = new AudioSync(null, { interval: 10 }, true);
  while (!outputClockOf(sync.context).settled) await sleep(10);
  sync.dispose();
  return true;
}

async function toneRefusal() {
  const sync = new AudioSync(null);
  const refusal = await followWithTone(sync).catch(({ message }) => message);
  sync.dispose();
  return refusal;
}

/** The states of a lone voice after a newcomer has been cancelled, and after another has started. */
async function givingWay() {
  const { context } = new AudioSync();
  const { sampleRate } = context;
  const src = bufferOf(clickSamples({ ms: 50, every: 100, sampleRate }), sampleRate);
  const sounds = new Sounds(null, { hum: { src, loop: true } }, { voices: 1 });
  await Promise.all([sounds.ready, context.resume()]);
  const [hum, audioTime] = [sounds.play('hum'), context.currentTime + 0.3];
  sounds.play('hum', { at: { audioTime, signal: new AbortController().signal } }).stop();
  while (context.currentTime < audioTime + 0.2) await sleep(10);
  const spared = hum.state;
  sounds.play('hum');
  await hum.done;
  sounds.dispose();
  return [spared, hum.state];
}

/** A sync of the MP3 with a tick every 100 ms, and their positions. */
function followed(kind) {
  const [positions, events] = [[], []];
  const source = kind === 'element' ? new Audio('/song.mp3') : '/song.mp3';
  const onBeat = (...args) => positions.push(args[4].position);
  const sync = new AudioSync(source, { stream: kind === 'stream', interval: 100, catchUp: true, onBeat });
  for (const name of ['play', 'pause', 'seek', 'blocked', 'error']) sync.on(name, () => events.push(name));
  return { sync, source, positions, events };
}

/** The first position of each unbroken run of ticks, through seeks forwards and back and a pause. */
async function seeks(kind) {
  const { sync, source, positions, events } = followed(kind);
  await sync.ready;
  await inGesture(() => sync.play());
  await until(() => positions.includes(800));
  sync.seek(20_000);
  await until(() => positions.includes(21_000));
  if (kind === 'element') source.currentTime = 5;
  else sync.seek(5000);
  await until(() => positions.includes(5500));
  sync.pause();
  await sleep(300);
  sync.play();
  await until(() => positions.includes(7000));
  sync.dispose();
  return { starts: positions.filter((position, i) => position !== positions[i - 1] + 100), events };
}

/** The events of a stream whose count-in outlasts the gesture that started it. */
async function longCountIn() {
  const { sync, positions, events } = followed('stream');
  await sync.ready;
  sync.seek(-6000);
  await inGesture(() => sync.play());
  await until(() => positions.includes(300) || events.includes('blocked'));
  sync.dispose();
  return { first: positions.slice(0, 4), events };
}

/** How far an animation is from the song's phase, in beats, as the median of 20 frames after a seek. */
async function animationError() {
  const sync = new AudioSync('/song.wav', { tempo: 60 }, true);
  const animation = animate(sync, document.body, { opacity: [1, 0.5] });
  await until(() => sync.now().position > 300);
  sync.seek(10_500);
  await until(() => sync.now().position > 10_600);
  const errors = [];
  while (errors.length < 20) {
    const time = await new Promise(requestAnimationFrame);
    errors.push(Math.abs(animation.effect.getComputedTiming().progress - sync.at(time).phase));
  }
  sync.dispose();
  return errors.sort((a, b) => a - b)[10];
}

/** The largest step between two samples of a slow tone, through seeks, a loop and a change of rate in it. */
async function largestStep() {
  const { context } = new AudioSync();
  const { sampleRate } = context;
  const tone = Float32Array.from(
    { length: 20 * sampleRate },
    (_, i) => 0.5 * Math.sin((i * 2 * Math.PI * 50) / sampleRate),
  );
  const sync = new AudioSync(bufferOf(tone, sampleRate), {}, true);
  const recording = await record(sync.output);
  await until(() => sync.now().position > 300);
  const from = context.currentTime;
  for (let i = 1; i <= 20; i++) {
    sync.seek(i * 37.3);
    await sleep(45);
  }
  sync.loop(1005.1, 1115.7, { times: 8 });
  await until(() => sync.now().position > 1100);
  await sleep(300);
  sync.rate = 1.1;
  await until(() => sync.now().position > 1400);
  const to = context.currentTime;
  await recording.reach(to);
  sync.dispose();
  const samples = recording.between(from, to);
  return samples.slice(1).reduce((most, sample, i) => Math.max(most, Math.abs(sample - samples[i])), 0);
}

Object.assign(window, {
  seeks,
  longCountIn,
  animationError,
  largestStep,
  distances,
  learnLatency,
  toneRefusal,
  givingWay,
  soloStems,
  run: (name) => jobs[name]({ AudioSync, Deck, listen }),
});
