import { Deck } from 'beatlock/deck';
import { addHeader, find } from '../shared/page.js';
import { addSongPicker } from '../shared/song-picker.js';
import { addCalibration } from './calibration.js';
import { chartOf, type Difficulty, type LevelNote } from './chart.js';
import { ChartPanel } from './chart-panel.js';
import { CHART_EXTENSIONS } from './dropped-chart.js';
import { offsets } from './offsets.js';
import { showResults } from './results.js';
import { playRound } from './round.js';

// A deck, so that the practice speed keeps the pitch.
const deck = new Deck();
const [difficulty, speed] = [find<HTMLSelectElement>('#difficulty'), find<HTMLInputElement>('#speed')];
const stopCalibration = addCalibration();
const charts = new ChartPanel(deck, showChart);
let notes: LevelNote[] = [];

function showScreen(id: string): void {
  stopCalibration();
  for (const screen of document.querySelectorAll<HTMLElement>('.screen')) screen.hidden = screen.id !== id;
  find('#offsets').textContent = `Your offsets: ${offsets.audio} ms by ear, ${offsets.visual} ms by eye.`;
  find(`#${id}`).querySelector('h1')?.focus();
}

function makeLevel(): void {
  const { analysis } = deck;
  notes = analysis ? chartOf(analysis, difficulty.value as Difficulty) : [];
  find<HTMLFieldSetElement>('#level').disabled = !notes.length;
  find('#note-count').textContent = notes.length ? String(notes.length) : '–';
  find('#tempo').textContent = analysis?.tempo ? `${analysis.tempo.toFixed(1)} BPM` : '';
}

function showChart(): void {
  if (!charts.notes) return;
  ({ notes } = charts);
  // The list of charts stays open, so that an empty or broken one can be left.
  find<HTMLFieldSetElement>('#level').disabled = false;
  find<HTMLButtonElement>('#start').disabled = !notes.length;
  find('#note-count').textContent = notes.length ? String(notes.length) : '–';
  find('#tempo').textContent = notes.length ? `${deck.grid?.tempo.toFixed(1)} BPM` : '';
}

async function play(): Promise<void> {
  deck.rate = speed.valueAsNumber;
  showScreen('stage');
  find('#stage').scrollIntoView({ block: 'end' });
  showResults(await playRound(deck, notes));
  showScreen('results');
}

/** Files may be dropped in the middle of a round. */
async function leaveRound(): Promise<void> {
  find('#finish').click();
  await new Promise((resolve) => setTimeout(resolve));
  showScreen('menu');
}

async function loadFiles(files: File[]): Promise<string> {
  if (!charts.wants(files)) return picker.load(files[0]).then(() => files[0].name);
  await leaveRound();
  return charts.load(files);
}

addHeader();
const picker = {
  sync: deck,
  charts: { accept: CHART_EXTENSIONS.join(), load: loadFiles },
  async load(song: File | AudioBuffer): Promise<void> {
    await leaveRound();
    charts.forget(song);
    find<HTMLButtonElement>('#start').disabled = false;
    const ready = deck.init(song, { tempo: 'auto', hits: true });
    makeLevel();
    await ready;
    // Its chart may have been dropped meanwhile.
    if (charts.notes) return;
    makeLevel();
    if (!notes.length) throw new Error('No beat was found in this song, so it makes no level. Try another.');
    find('#start').focus();
  },
};
addSongPicker(find('#picker'), picker);
showScreen('menu');

difficulty.onchange = makeLevel;
speed.oninput = () => {
  find('#speed-value').textContent = `${speed.valueAsNumber.toFixed(2)}×`;
};
for (const id of ['#start', '#again']) find(id).onclick = play;
find('#calibrate').onclick = () => showScreen('calibration');
for (const button of document.querySelectorAll<HTMLElement>('.to-menu')) button.onclick = () => showScreen('menu');
