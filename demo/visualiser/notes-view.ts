import type { Band, Bounds } from 'beatlock/bands';
import { BAND_COLOURS, type BandPatch } from './patch.js';

/** The notes that are drawn: 16 Hz to 21 kHz. */
const FIRST = 12;
const COUNT = 125;
const TOP_LEVEL = 128;
/** In CSS pixels, for the names of the octaves. */
const FOOT = 18;

const within = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));

/** Draws the notes and the windows of the bands, and lets a pointer draw a window. */
export class NotesView {
  readonly #canvas: HTMLCanvasElement;
  readonly #pen: CanvasRenderingContext2D;
  #width = 1;
  #height = 1;

  constructor(canvas: HTMLCanvasElement, onWindow: (bounds: Bounds) => void) {
    this.#canvas = canvas;
    this.#pen = canvas.getContext('2d') as CanvasRenderingContext2D;
    new ResizeObserver(() => {
      [this.#width, this.#height] = [canvas.clientWidth, canvas.clientHeight - FOOT];
      canvas.width = canvas.clientWidth * devicePixelRatio;
      canvas.height = canvas.clientHeight * devicePixelRatio;
      this.#pen.scale(devicePixelRatio, devicePixelRatio);
    }).observe(canvas);

    canvas.onpointerdown = (down) => {
      const start = this.#placeOf(down);
      canvas.setPointerCapture(down.pointerId);
      canvas.onpointermove = (move) => {
        const end = this.#placeOf(move);
        const [from, to] = [start.note, end.note].sort((a, b) => a - b);
        const [low, high] = [start.level, end.level].sort((a, b) => a - b);
        if (high - low > 3) onWindow({ from, to, low, high });
      };
    };
    canvas.onlostpointercapture = () => {
      canvas.onpointermove = null;
    };
  }

  draw(notes: Float32Array, patch: BandPatch[], bands: Band[], chosen: number): void {
    const pen = this.#pen;
    const step = this.#width / COUNT;
    const x = (note: number): number => (note - FIRST) * step;
    const y = (level: number): number => this.#height * (1 - level / TOP_LEVEL);
    const box = ({ from, to, low, high }: Bounds) => [x(from), y(high), x(to + 1) - x(from), y(low) - y(high)] as const;
    pen.clearRect(0, 0, this.#canvas.width, this.#canvas.height);
    pen.font = '11px system-ui, sans-serif';
    for (let note = FIRST; note < FIRST + COUNT; note++) {
      const owner = bands.findIndex(
        ({ bounds }) => note >= bounds.from && note <= bounds.to && notes[note] > bounds.low,
      );
      pen.fillStyle = BAND_COLOURS[owner] ?? '#414a63';
      pen.fillRect(x(note), y(notes[note]) - 1, step * 0.75, y(0) - y(notes[note]) + 1);
      pen.fillStyle = '#9ba3b9';
      if (note % 12 === 0 && note < 132) pen.fillText(`C${note / 12 - 1}`, x(note) + 2, y(0) + FOOT - 5);
    }
    for (const [i, colour] of BAND_COLOURS.entries()) {
      // The outline is the band's limits, and the tint is the window as adapted.
      pen.fillStyle = `${colour}26`;
      pen.fillRect(...box(bands[i].bounds));
      pen.strokeStyle = i === chosen ? colour : `${colour}80`;
      pen.lineWidth = i === chosen ? 2 : 1;
      pen.strokeRect(...box(patch[i]));
    }
  }

  #placeOf({ offsetX, offsetY }: PointerEvent): { note: number; level: number } {
    return {
      note: FIRST + within(Math.floor((offsetX / this.#width) * COUNT), 0, COUNT - 1),
      level: within(Math.round(TOP_LEVEL * (1 - offsetY / this.#height)), 0, TOP_LEVEL),
    };
  }
}
