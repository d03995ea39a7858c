import type { AudioSync } from 'beatlock';
import { create } from './page.js';

export interface PickerOptions<BuiltIn> {
  /** Loads the chosen song. If it throws or rejects, the picker shows why. */
  load(song: File | NoInfer<BuiltIn>): Promise<unknown>;
  /** Makes the built-in song. Default: as one `AudioBuffer`. */
  compose?(): Promise<BuiltIn>;
  /** For a page that takes charts too: their extensions, and what loads any files and gives their title. */
  charts?: { accept: string; load(files: File[]): Promise<string> };
  /** Its progress, errors and blocked playback are shown. */
  sync: AudioSync;
  /** Where files may be dropped. Default: the whole page. */
  dropZone?: HTMLElement;
}

const composeMix = async (): Promise<AudioBuffer> => (await import('./compose.js')).compose(122.5, 0);

/** Fills `panel` with the ways to choose a song: drop a file, pick one, or use the built-in one. */
export function addSongPicker<BuiltIn = AudioBuffer>(panel: HTMLElement, options: PickerOptions<BuiltIn>): void {
  const {
    load,
    charts,
    sync,
    dropZone = document.documentElement,
    compose = composeMix as () => Promise<BuiltIn>,
  } = options;
  const accept = ['audio/*,.mp3,.m4a,.mp4,.ogg,.opus,.flac,.wav', charts?.accept ?? []].flat().join();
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

  async function open(name: string, song: () => File | File[] | Promise<BuiltIn>): Promise<void> {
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

  builtIn.onclick = () => open('Built-in song', compose);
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
