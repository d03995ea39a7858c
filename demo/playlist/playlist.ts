import type { AudioSync, Timing } from 'beatlock';
import { create, find } from '../shared/page.js';
import type { TimedLine } from './timed-text.js';

/** A song or a video in the list. */
export interface Item {
  readonly name: string;
  readonly src: File | AudioBuffer | HTMLVideoElement;
  readonly crossfade?: Timing;
  lines: readonly TimedLine[];
  /** Its tempo once that is known, or that it could not be played. */
  note?: string;
}

const SETTINGS = { tempo: 'auto' } as const;

/** The list on the page. The sync's queue always holds the items that come after the current one. */
export class Playlist {
  readonly items: Item[] = [];
  readonly #sync: AudioSync;
  readonly #onItem: (item: Item) => void;
  readonly #buttons = new Map<Item, HTMLButtonElement>();
  #isOver = true;

  /** `onItem` is called when an item becomes the current one. */
  constructor(sync: AudioSync, onItem: (item: Item) => void) {
    this.#sync = sync;
    this.#onItem = onItem;
    sync.on('song', () => this.#present());
    sync.on('ready', () => this.#draw());
    sync.on('play', () => {
      this.#isOver = false;
    });
    sync.on('end', () => {
      this.#isOver = true;
    });
  }

  get current(): Item | undefined {
    return this.items.find(({ src }) => src === this.#sync.src);
  }

  /** The item that will follow the current one. */
  get next(): Item | undefined {
    return this.items[this.items.indexOf(this.current as Item) + 1];
  }

  /** Puts items at the end. If nothing is left to play before them, they start. */
  add(items: Item[]): void {
    for (const item of items) {
      const button = create(
        'button',
        { type: 'button', onclick: () => this.playFrom(item) },
        item.name,
        create('small'),
      );
      this.#buttons.set(item, button);
      find('#songs').append(create('li', {}, button));
    }
    this.items.push(...items);
    if (items.length && (this.#isOver || this.#sync.state === 'failed')) this.playFrom(items[0]);
    else for (const item of items) this.#queue(item);
  }

  playFrom(item: Item): void {
    // A sync leaves an element as it is when it lets go of it.
    for (const { src } of this.items) if (src instanceof HTMLVideoElement) src.pause();
    const rest = this.items.slice(this.items.indexOf(item));
    for (const { src } of rest) if (src instanceof HTMLVideoElement) src.currentTime = 0;
    this.#isOver = false;
    this.#watch(item, this.#sync.init(item.src, SETTINGS, true));
    for (const later of rest.slice(1)) this.#queue(later);
    this.#present();
  }

  #queue(item: Item): void {
    this.#watch(item, this.#sync.queue(item.src, SETTINGS, { crossfade: item.crossfade }));
  }

  #watch(item: Item, loading: Promise<void>): void {
    loading.catch(({ name }: Error) => {
      if (name === 'AbortError') return;
      item.note = 'cannot play';
      this.#draw();
    });
  }

  #present(): void {
    const { current } = this;
    if (current) this.#onItem(current);
    this.#draw();
  }

  #draw(): void {
    const { current } = this;
    const tempo = this.#sync.analysis?.tempo;
    if (current && tempo) current.note = `${tempo.toFixed(1)} BPM`;
    for (const [item, button] of this.#buttons) {
      button.ariaCurrent = item === current ? 'true' : null;
      find('small', button).textContent = item.note ?? '';
    }
  }
}
