import type { AudioSync } from 'beatlock';
import { create } from './page.js';

export interface PickerOptions {
  /** Loads the chosen song. If it throws or rejects, the picker shows why. */
  load(song: File | AudioBuffer): Promise<unknown>;
  /** For a page that takes charts too: their extensions, and what loads any files and gives their title. */
  charts?: { accept: string; load(files: File[]): Promise<string> };
  /** Its progress, errors and blocked playback are shown. */
  sync: AudioSync;
  /** Where files may be dropped. Default: the whole page. */
  dropZone?: HTMLElement;
  /** The tempo and key of the built-in song. */
  tempo?: number;
  transpose?: number;
}

/** Fills `panel` with the ways to choose a song: drop a file, pick one, or use the built-in one. */
export function addSongPicker(panel: HTMLElement, options: PickerOptions): void {
  const { load, charts, sync, dropZone = document.documentElement, tempo = 122.5, transpose = 0 } = options;
  const accept = ['audio/*,.mp3,.m4a,.ogg,.opus,.flac,.wav', charts?.accept ?? []].flat().join();
  const input = create('input', { type: 'file', accept, multiple: Boolean(charts), hidden: true });
  const invitation = `Drop a song here${charts ? ', alone or with its chart' : ''}. It stays on this device.`;
  const status = create('p', { role: 'status', className: 'grow' }, invitation);
  const progress = create('progress', { hidden: true, ariaLabel: 'Loading' });
  const pick = create('button', { type: 'button', onclick: () => input.click() }, 'Choose a file');
  const builtIn = create('button', { type: 'button' }, 'Use the built-in song');
  panel.classList.add('panel', 'picker');
  panel.append(
    create('div', { className: 'row' }, status, create('div', { className: 'row' }, pick, builtIn)),
    progress,
    input,
  );

  let title = '';
  let latest = 0;
  const say = (text: string, isError = false): void => {
    status.textContent = text;
    status.classList.toggle('error', isError);
  };

  async function open(name: string, song: () => File | File[] | Promise<AudioBuffer>): Promise<void> {
    const turn = ++latest;
    title = name;
    say(`${name}: loading…`);
    progress.hidden = false;
    progress.removeAttribute('value');
    try {
      const audio = await song();
      if (turn !== latest) return;
      const found = Array.isArray(audio) ? await charts?.load(audio) : await load(audio).then(() => name);
      if (turn === latest) title = found ?? name;
      if (turn === latest && !status.classList.contains('error')) say(title);
    } catch (error) {
      if (turn === latest) say((error as Error).message, true);
    }
    if (turn === latest) progress.hidden = true;
  }
  function openFiles(files: File[]): void {
    if (files.length) void open(files[0].name, () => (charts ? files : files[0]));
  }

  sync.on('progress', (fraction, stage) => {
    progress.value = fraction;
    if (stage === 'analysis' && fraction < 1) say(`${title}: finding the beat…`);
  });
  sync.on('error', ({ message }) => say(`${title}\n${message}`, true));
  sync.on('blocked', () => say('Click anywhere to let the page play sound.'));
  sync.on('play', () => {
    if (!status.classList.contains('error')) say(title);
  });

  builtIn.onclick = () => open('Built-in song', async () => (await import('./compose.js')).compose(tempo, transpose));
  input.onchange = () => {
    openFiles(Array.from(input.files ?? []));
    input.value = '';
  };
  acceptDrops(dropZone, panel, openFiles);
}

/** Passes on the files that are dropped in a zone, and marks `panel` while they are over it. */
export function acceptDrops(dropZone: HTMLElement, panel: HTMLElement, take: (files: File[]) => unknown): void {
  dropZone.addEventListener('dragover', (event) => {
    event.preventDefault();
    panel.classList.add('over');
  });
  dropZone.addEventListener('dragleave', () => panel.classList.remove('over'));
  dropZone.addEventListener('drop', (event) => {
    event.preventDefault();
    panel.classList.remove('over');
    take(Array.from(event.dataTransfer?.files ?? []));
  });
}
