import { mkdirSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { about, FileError } from '../../node/faults.js';
import { UsageError } from '../faults.js';
import { holdsAudio, isFolder, type Song } from '../input/songs.js';
import { print } from '../terminal/print.js';
import type { Format } from './formats.js';
import { checkFolderOf, checkOutputs, writeWhole } from './write-whole.js';

/** Where the text for each song goes. */
export interface Destination {
  write(song: Song, text: string): void | Promise<void>;
  /** Called once every song has had its turn, unless all failed. */
  finish?(): Promise<void>;
}

function writeText(path: string, parts: string[]): Promise<void> {
  return writeWhole(path, (draft) => about(path, () => writeFile(draft, parts)));
}

async function checkTextOutputs(paths: string[], songs: readonly Song[]): Promise<void> {
  const inputs = songs.map((song) => song.path);
  await checkOutputs(paths, inputs);
  // `--output *.mp3` makes the first song the output, and no longer an input.
  const music = paths.find(holdsAudio);
  if (music) throw new FileError(music, 'this holds audio, which would be lost; choose another name for the output');
}

async function toFile(path: string, { header = '' }: Format, songs: readonly Song[]): Promise<Destination> {
  await checkTextOutputs([path], songs);
  await checkFolderOf(path);
  const parts = [header];
  return { write: (_, text) => void parts.push(text), finish: () => writeText(path, parts) };
}

async function toFolder(folder: string, suffix: string, songs: readonly Song[]): Promise<Destination> {
  const pathOf = (song: Song): string => join(folder, song.name + suffix);
  const owners = new Map<string, Song>();
  for (const song of songs) {
    const rival = owners.get(pathOf(song));
    if (rival) {
      throw new UsageError(`${rival.path} and ${song.path} would share ${pathOf(song)}; name a folder that holds both`);
    }
    owners.set(pathOf(song), song);
  }
  await checkTextOutputs([...owners.keys()], songs);
  await about(folder, () => mkdirSync(folder, { recursive: true }));
  return {
    async write(song, text) {
      await about(pathOf(song), () => mkdirSync(dirname(pathOf(song)), { recursive: true }));
      await writeText(pathOf(song), [text]);
    },
  };
}

/** Settles where results go, and refuses an unusable `output` before any work is done. */
export async function openDestination(
  output: string | undefined,
  format: Format,
  songs: readonly Song[],
  fromFolder: boolean,
): Promise<Destination> {
  const { suffix, header = '' } = format;
  if (output === undefined || output === '-') {
    if (suffix && songs.length > 1) throw new UsageError('this format holds one song; add --output FOLDER for several');
    print(header);
    return { write: (_, text) => print(text) };
  }
  const namesFolder = /[/\\]$/.test(output) || isFolder(output);
  if (suffix && (namesFolder || fromFolder || songs.length > 1)) return toFolder(output, suffix, songs);
  if (namesFolder) throw new UsageError(`this format makes one file, but --output names a folder: ${output}`);
  return toFile(output, format, songs);
}
