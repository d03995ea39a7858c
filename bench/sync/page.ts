import { AudioSync } from 'beatlock';
import { clickWav } from '../../test/support/signals.js';
import { simulate } from '../../test/support/simulation.js';
import { compare, measure, percentile, seeded, sleep } from '../measure.js';
import { INTERVAL, players } from './players.js';

const MOVES = [
  async (player, random) => {
    player.pause();
    await sleep(50 + 300 * random());
    player.play();
  },
  (player, random) => player.seek(20_000 * random()),
  (player, random) => player.rate(0.5 + random()),
];

const scenarios = {
  // Half an interval more, so as not to stop on a click.
  steady: (_player, ms) => sleep(ms + INTERVAL / 2),
  async transport(player, ms) {
    const random = seeded(1);
    for (let move = 0, end = performance.now() + ms; performance.now() < end; move++) {
      await sleep(400 + 500 * random());
      await MOVES[move % MOVES.length](player, random);
    }
  },
  async loop(player) {
    player.loop(500, 750);
    await sleep(600 + 200 * 250);
  },
  async busy(_player, ms) {
    for (const end = performance.now() + ms; performance.now() < end; ) {
      await new Promise(requestAnimationFrame);
      for (const until = performance.now() + 8; performance.now() < until; );
    }
  },
};

/** An element that sounds by itself cannot be tapped, so each call is held against the element's own `currentTime`. */
async function element(ms) {
  const audio = new Audio(URL.createObjectURL(new Blob([clickWav({ ms: ms + 5000, every: INTERVAL })])));
  const [due, read] = [[], []];
  const onBeat = (_sound, _now, _start, _settings, { position }) => {
    due.push(position);
    read.push(audio.currentTime * 1000);
  };
  const sync = new AudioSync(audio, { interval: INTERVAL, onBeat }, true);
  await sleep(ms);
  sync.dispose();
  return compare(due, read);
}

/** Microseconds of scheduling for each tick of the first 100 keyed cues, among each of `counts`, on a simulated clock. */
async function cost(counts) {
  const length = 16 * INTERVAL;
  const times = counts.map(() => []);
  for (let round = 0; round < 25; round++) {
    for (const [i, count] of counts.entries()) {
      const cues = Array.from({ length: count }, (_, n) => ({ at: n * length, interval: '1/16', duration: length }));
      const sim = simulate({ cues });
      sim.change({ playing: true });
      const start = performance.now();
      await sim.runTo(length / 10);
      times[i].push((1000 * (performance.now() - start)) / sim.heard.length);
    }
  }
  return times.map((each) => percentile(each, 0.5));
}

window.run = async (name, scenario, ms) => {
  if (name === 'element') return element(ms);
  if (name === 'cost') return cost(scenario);
  const player = await players[name](ms + 40_000);
  return measure(player.output, async (onBeat) => {
    player.onBeat = onBeat;
    player.play();
    await scenarios[scenario](player, ms);
    player.pause();
  });
};

/** Gets a run ready to start at a click, for a listener outside the browser. Times are on the `Date.now()` scale. */
window.prepare = async (name, scenario, ms) => {
  const player = await players[name](ms + 40_000);
  const calls = [];
  player.onBeat = () => calls.push(performance.timeOrigin + performance.now());
  window.played = new Promise((resolve) => addEventListener('click', resolve)).then(async () => {
    await player.output.context.resume();
    await sleep(1000);
    player.play();
    await scenarios[scenario](player, ms);
    player.pause();
    await sleep(1000);
  });
  // The browser does not know its latency, so that is taken from the first ticks, and the rest are held against it.
  window.against = (clicks) => {
    const first = percentile(
      calls.slice(0, 3).map((call, i) => clicks[i] - call),
      0.5,
    );
    const less = (lead) =>
      compare(
        clicks.map((click) => click - lead),
        calls,
      );
    const lead = first - less(first).bias;
    return { lead, ...less(lead) };
  };
};
