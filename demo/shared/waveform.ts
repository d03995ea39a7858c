import type { BeatGrid } from 'beatlock';
import WaveSurfer from 'wavesurfer.js';
import { create, reducedMotion } from './page.js';

const PIXELS_PER_SECOND = 110;

/** A scrolling waveform with the beat grid drawn over it. It only draws: the sound is played elsewhere. */
export class Waveform {
  readonly #container: HTMLElement;
  readonly #surfer: WaveSurfer;
  readonly #lines = create('div');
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
    this.#cursor.style.cssText = 'position:absolute;top:0;bottom:0;width:2px;z-index:4;background:var(--text)';
    this.#surfer.getWrapper().append(this.#lines, this.#cursor);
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

  /** Moves the cursor, and keeps it in view. With reduced motion the view turns by pages instead of gliding. */
  follow(position: number): void {
    const view = this.#container.clientWidth;
    const x = this.#duration ? (position / this.#duration) * this.#surfer.getWrapper().clientWidth : 0;
    this.#cursor.style.transform = `translateX(${x}px)`;
    this.#cursor.hidden = !this.#duration;
    this.#surfer.setScroll(reducedMotion.matches ? x - (x % view) : x - view / 3);
  }
}
