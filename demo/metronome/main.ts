import { AudioSync, bindCss } from 'beatlock';
import { addHeader, clockTime, everyFrame, find } from '../shared/page.js';
import { addSongPicker } from '../shared/song-picker.js';
import { Waveform } from '../shared/waveform.js';
import { startClick } from './click.js';
import { addMetronome } from './metronome.js';
import { addSections } from './sections.js';
import { addTempoPanel } from './tempo-panel.js';

const sync = new AudioSync();
const [play, click] = [find('#play'), find('#click')];
const [seek, speed] = [find<HTMLInputElement>('#seek'), find<HTMLInputElement>('#speed')];
const waveform = new Waveform(find('#waveform'), (position) => sync.seek(position));
const tempoPanel = addTempoPanel(sync, () => waveform.showGrid(sync.grid));
const showSections = addSections(sync);
const hasSong = (): boolean => !!sync.buffer && sync.state !== 'loading';

async function showSong(): Promise<void> {
  for (const controls of document.querySelectorAll('fieldset')) controls.disabled = !hasSong();
  seek.max = String(Math.floor(sync.duration / 1000));
  const drawn = waveform.show(sync.buffer);
  waveform.showDetails(sync.analysis);
  showSections();
  tempoPanel.refresh();
  await drawn;
}

addHeader();
addMetronome(sync);
bindCss(sync, find('#drums'));
addSongPicker(find('#picker'), {
  sync,
  async load(song) {
    const ready = sync.init(
      song,
      { tempo: 'auto', hits: true, sections: true, howl: { rate: speed.valueAsNumber } },
      true,
    );
    await Promise.all([ready, showSong()]);
    await showSong();
    play.focus({ preventScroll: true });
  },
});

play.onclick = () => (sync.state === 'playing' ? sync.pause() : sync.play());
seek.oninput = () => sync.seek(seek.valueAsNumber * 1000);
speed.oninput = () => {
  sync.rate = speed.valueAsNumber;
  find('#speed-value').textContent = `${sync.rate.toFixed(2)}×`;
};

let stopClick: (() => void) | undefined;
click.onclick = () => {
  stopClick?.();
  stopClick = stopClick ? undefined : startClick(sync);
  click.ariaPressed = String(!!stopClick);
};

document.addEventListener('keydown', (event) => {
  if (!hasSong() || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
  const key = event.key.toLowerCase();
  if (key === 't') tempoPanel.tap(event);
  else if (key === 'c') click.click();
  // On a button, the space bar presses that button.
  else if (key === ' ' && !(event.target instanceof HTMLButtonElement)) {
    event.preventDefault();
    play.click();
  }
});

everyFrame(() => {
  waveform.follow(sync.now().position);
  // The position that was asked for, so that the slider does not spring back while a seek is on its way to the ears.
  const seconds = sync.sound?.seek() ?? 0;
  if (!seek.matches(':active')) seek.valueAsNumber = Math.floor(seconds);
  seek.ariaValueText = clockTime(seconds * 1000);
  find('#time').textContent = `${seek.ariaValueText} / ${clockTime(sync.duration)}`;
  const label = sync.state === 'playing' ? 'Pause' : 'Play';
  if (play.textContent !== label) play.textContent = label;
});
