import { create } from '../shared/page.js';
import type { Item } from './playlist.js';
import { readTimedText } from './timed-text.js';

export const isText = ({ name }: File): boolean => /\.(lrc|srt|vtt|txt)$/i.test(name);

const stemOf = (name: string): string => name.replace(/\.\w+$/, '').toLowerCase();

/** A song is decoded, so that it can follow another with no gap. A video plays in an element. */
export function itemOf(file: File): Item {
  const { name, type } = file;
  const isVideo = type.startsWith('video/') || /\.(mp4|m4v|mov|webm|mkv)$/i.test(name);
  const src = isVideo
    ? create('video', { src: URL.createObjectURL(file), preload: 'metadata', playsInline: true })
    : file;
  return { name, src, lines: [] };
}

/** The last item that a text file is named after. `talk.en.vtt` goes with `talk.mp4`. */
export function namesakeOf({ name }: File, items: readonly Item[]): Item | undefined {
  const named = (stem: string): Item | undefined => items.findLast((item) => stemOf(item.name) === stem);
  return named(stemOf(name)) ?? named(stemOf(stemOf(name)));
}

/** Gives a text file's lines to an item. Returns what went wrong, if anything did. */
export async function attachText(file: File, item: Item | undefined): Promise<string | undefined> {
  if (!item) return `${file.name}: add its song or video first`;
  try {
    const { lines, warning } = readTimedText(new Uint8Array(await file.arrayBuffer()));
    item.lines = lines;
    return warning && `${file.name}: ${warning}`;
  } catch (error) {
    return `${file.name}: ${(error as Error).message}`;
  }
}
