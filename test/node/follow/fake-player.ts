import { pageTime } from '../../support/page-time.js';
import { seeded } from '../../support/random.js';

/**
 * A player in another frame. It plays smoothly, but tells its position only about every `step` ms, and answers and obeys
 * `delay` ms late. With `floors`, it also rounds that down to a whole step. Call `tick` each millisecond.
 */
export function fakePlayer({ seed = 1, step = 250, delay = 0, floors = false, duration = 600_000 }) {
  const random = seeded(seed * 7919);
  const timers = [];
  const later = (ms, run) => timers.push({ due: pageTime.now + ms, run });
  const truth = { position: 0, playing: false, stalled: false, rate: 1 };
  let [told, nextNews] = [0, 0];
  const read = () => (floors ? Math.floor(truth.position / step) * step : told);
  const obey = (change) => later(delay, () => Object.assign(truth, change));
  return {
    truth,
    tick() {
      if (truth.playing && !truth.stalled) truth.position = Math.min(duration, truth.position + truth.rate);
      if (truth.position === duration) truth.playing = false;
      for (const timer of timers.filter(({ due }) => due <= pageTime.now))
        timers.splice(timers.indexOf(timer), 1)[0].run();
      if (pageTime.now < nextNews) return;
      told = truth.position;
      nextNews = pageTime.now + step * (0.5 + random());
    },
    player: {
      position: () =>
        delay
          ? new Promise((resolve) =>
              later((random() * delay) / 2, () => {
                const position = read();
                later((random() * delay) / 2, () => resolve(position));
              }),
            )
          : read(),
      playing: () => truth.playing,
      rate: () => truth.rate,
      duration: () => duration,
      play: () => obey({ playing: true }),
      pause: () => obey({ playing: false }),
      seek: (position) => obey({ position }),
    },
  };
}
