import type { AudioSync } from 'beatlock';
import { create, everyFrame, find } from '../shared/page.js';

/** Keeps the arm and the lights in phase with what is heard. The motion itself is in metronome.css. */
export function addMetronome(sync: AudioSync): void {
  const [metronome, lights, place] = [find('#metronome'), find('.lights'), find('#place')];
  everyFrame(() => {
    const { grid } = sync;
    const { beat, phase, bar, beatInBar } = sync.now();
    const count = Math.max(beatInBar, Number.parseInt(grid?.signature ?? '4', 10));
    if (lights.children.length !== count)
      lights.replaceChildren(...Array.from({ length: count }, () => create('span')));
    for (const [i, light] of [...lights.children].entries())
      light.classList.toggle('lit', !sync.stopped && i + 1 === beatInBar);
    metronome.style.setProperty('--beat', String(grid && !sync.stopped ? beat : 0.5));
    metronome.style.setProperty('--beat-phase', String(phase));
    if (sync.state !== 'empty')
      place.textContent = grid ? `Bar ${bar} · beat ${beatInBar} · ${grid.signature}` : 'No grid yet';
  });
}
