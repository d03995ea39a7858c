import { AudioSync, configure } from 'beatlock';
import { ManualClock } from 'beatlock/offline';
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

/** A player whose position is renewed every 125 to 375 ms. Calls after the first 2 s are held against its true position. */
async function coarse(ms) {
  const [random, start] = [seeded(1), performance.now()];
  const [due, read] = [[], []];
  let told = 0;
  const onBeat = (_sound, _now, _start, _settings, { position }) => {
    if (position >= 2000) read.push(performance.now() - start);
  };
  const sync = new AudioSync({ position: () => told, playing: () => true }, { interval: INTERVAL, onBeat });
  for (; told < ms; told = performance.now() - start) await sleep(125 + 250 * random());
  sync.dispose();
  for (let position = 2000; position < read.at(-1) + INTERVAL / 2; position += INTERVAL) due.push(position);
  return compare(due, read);
}

/** Microseconds for each of the first 100 scheduled items, among 100 and among 100,000, and the ms that an hour takes. */
async function manual() {
  const clock = new ManualClock();
  configure({ clock });
  async function timeOf(ms, prepare) {
    const sync = new AudioSync(null, { tempo: 120 }, true);
    prepare(sync);
    await clock.advance(0);
    const start = performance.now();
    for (let pass = 0; pass < (ms > 10_000 ? 1 : 20); pass++) {
      sync.seek(0);
      await clock.advance(ms);
    }
    sync.dispose();
    return performance.now() - start;
  }
  const times = [[], []];
  for (let round = 0; round < 7; round++) {
    for (const [i, length] of [100, 100_000].entries()) {
      const items = Array.from({ length }, (_, n) => ({ at: n * 50 }));
      times[i].push((await timeOf(4950, (sync) => sync.schedule(items, () => {}))) / 2);
    }
  }
  return [...times.map((each) => percentile(each, 0.5)), await timeOf(3_600_000, (sync) => sync.on('beat', () => {}))];
}

window.run = async (name, scenario, ms) => {
  if (name === 'coarse') return coarse(ms);
  if (name === 'manual') return manual();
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
      calls.slice(0, 9).map((call, i) => clicks[i] - call),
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
