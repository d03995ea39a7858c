import { AudioSync, BeatGrid } from 'beatlock';
import { addHeader, clockTime, everyFrame, find } from '../shared/page.js';
import { addSongPicker } from '../shared/song-picker.js';
import { Draft } from './draft.js';
import { Rehearsal } from './rehearsal.js';
import { Timeline } from './timeline.js';

/** How long (ms) typing must pause before the settings are applied. */
const PAUSE = 350;

const sync = new AudioSync();
const [text, problem] = [find<HTMLTextAreaElement>('#settings'), find('#problem')];
const [play, seek, map] = [find('#play'), find<HTMLInputElement>('#seek'), find<HTMLInputElement>('#map')];
const controls = find<HTMLFieldSetElement>('fieldset');
const timeline = new Timeline((position) => {
  if (!controls.disabled) sync.seek(position);
});
/** The grid that cues are drawn on until a song's own has been detected. */
const standIn = BeatGrid.constant({ tempo: 120 });
/** The last good settings. */
let draft = new Draft(text.defaultValue, standIn);
/** Decoded once it has loaded, with the grids that have been detected in it, so that an edit repeats neither. */
let song: { audio: File | AudioBuffer; grids: Map<string, BeatGrid | null> } | undefined;

function say(message: string, isError = false): void {
  problem.textContent = message;
  problem.className = isError ? 'error' : 'muted';
  text.ariaInvalid = String(isError);
}

/** Starts the song afresh under the draft, from where it was. */
async function apply(position: number, playing: boolean): Promise<void> {
  const [current, applied] = [song, draft];
  const grid = applied.grid ?? current?.grids.get(applied.detection);
  timeline.show(new Rehearsal(applied, grid ?? standIn));
  if (!current) return;
  controls.disabled = true;
  const ready = sync.init(current.audio, { ...applied.calling((cue) => timeline.flash(cue)), grid }, playing);
  sync.seek(position);
  try {
    await ready;
  } catch (error) {
    // A later edit has taken over.
    if ((error as Error).name === 'AbortError') return;
    if (song === current) song = undefined;
    throw error;
  }
  current.audio = sync.buffer ?? current.audio;
  current.grids.set(applied.detection, sync.grid);
  timeline.show(new Rehearsal(applied, sync.grid));
  controls.disabled = false;
  seek.max = String(sync.duration);
}

async function edit(): Promise<void> {
  try {
    draft = new Draft(text.value, sync.grid ?? standIn);
    say(`${draft.names.length} ${draft.names.length > 1 ? 'cues' : 'cue'}. Edits apply as you type.`);
    await apply((sync.sound?.seek() ?? 0) * 1000, !sync.stopped && (sync.sound?.playing() ?? false));
  } catch (error) {
    say((error as Error).message, true);
  }
}

async function importMap(file: File): Promise<void> {
  try {
    const grid = await (await import('beatlock/maps')).importGrid(file);
    const settings = Object.entries({ ...draft.settings, grid });
    const lines = settings.map(([key, value]) => `  ${JSON.stringify(key)}: ${JSON.stringify(value)}`);
    text.value = `{\n${lines.join(',\n')}\n}`;
    await edit();
  } catch (error) {
    say(`${file.name}: ${(error as Error).message}`, true);
  }
}

addHeader();
addSongPicker(find('#picker'), {
  sync,
  load(audio) {
    song = { audio, grids: new Map() };
    return apply(0, true);
  },
});
edit();

let typing: ReturnType<typeof setTimeout> | undefined;
text.oninput = () => {
  clearTimeout(typing);
  typing = setTimeout(edit, PAUSE);
};
play.onclick = () => (sync.state === 'playing' ? sync.pause() : sync.play());
seek.oninput = () => sync.seek(seek.valueAsNumber);
find('#import').onclick = () => map.click();
map.onchange = () => {
  if (map.files?.[0]) importMap(map.files[0]);
  map.value = '';
};

everyFrame(() => {
  const { position, bar, beatInBar } = sync.now();
  timeline.draw(position, sync.duration || Infinity);
  if (!seek.matches(':active')) seek.valueAsNumber = (sync.sound?.seek() ?? 0) * 1000;
  seek.ariaValueText = clockTime(position);
  find('#place').textContent = clockTime(position) + (sync.grid ? ` · bar ${bar} beat ${beatInBar}` : '');
  const label = sync.state === 'playing' ? 'Pause' : 'Play';
  if (play.textContent !== label) play.textContent = label;
});
