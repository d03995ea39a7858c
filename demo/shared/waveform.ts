import type { Analysis, BeatGrid } from 'beatlock';
import WaveSurfer from 'wavesurfer.js';
import { create, reducedMotion } from './page.js';

const PIXELS_PER_SECOND = 110;
/** How far down the waveform each drum's dots are, in percent. */
const DRUM_ROWS = { hat: 70, snare: 81, kick: 92 };

/** Sections that share a label share a colour. Steps of the golden angle keep any few far apart. */
export const colourOf = (label: string): string => `hsl(${Number.parseInt(label, 36) * 137.5}deg 70% 62%)`;

/** A scrolling waveform with the beat grid drawn over it. It only draws: the sound is played elsewhere. */
export class Waveform {
  readonly #container: HTMLElement;
  readonly #surfer: WaveSurfer;
  readonly #lines = create('div');
  readonly #details = create('div');
  readonly #cursor = create('div');
  #duration = 0;

  constructor(container: HTMLElement, onSeek: (position: number) => void, height = 120) {
    this.#container = container;
    const color = '#66739b';
    this.#surfer = WaveSurfer.create({
      container,
      height,
      waveColor: color,
      progressColor: color,
      cursorWidth: 0,
      minPxPerSec: PIXELS_PER_SECOND,
      hideScrollbar: true,
      autoScroll: false,
      normalize: true,
    });
    this.#surfer.on('click', (fraction) => this.#duration && onSeek(fraction * this.#duration));
    // These live in wavesurfer's shadow tree, out of reach of the page's style sheet.
    this.#lines.style.cssText = 'position:absolute;inset:0;z-index:3;pointer-events:none;font-size:11px';
    this.#details.style.cssText = this.#lines.style.cssText;
    this.#cursor.style.cssText = 'position:absolute;top:0;bottom:0;width:2px;z-index:4;background:var(--text)';
    this.#surfer.getWrapper().append(this.#details, this.#lines, this.#cursor);
  }

  /** Draws a song, or nothing. */
  async show(buffer: AudioBuffer | null): Promise<void> {
    this.#duration = (buffer?.duration ?? 0) * 1000;
    this.showGrid(null);
    if (buffer) await this.#surfer.load('', [buffer.getChannelData(0)], buffer.duration);
    else this.#surfer.empty();
  }

  showGrid(grid: BeatGrid | null): void {
    const lines = document.createDocumentFragment();
    for (let beat = Math.ceil(grid?.beatAt(0) ?? 0); grid && grid.positionOf(beat) < this.#duration; beat++) {
      const { position, bar, beatInBar } = grid.at(grid.positionOf(beat));
      const line = create('div', {}, beatInBar === 1 ? String(bar) : '');
      const color = beatInBar === 1 ? 'var(--accent)' : 'color-mix(in srgb, var(--cool) 55%, transparent)';
      line.style.cssText = `position:absolute;top:0;bottom:0;left:${(100 * position) / this.#duration}%;padding-left:4px;border-left:1px solid;color:${color}`;
      lines.append(line);
    }
    this.#lines.replaceChildren(lines);
  }

  /** Tints each section, and puts a dot on each drum hit, as large as the hit is strong. */
  showDetails(analysis: Analysis | null): void {
    const marks = document.createDocumentFragment();
    const percent = (ms: number): number => (100 * ms) / this.#duration;
    for (const { start, end, label, peak } of analysis?.sections ?? []) {
      const [mark, colour] = [create('div', {}, peak ? `${label} ★` : label), colourOf(label)];
      mark.style.cssText = `position:absolute;top:0;bottom:0;left:${percent(start)}%;width:${percent(end - start)}%;box-sizing:border-box;padding:16px 4px;font-weight:700;border-top:2px solid ${colour};background:color-mix(in srgb, ${colour} ${peak ? 22 : 10}%, transparent)`;
      marks.append(mark);
    }
    for (const { position, drum, strength } of analysis?.hits ?? []) {
      const mark = create('div', { className: drum });
      mark.style.cssText = `position:absolute;top:${DRUM_ROWS[drum]}%;left:${percent(position)}%;padding:${2 + 2.5 * strength}px;translate:-50% -50%;border-radius:50%;background:var(--${drum}-colour)`;
      marks.append(mark);
    }
    this.#details.replaceChildren(marks);
  }

  /** Moves the cursor, and keeps it in view. With reduced motion the view turns by pages instead of gliding. */
  follow(position: number): void {
    const view = this.#container.clientWidth;
    const x = this.#duration ? (position / this.#duration) * this.#surfer.getWrapper().clientWidth : 0;
    this.#cursor.style.transform = `translateX(${x}px)`;
    this.#cursor.hidden = !this.#duration;
    this.#surfer.setScroll(reducedMotion.matches ? x - (x % view) : x - view / 3);
  }
}
