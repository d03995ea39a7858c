import { realpathSync, statSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { ByteFile } from '../../node/audio-formats/byte-file.js';
import { identify } from '../../node/audio-formats/sniff.js';
import { causeOf } from '../../node/faults.js';
import { locate, namesIn } from '../../node/file-names.js';

/** A file to analyse. */
export interface Song {
  /** As the user would type it. */
  path: string;
  /** Its path within the folder that was named, or else its own name. */
  name: string;
  /** Set if this is a folder that gave no files: why. */
  fault?: string;
}

/** A file with one of these is tried whatever it holds, so that a broken song is reported and not passed over. */
const AUDIO_EXTENSIONS = new Set(
  `aac ac3 aif aifc aiff alac amr ape au caf dff dsf flac m4a m4b mka mp2 mp3 mp4 mpc oga ogg opus rf64 spx tta w64 wav
  wave weba webm wma wv`.split(/\s+/),
);

/** It is made on first use. That takes as long as decoding several seconds of audio, and only a folder needs it. */
let collator: Intl.Collator | undefined;

export function isFolder(path: string): boolean {
  try {
    return statSync(locate(path)).isDirectory();
  } catch {
    return false;
  }
}

/** Whether a file's contents are of a format that carries sound. One that cannot be opened has none. */
export function holdsAudio(path: string): boolean {
  let file: ByteFile | undefined;
  try {
    file = new ByteFile(path);
    return !['not-audio', 'unknown'].includes(identify(file).kind);
  } catch {
    return false;
  } finally {
    file?.close();
  }
}

function* songsIn(root: string, within: string, visited: Set<string>): Generator<Song> {
  const folder = join(root, within);
  let entries: string[];
  try {
    // A link may lead back to a folder above it.
    const real = realpathSync.native(locate(folder), 'latin1');
    if (visited.has(real)) return;
    visited.add(real);
    entries = namesIn(folder);
  } catch (error) {
    yield { path: folder, name: within, fault: causeOf(error) };
    return;
  }
  collator ??= new Intl.Collator('en', { numeric: true });
  // Among hidden files are the "._song.mp3" that macOS leaves on other disks, which hold no audio.
  for (const entry of entries.filter((name) => !name.startsWith('.')).sort(collator.compare)) {
    const [path, name] = [join(folder, entry), join(within, entry)];
    if (isFolder(path)) yield* songsIn(root, name, visited);
    else if (AUDIO_EXTENSIONS.has(extname(entry).slice(1).toLowerCase()) || holdsAudio(path)) yield { path, name };
  }
}

/** The files that were named, and the audio files in and below the folders that were named: in order, each once. */
export function findSongs(paths: readonly string[]): Song[] {
  const songs = new Map<string, Song>();
  for (const path of paths) {
    const name = basename(path);
    const found = isFolder(path) ? [...songsIn(path, '', new Set())] : [{ path, name }];
    for (const song of found.length ? found : [{ path, name, fault: 'this folder holds no audio files' }]) {
      if (!songs.has(resolve(song.path))) songs.set(resolve(song.path), song);
    }
  }
  return [...songs.values()];
}
