import { AudioSync } from 'beatlock';
import { Deck } from 'beatlock/deck';
import { Sounds } from 'beatlock/game';
import { listen } from 'beatlock/live';
import { followWithTone } from 'beatlock/tone';
import { jobs } from '../../package/consumer/jobs.js';
import { bufferOf, clickSamples } from '../../support/signals.js';
import { tapClicks } from '../../support/tap.js';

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
    for (const goal = times.length + 3; times.length < goal; ) await new Promise((resolve) => setTimeout(resolve, 10));
    settled.push(...times.slice(-2));
  }
  sync.dispose();
  return settled.map((time) => 1000 * Math.min(...clicks.times.map((click) => Math.abs(click - time))));
}

/** Plays in silence until the output latency is known. */
async function learnLatency() {
  const sync = new AudioSync(null, { interval: 10 }, true);
  while (!sync.course?.clock.settled) await new Promise((resolve) => setTimeout(resolve, 10));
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
  while (context.currentTime < audioTime + 0.2) await new Promise((resolve) => setTimeout(resolve, 10));
  const spared = hum.state;
  sounds.play('hum');
  await hum.done;
  sounds.dispose();
  return [spared, hum.state];
}

Object.assign(window, {
  distances,
  learnLatency,
  toneRefusal,
  givingWay,
  run: (name) => jobs[name]({ AudioSync, Deck, listen }),
});
