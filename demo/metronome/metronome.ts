import { type AudioSync, animate, bindCss } from 'beatlock';
import { create, everyFrame, find, reducedMotion } from '../shared/page.js';

/** Half a cycle of a sine, which is how a pendulum moves. */
const PENDULUM = 'cubic-bezier(0.37, 0, 0.63, 1)';

/** Has the arm at one end of its swing on each beat. It stands upright while there is nothing to follow. */
function addArm(sync: AudioSync): void {
  let swing: Animation | undefined;
  const update = (): void => {
    const wanted = !!sync.grid && !sync.stopped && !reducedMotion.matches;
    if (wanted) {
      swing ??= animate(
        sync,
        find('.arm'),
        { rotate: ['-32deg', '32deg'] },
        { direction: 'alternate', easing: PENDULUM },
      );
      return;
    }
    swing?.cancel();
    swing = undefined;
  };
  for (const event of ['change', 'play', 'stop', 'end'] as const) sync.on(event, update);
  reducedMotion.addEventListener('change', update);
}

/** Keeps the arm and the lights in phase with what is heard. The lights' glow is in metronome.css. */
export function addMetronome(sync: AudioSync): void {
  const [lights, place] = [find('.lights'), find('#place')];
  addArm(sync);
  bindCss(sync, find('#metronome'));
  everyFrame(() => {
    const { grid } = sync;
    const { bar, beatInBar } = sync.now();
    const count = Math.max(beatInBar, Number.parseInt(grid?.signature ?? '4', 10));
    if (lights.children.length !== count)
      lights.replaceChildren(...Array.from({ length: count }, () => create('span')));
    for (const [i, light] of [...lights.children].entries())
      light.classList.toggle('lit', !sync.stopped && i + 1 === beatInBar);
    if (sync.state !== 'empty')
      place.textContent = grid ? `Bar ${bar} · beat ${beatInBar} · ${grid.signature}` : 'No grid yet';
  });
}
