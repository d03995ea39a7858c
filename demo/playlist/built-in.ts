import { compose } from '../shared/compose.js';
import type { Item } from './playlist.js';

/** What happens in the built-in song, by the bar in which it starts, counted from 0. */
const COMMENTARY: [bar: number, text: string][] = [
  [0, 'A kick, a bass and four chords'],
  [2, 'These words are cues in the song'],
  [4, 'Here come the snare and the hat'],
  [6, 'Pause, and the words wait too'],
  [8, 'Now the tune'],
  [10, 'Choose a line to jump there on the beat'],
  [12, 'The chords drop out'],
  [16, 'Once more from the top'],
  [24, 'The tune again'],
  [30, 'Two bars to go'],
];

async function song(name: string, tempo: number, transpose: number): Promise<Item> {
  const msOf = (bar = Infinity): number => Math.round((bar * 4 * 60_000) / tempo);
  const lines = COMMENTARY.map(([bar, text], i) => ({ at: msOf(bar), end: msOf(COMMENTARY[i + 1]?.[0]), text }));
  return { name, src: await compose(tempo, transpose), lines };
}

/** Two songs, each with its text. */
export async function builtInSongs(): Promise<Item[]> {
  return [await song('Built-in song', 122.5, 0), await song('The same, slower', 108, 5)];
}
