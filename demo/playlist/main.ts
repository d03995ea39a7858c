import { AudioSync, type Timing } from 'beatlock';
import { addHeader, everyFrame, find } from '../shared/page.js';
import { acceptDrops } from '../shared/song-picker.js';
import { attachText, isText, itemOf, namesakeOf } from './files.js';
import { type Item, Playlist } from './playlist.js';
import { textTrack } from './text-track.js';
import { addLights, addTransport } from './transport.js';

const sync = new AudioSync();
const picker = find('#picker');
const status = find('[role=status]', picker);
const progress = find<HTMLProgressElement>('progress', picker);
const input = find<HTMLInputElement>('input', picker);
const invitation = status.textContent ?? '';
const showText = textTrack(sync);
const playlist = new Playlist(sync, ({ src, lines }) => {
  find('#picture').replaceChildren(...(src instanceof HTMLVideoElement ? [src] : []));
  progress.removeAttribute('value');
  showText(lines);
});

function say(text: string, isError = false): void {
  status.textContent = text;
  status.classList.toggle('error', isError);
}

function add(items: Item[]): void {
  const crossfade = (find<HTMLSelectElement>('#crossfade').value || undefined) as Timing | undefined;
  say(invitation);
  playlist.add(items.map((item) => ({ ...item, crossfade })));
}

async function open(files: File[]): Promise<void> {
  const items = files.filter((file) => !isText(file)).map(itemOf);
  add(items);
  // A text file that comes with one song is that song's, whatever its name.
  const likeliest = items.length === 1 ? playlist.items.at(-1) : playlist.current;
  const attach = (file: File): Promise<string | undefined> =>
    attachText(file, namesakeOf(file, playlist.items) ?? likeliest);
  const complaints = (await Promise.all(files.filter(isText).map(attach))).filter(Boolean);
  if (complaints.length) say(complaints.join('\n'), true);
  showText(playlist.current?.lines ?? []);
}

addHeader();
addLights(sync);
addTransport(sync, playlist);
acceptDrops(document.documentElement, picker, open);
find('#choose').onclick = () => input.click();
input.onchange = () => {
  open(Array.from(input.files ?? []));
  input.value = '';
};
find('#built-in').onclick = () => {
  say('Composing…');
  import('./built-in.js')
    .then(({ builtInSongs }) => builtInSongs())
    .then(add, ({ message }: Error) => say(message, true));
};

sync.on('progress', (fraction) => {
  progress.value = fraction;
});
sync.on('error', ({ message }) => say(message, true));
sync.on('blocked', () => say('Click anywhere to let the page play sound.'));
sync.on('play', () => {
  if (!status.classList.contains('error')) say(invitation);
});
everyFrame(() => {
  progress.hidden = sync.state !== 'loading';
});
