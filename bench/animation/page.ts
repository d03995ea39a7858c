import { AudioSync, animate, BeatGrid, bindCss } from 'beatlock';
import { percentile, seeded, sleep } from '../measure.js';

const FADE = { opacity: [0, 1] };
const box = () => document.body.appendChild(Object.assign(document.createElement('div'), { textContent: 'beat' }));

/** Reads something after the scripts of the next frame, when it is as it will be painted. */
function painted(read) {
  return new Promise((resolve) => {
    const observer = new ResizeObserver(() => {
      observer.disconnect();
      resolve(read());
    });
    observer.observe(document.documentElement);
  });
}

/** How often the output clock has stepped by over 2 ms, as it does when a busy machine lets the device run dry. */
const clock = { steps: 0, afterSteps: 0, last: Number.NaN, steppedAt: -Infinity };

/** For each frame of `ms`, adds to each list how many real ms its phase is from that of the sync at the frame's time. */
async function watch(sync, phases, errors, ms) {
  for (const end = performance.now() + ms; performance.now() < end; ) {
    await new Promise((resolve) => setTimeout(resolve));
    await painted(() => {
      const origin = sync.timeView().audioTimeAt(0);
      if (Math.abs(origin - clock.last) > 0.002)
        Object.assign(clock, { steps: clock.steps + 1, steppedAt: performance.now() });
      clock.last = origin;
      const { phase, tempo } = sync.at(document.timeline.currentTime);
      for (const [name, read] of Object.entries(phases)) {
        const gap = read() - phase;
        const error = (Math.abs(gap - Math.round(gap)) * 60_000) / tempo / sync.rate;
        errors[name] ??= [];
        errors[name].push(error);
        if (name === 'animate' && error > 2 && performance.now() - clock.steppedAt < 300) clock.afterSteps++;
      }
    });
  }
}

/** Counts the timers and frames that are asked for during `ms`. */
async function countCalls(ms) {
  const { setTimeout, requestAnimationFrame } = window;
  const calls = { timers: 0, frames: 0 };
  const waited = sleep(ms);
  window.setTimeout = (...args) => ++calls.timers && setTimeout(...args);
  window.requestAnimationFrame = (...args) => ++calls.frames && requestAnimationFrame(...args);
  await waited;
  Object.assign(window, { setTimeout, requestAnimationFrame });
  return calls;
}

window.run = async (scenario, ms) => {
  const sync = new AudioSync(null, { tempo: 128, interval: '4/4' });
  await sync.context.resume();
  const [ours, bound, plain] = [box(), box(), box()];
  animate(sync, ours, FADE);
  sync.play();
  await sleep(1000);
  // The peer: a Web Animation of one beat that is lined up once, exactly, and then left to the browser.
  const peer = plain.animate(FADE, { duration: 60_000 / 128, iterations: Infinity });
  const now = performance.now();
  peer.startTime = now - sync.at(now).position;
  const calls = scenario === 'steady' ? await countCalls(ms) : undefined;

  bindCss(sync, bound);
  const phases = {
    animate: () => Number(getComputedStyle(ours).opacity),
    bindCss: () => Number(bound.style.getPropertyValue('--beat-phase')),
    plain: () => Number(getComputedStyle(plain).opacity),
  };
  const errors = {};
  const random = seeded(6);
  const moves = [
    () => sync.seek(random() * 60_000),
    () => sync.pause(),
    () => sync.play(),
    () => Object.assign(sync, { rate: 0.5 + random() * 1.5 }),
    () => sync.loop(sync.now().position, sync.now().position + 150 + random() * 200),
    () => sync.exitLoop(),
    () => {
      sync.grid = BeatGrid.fromBeats(Array.from({ length: 200 }, (_, beat) => 450 * beat + 80 * random()));
    },
  ];
  if (calls) await watch(sync, phases, errors, 5000);
  for (let i = 0; !calls && i < ms / 700; i++) {
    moves[i % moves.length]();
    await watch(sync, phases, errors, 700);
  }
  const summary = (list) => ({
    frames: list.length,
    p95: percentile(list, 0.95),
    worst: percentile(list, 1),
    over: list.filter((error) => error > 2).length,
  });
  return {
    calls,
    ...clock,
    errors: Object.entries(errors).map(([name, list]) => ({ name, ...summary(list) })),
  };
};
