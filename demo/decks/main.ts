import { type CrossfadeTimes, crossfade, Deck } from 'beatlock/deck';
import { addHeader, everyFrame, find } from '../shared/page.js';
import { deckPanel } from './deck-panel.js';

const [a, b] = [new Deck(), new Deck()];
const fader = find<HTMLInputElement>('#crossfader');
const fade = find<HTMLButtonElement>('#fade');
const offset = find('#offset');
/** The seconds for which the fader goes on following a fade that has ended, so that it gets right to its end. */
const OVERRUN = 0.1;
/** The last automatic fade, unless the fader has been taken over since. */
let fading: CrossfadeTimes | undefined;

const isFading = (): boolean => !!fading && a.context.currentTime < fading.end + OVERRUN;

/** Moves the fader with an automatic fade, and once more after its end, however late the next frame comes. */
function followFade(): void {
  if (!fading) return;
  if (!isFading()) fading = undefined;
  fader.valueAsNumber = Math.atan2(b.output.gain.value, a.output.gain.value) / (Math.PI / 2);
}

function applyFader(): void {
  const angle = (fader.valueAsNumber * Math.PI) / 2;
  const { currentTime } = a.context;
  fading = undefined;
  a.output.gain.cancelScheduledValues(0).setTargetAtTime(Math.cos(angle), currentTime, 0.01);
  b.output.gain.cancelScheduledValues(0).setTargetAtTime(Math.sin(angle), currentTime, 0.01);
}

function describeOffset(ms: number): string {
  return ms ? `B is ${Math.abs(ms)} ms ${ms > 0 ? 'ahead of' : 'behind'} A` : 'The beats are together';
}

addHeader();
deckPanel(find('#decks'), { name: 'A', deck: a, other: b, tempo: 122.5, transpose: 0 });
deckPanel(find('#decks'), { name: 'B', deck: b, other: a, tempo: 108, transpose: 5 });
// A deck that a crossfade has left silent opens for its next song. Here the fader decides that.
for (const deck of [a, b]) {
  deck.on('play', () => {
    followFade();
    if (!fading) applyFader();
  });
}
fader.oninput = applyFader;
fade.onclick = () => {
  const fromA = a.state === 'playing' && (b.state !== 'playing' || fader.valueAsNumber <= 0.5);
  const [from, to] = fromA ? [a, b] : [b, a];
  fading = crossfade(from, to, { duration: '8/4' });
};

everyFrame(() => {
  const decks = [a, b];
  fade.disabled = !decks.every((deck) => deck.silence && deck.grid) || !decks.some((deck) => deck.state === 'playing');
  followFade();
  const ms = decks.every((deck) => deck.state === 'playing') ? b.aheadOf(a) : null;
  offset.textContent = ms === null ? '\u00a0' : describeOffset(Math.round(ms));
});
