import { AudioSync } from 'beatlock';
import { Deck } from 'beatlock/deck';
import { listen } from 'beatlock/live';
import { jobs } from '../../package/consumer/jobs.js';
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

Object.assign(window, { distances, run: (name) => jobs[name]({ AudioSync, Deck, listen }) });
