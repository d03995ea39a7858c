import { Spectrum } from 'beatlock/bands';
import { addHeader, create, everyFrame, find, reducedMotion } from '../shared/page.js';
import { Editor } from './editor.js';
import { NotesView } from './notes-view.js';
import { BAND_COLOURS, BAND_NAMES, type BandPatch, defaultPatch, fromLink, toLink } from './patch.js';
import { createScene } from './scene.js';
import { addSound } from './sound.js';

/** Browsers limit how often a page may rewrite its address, and a drag edits on every frame. In ms. */
const SAVE_DELAY = 300;
/** The share of the way to a new section's look that each frame goes, so that it fades in and does not flash. */
const EASING = 0.08;

const spectrum = new Spectrum({ smoothing: 0.5 });
let patch = defaultPatch();
let bands = patch.map((band) => spectrum.band(band));
let chosen = 0;
let saving: ReturnType<typeof setTimeout> | undefined;

function say(selector: string, text: string, isError = true): void {
  Object.assign(find(selector), { textContent: text, hidden: !text, className: isError ? 'error' : 'muted' });
}

const save = (): void => history.replaceState(null, '', `#${toLink(patch)}`);

function showChosen(): void {
  editor.show(patch[chosen], BAND_COLOURS[chosen]);
  say('#problem', '');
}

function load(next: BandPatch[]): void {
  clearTimeout(saving);
  patch = next;
  bands = patch.map((band) => spectrum.band(band));
  showChosen();
}

function edit(band: BandPatch): void {
  try {
    bands[chosen] = spectrum.band(band);
    patch[chosen] = band;
    say('#problem', '');
    clearTimeout(saving);
    saving = setTimeout(save, SAVE_DELAY);
  } catch (error) {
    say('#problem', (error as Error).message);
  }
}

function openLink(): void {
  try {
    load(fromLink(location.hash));
    say('#message', '');
  } catch (error) {
    load(defaultPatch());
    say('#message', `This link cannot be opened: ${(error as Error).message}. The default bands are shown.`);
  }
}

addHeader();
const editor = new Editor(find('#editor'), edit);
const view = new NotesView(find('#notes'), (bounds) => {
  edit({ ...patch[chosen], ...bounds });
  showChosen();
});
for (const [i, name] of BAND_NAMES.entries()) {
  const radio = create('input', { type: 'radio', name: 'band', checked: i === chosen });
  radio.onchange = () => {
    chosen = i;
    showChosen();
  };
  find('#tabs')
    .appendChild(create('label', {}, radio, name))
    .style.setProperty('--band', BAND_COLOURS[i]);
}
find('#reset').onclick = () => {
  load(defaultPatch());
  save();
};
find('#share').onclick = async () => {
  save();
  try {
    await navigator.clipboard.writeText(location.href);
    say('#message', 'Copied. The link holds the bands, not the song.', false);
  } catch {
    say('#message', 'The link is in the address bar: copy it from there.', false);
  }
};
addEventListener('hashchange', openLink);
openLink();

const now = addSound(spectrum, ({ message }) => say('#message', message));
const tempo = find('#tempo');
const values = new Float32Array(16);
const beat = new Float32Array(3);
const section = new Float32Array(3);
let drawScene: ReturnType<typeof createScene> | undefined;
try {
  drawScene = createScene(find('#scene'));
} catch (error) {
  find('#scene').replaceWith(create('p', { className: 'error' }, (error as Error).message));
}

everyFrame(() => {
  spectrum.update();
  for (const [i, band] of bands.entries()) band(values, 4 * i);
  const moment = now();
  // The shader gets the phase of the beat, the phase of sixteen beats, and whether to move with them.
  if (moment?.tempo && !reducedMotion.matches) beat.set([moment.phase, (moment.beat / 16) % 1, 1]);
  else beat[2] = 0;
  const { label = '', energy = 0, peak = false } = moment?.section ?? {};
  // Steps of the golden angle, 0.382 of a turn, give each letter a hue that is far from the others.
  const hue = label ? (0.382 * Number.parseInt(label, 36)) % 1 : section[0];
  const look = [hue, energy, Number(peak)];
  for (const [i, goal] of look.entries()) section[i] += (goal - section[i]) * EASING;
  const place = label && `, section ${label}${peak ? ', a peak' : ''}`;
  const text = moment?.tempo ? `${moment.tempo.toFixed(1)} BPM${place}` : '';
  if (tempo.textContent !== text) tempo.textContent = text;
  drawScene?.(values, beat, section);
  view.draw(spectrum.notes, patch, bands, chosen);
  editor.showValues(bands[chosen].values);
});
