import type { Deck } from 'beatlock/deck';
import { clockTime, create, find } from '../shared/page.js';

const HOT_CUES = ['1', '2', '3', '4'];
/** For stems that come with no colour of their own. */
const STEM_COLOURS = ['#009e73', '#e69f00', '#cc79a7', '#56b4e9'];

/** Fills a row with hot cues: a press sets an empty one, and jumps to one that is set. Returns what redraws them. */
export function addHotCues(row: HTMLElement, deck: Deck): () => void {
  const clear = find<HTMLButtonElement>('[name=clear]', row);
  const isClearing = (): boolean => clear.ariaPressed === 'true';
  clear.onclick = () => {
    clear.ariaPressed = String(!isClearing());
  };
  const pads = HOT_CUES.map((name) => {
    const press = (): void => {
      if (isClearing()) deck.setCuePoint(name, null);
      else if (name in deck.cuePoints) deck.jumpTo(name);
      else deck.setCuePoint(name);
      clear.ariaPressed = 'false';
    };
    return create('button', { type: 'button', ariaLabel: `Hot cue ${name}`, onclick: press }, name);
  });
  clear.before(...pads);

  return () => {
    for (const [i, name] of HOT_CUES.entries()) {
      const position = deck.cuePoints[name];
      const text = position === undefined ? name : clockTime(position);
      if (pads[i].textContent !== text) pads[i].textContent = text;
      pads[i].ariaPressed = String(position !== undefined);
    }
  };
}

/** Fills `pads` with a switch for each stem of the deck's song, which takes effect on the next beat. */
export function showStems(pads: HTMLElement, deck: Deck): void {
  const switches = Object.entries(deck.stems).map(([name, { color }], i) => {
    const pad = create('button', { type: 'button', ariaPressed: 'true' }, name);
    pad.style.setProperty('--stem', color ?? STEM_COLOURS[i % STEM_COLOURS.length]);
    pad.onclick = () => {
      const mute = !deck.stems[name].mute;
      deck.setStem(name, { mute, at: 'beat' });
      pad.ariaPressed = String(!mute);
    };
    return pad;
  });
  const hint = create('span', { className: 'muted' }, 'In the built-in song, and in .stem.mp4 files');
  pads.replaceChildren(...(switches.length ? switches : [hint]));
}
