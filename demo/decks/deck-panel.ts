import type { Timing } from 'beatlock';
import type { Deck } from 'beatlock/deck';
import { everyFrame, find } from '../shared/page.js';
import { addSongPicker } from '../shared/song-picker.js';
import { Waveform } from '../shared/waveform.js';
import { addHotCues, showStems } from './pads.js';
import { addToneControls } from './tone-controls.js';
import { addWheel } from './wheel.js';

interface PanelOptions {
  name: string;
  deck: Deck;
  /** The deck that this one can sync to. */
  other: Deck;
  /** The tempo and key of its built-in song. */
  tempo: number;
  transpose: number;
}

/** The panel of one deck. */
export function deckPanel(parent: HTMLElement, { name, deck, other, tempo, transpose }: PanelOptions): void {
  const panel = find('section', find<HTMLTemplateElement>('#deck').content).cloneNode(true) as HTMLElement;
  const control = (key: string): HTMLInputElement => find<HTMLInputElement>(`[name=${key}]`, panel);
  const controls = find<HTMLFieldSetElement>('fieldset', panel);
  const loops = [...panel.querySelectorAll<HTMLButtonElement>('.loops button')];
  const stemPads = find('.stems', panel);
  parent.append(panel);
  panel.ariaLabel = find('h2', panel).textContent = `Deck ${name}`;

  const waveform = new Waveform(find('.wave', panel), (position) => deck.seek(position), 80);
  addSongPicker(find('.song', panel), {
    sync: deck,
    dropZone: panel,
    compose: async () => (await import('../shared/compose.js')).composeStems(tempo, transpose),
    async load(song) {
      // The new song is to be brought to the tempo of the one that is playing, and not the other way round.
      if (other.leader === deck) other.unfollow();
      stemPads.replaceChildren();
      await Promise.all([deck.init(song, { tempo: 'auto', quantum: 'beat' }), waveform.show(null)]);
      showStems(stemPads, deck);
      await waveform.show(deck.buffer);
      waveform.showGrid(deck.grid);
    },
  });
  const turnWheel = addWheel(find('.wheel', panel), deck);
  const drawHotCues = addHotCues(find('.hot-cues', panel), deck);
  addToneControls(panel, deck);
  showStems(stemPads, deck);

  control('play').onclick = () => (deck.state === 'playing' ? deck.pause() : deck.play());
  control('brake').onclick = () => deck.brake();
  control('sync').onclick = () => {
    if (deck.leader) return deck.unfollow();
    other.unfollow();
    deck.follow(other, { halfOrDouble: true });
  };
  control('rate').oninput = () => {
    deck.rate = control('rate').valueAsNumber;
  };
  const switches = ['keepPitch', 'reverse', 'slip'] as const;
  for (const key of switches) control(key).onclick = () => Object.assign(deck, { [key]: !deck[key] });
  let chosenLoop: HTMLButtonElement | undefined;
  for (const button of loops) {
    button.onclick = () => {
      if (deck.activeLoop && chosenLoop === button) deck.exitLoop();
      else deck.loopFor(button.value as Timing);
      chosenLoop = button;
    };
  }

  const write = (element: Element, text: string): unknown =>
    element.textContent !== text && element.replaceChildren(text);
  everyFrame(() => {
    const { position, tempo } = deck.now();
    controls.disabled = !deck.silence;
    waveform.follow(position);
    turnWheel();
    drawHotCues();
    write(find('.tempo', panel), tempo ? (tempo * deck.rate).toFixed(1) : '–');
    write(control('play'), deck.state === 'playing' ? 'Pause' : 'Play');
    write(control('rateValue'), `${deck.rate.toFixed(2)}×`);
    control('rate').valueAsNumber = deck.rate;
    control('sync').ariaPressed = String(!!deck.leader);
    control('sync').disabled = !deck.leader && !(deck.grid && other.grid);
    for (const key of switches) control(key).ariaPressed = String(deck[key]);
    for (const button of loops) {
      button.disabled = !deck.grid;
      button.ariaPressed = String(!!deck.activeLoop && chosenLoop === button);
    }
  });
}
