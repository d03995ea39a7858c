import type { AudioSync } from 'beatlock';
import { clockTime, create, find } from '../shared/page.js';
import { colourOf } from '../shared/waveform.js';

/** Shows the whole song as a row of its sections, each a button that goes there. Returns the function that redraws it. */
export function addSections(sync: AudioSync): () => void {
  const row = find('#form');
  sync.on('section', (section) => {
    const heard = sync.analysis?.sections?.indexOf(section);
    for (const [i, button] of [...row.children].entries()) button.ariaCurrent = i === heard ? 'true' : null;
  });
  return () => {
    const buttons = (sync.analysis?.sections ?? []).map(({ start, end, label, energy, peak }) => {
      const title = `Section ${label}${peak ? ', a peak,' : ''} at ${clockTime(start)}`;
      const button = create('button', { type: 'button', title, ariaLabel: title }, peak ? `${label} ★` : label);
      button.style.cssText = `flex-grow:${end - start};--colour:${colourOf(label)};--level:${energy}`;
      button.onclick = () => sync.seek(start);
      return button;
    });
    row.replaceChildren(...buttons);
  };
}
