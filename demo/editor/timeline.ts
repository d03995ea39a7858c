import { create, find, reducedMotion } from '../shared/page.js';
import type { Rehearsal } from './rehearsal.js';

/** In CSS pixels, as in editor.css: the strip of bar numbers, and one cue's row. */
const [RULER, ROW] = [24, 40];
const MS_PER_PIXEL = 10;
/** Further cues play, but are not drawn. */
const MAX_ROWS = 40;

/** A row for each cue: its name, a lamp that its callback lights, and its ticks around the playhead. */
export class Timeline {
  readonly #canvas = find<HTMLCanvasElement>('#timeline canvas');
  readonly #list = find('#cues');
  readonly #colors = getComputedStyle(document.documentElement);
  #rehearsal: Rehearsal | undefined;
  #rowCount = 0;
  /** The song position at the left edge. */
  #left = 0;

  constructor(onSeek: (position: number) => void) {
    this.#canvas.onclick = ({ offsetX }) => onSeek(Math.max(0, this.#left + offsetX * MS_PER_PIXEL));
  }

  show(rehearsal: Rehearsal): void {
    const { names } = rehearsal.draft;
    this.#rehearsal = rehearsal;
    this.#rowCount = Math.min(names.length, MAX_ROWS);
    const items = names
      .slice(0, MAX_ROWS)
      .map((name) => create('li', {}, create('i'), create('span', { title: name }, name), create('small', {}, '0')));
    if (names.length > MAX_ROWS) items.push(create('li', {}, `and ${names.length - MAX_ROWS} more`));
    this.#list.replaceChildren(...items);
  }

  /** Shows that a cue's `onBeat` has run. */
  flash(row: number): void {
    if (row >= this.#rowCount) return;
    const [lamp, , count] = this.#list.children[row].children;
    count.textContent = String(Number(count.textContent) + 1);
    if (reducedMotion.matches) return;
    for (const running of lamp.getAnimations()) running.cancel();
    lamp.animate({ opacity: [1, 0.2], scale: [1.4, 1] }, 160);
  }

  draw(position: number, duration: number): void {
    const canvas = this.#canvas;
    const { clientWidth: width, clientHeight: height } = canvas;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const pen = canvas.getContext('2d') as CanvasRenderingContext2D;
    pen.scale(devicePixelRatio, devicePixelRatio);
    const view = width * MS_PER_PIXEL;
    // With reduced motion the view turns by pages instead of gliding.
    this.#left = reducedMotion.matches ? Math.floor(position / view) * view : Math.max(-100, position - view / 4);
    const right = Math.min(this.#left + view, duration);
    const xOf = (ms: number): number => (ms - this.#left) / MS_PER_PIXEL;
    const [line, muted, accent, cool, text] = ['line', 'muted', 'accent', 'cool', 'text'].map((name) =>
      this.#colors.getPropertyValue(`--${name}`),
    );

    const grid = this.#rehearsal?.grid;
    pen.font = '12px system-ui, sans-serif';
    for (let beat = Math.ceil(grid?.beatAt(this.#left) ?? 0); grid && grid.positionOf(beat) < right; beat++) {
      const { position: at, bar, beatInBar } = grid.at(grid.positionOf(beat));
      pen.fillStyle = beatInBar === 1 ? muted : line;
      pen.fillRect(xOf(at), beatInBar === 1 ? 6 : RULER, 1, height);
      if (beatInBar === 1) pen.fillText(String(bar), xOf(at) + 5, 17);
    }
    for (let row = 0; row < this.#rowCount; row++) {
      pen.fillStyle = row ? cool : accent;
      // A tick within three pixels of the last one that was drawn would share its mark, and is passed over.
      let freeFrom = this.#left;
      for (const at of this.#rehearsal?.ticksOf(row, this.#left, right) ?? []) {
        if (at < freeFrom || at >= right) continue;
        freeFrom = at + 3 * MS_PER_PIXEL;
        pen.globalAlpha = at < position ? 0.4 : 1;
        pen.fillRect(xOf(at) - 2, RULER + row * ROW + 9, 5, ROW - 18);
      }
    }
    pen.globalAlpha = 1;
    pen.fillStyle = text;
    pen.fillRect(xOf(position) - 0.5, 0, 2, height);
  }
}
