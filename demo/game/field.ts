import type { Judgement } from 'beatlock/game';
import { create, find, reducedMotion } from '../shared/page.js';
import type { LevelNote } from './chart.js';

/** Notes exist as elements from this long (song ms) before they are due, until this long after. */
const [AHEAD, BEHIND] = [3000, 600];

/** Draws one level. The scrolling itself is in game.css, from `--now`. */
export class Field {
  readonly #notes: readonly LevelNote[];
  readonly #track = find('#notes');
  readonly #shown = new Map<LevelNote, HTMLElement>();
  #next = 0;

  constructor(notes: readonly LevelNote[], rate: number) {
    this.#notes = notes;
    this.#track.replaceChildren();
    this.#track.style.setProperty('--rate', String(rate));
    for (const id of ['#combo', '#verdict']) find(id).textContent = '';
  }

  draw(position: number): void {
    this.#track.style.setProperty('--now', String(position));
    for (; this.#notes[this.#next]?.at < position + AHEAD; this.#next++) {
      const note = this.#notes[this.#next];
      const element = this.#track.appendChild(create('div', { className: `note lane-${note.lane}` }));
      for (const [name, value] of Object.entries(note)) element.style.setProperty(`--${name}`, String(value));
      this.#shown.set(note, element);
    }
    for (const [note, element] of this.#shown) {
      if (note.at + note.duration > position - BEHIND) continue;
      element.remove();
      this.#shown.delete(note);
    }
  }

  show({ note, part, rating, error, combo }: Judgement<LevelNote>): void {
    const element = note && this.#shown.get(note);
    if (element) element.dataset.state = rating === 'miss' ? 'missed' : part === 'head' ? 'held' : 'taken';
    const verdict = find('#verdict');
    const side = error && rating !== 'perfect' ? (error < 0 ? ' · early' : ' · late') : '';
    verdict.textContent = rating + side;
    verdict.className = rating;
    if (!reducedMotion.matches) verdict.animate({ scale: [1.25, 1] }, 120);
    find('#combo').textContent = combo > 1 ? String(combo) : '';
  }
}
