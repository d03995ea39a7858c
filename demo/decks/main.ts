import { crossfade, Deck } from 'beatlock/deck';
import { addHeader, everyFrame, find } from '../shared/page.js';
import { deckPanel } from './deck-panel.js';

const [a, b] = [new Deck(), new Deck()];
const fader = find<HTMLInputElement>('#crossfader');
const fade = find<HTMLButtonElement>('#fade');
/** The audio time until which an automatic fade moves the fader. */
let fadingUntil = 0;

function applyFader(): void {
  const angle = (fader.valueAsNumber * Math.PI) / 2;
  const { currentTime } = a.context;
  fadingUntil = 0;
  a.output.gain.cancelScheduledValues(0).setTargetAtTime(Math.cos(angle), currentTime, 0.01);
  b.output.gain.cancelScheduledValues(0).setTargetAtTime(Math.sin(angle), currentTime, 0.01);
}

addHeader();
deckPanel(find('#decks'), { name: 'A', deck: a, other: b, tempo: 122.5, transpose: 0 });
deckPanel(find('#decks'), { name: 'B', deck: b, other: a, tempo: 108, transpose: 5 });
for (const deck of [a, b]) deck.on('ready', applyFader);
fader.oninput = applyFader;
fade.onclick = () => {
  const fromA = a.state === 'playing' && (b.state !== 'playing' || fader.valueAsNumber <= 0.5);
  const [from, to] = fromA ? [a, b] : [b, a];
  fadingUntil = crossfade(from, to, { duration: '8/4' }).end + 0.1;
};

everyFrame(() => {
  const decks = [a, b];
  fade.disabled = !decks.every((deck) => deck.silence && deck.grid) || !decks.some((deck) => deck.state === 'playing');
  if (fadingUntil && a.context.currentTime < fadingUntil) {
    fader.valueAsNumber = Math.atan2(b.output.gain.value, a.output.gain.value) / (Math.PI / 2);
  }
});
