// On Linux a name is any bytes, and old disks and archives hold names in Latin-1. Node reads those as UTF-8, which loses
// the bytes. So such a name is spelled as text here, and found again from its spelling.
import { isUtf8 } from 'node:buffer';
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, sep } from 'node:path';

/** The entries of a folder, by their spellings. Latin-1 is spelled as its letters, or like `caf%E9` if that is taken. */
function entriesOf(folder: string | Buffer): Map<string, Buffer> {
  const names = readdirSync(folder, 'buffer');
  const entries = new Map(names.filter((name) => isUtf8(name)).map((name) => [name.toString(), name]));
  for (const name of names.filter((each) => !isUtf8(each))) {
    const letters = name.toString('latin1');
    const escaped = letters.replace(/[^ -~]/g, (letter) => `%${letter.charCodeAt(0).toString(16).toUpperCase()}`);
    entries.set(entries.has(letters) ? escaped : letters, name);
  }
  return entries;
}

/** The names in a folder, each spelled so that `locate` finds it. */
export function namesIn(folder: string): string[] {
  return [...entriesOf(locate(folder)).keys()];
}

/** The path to give the system for one that `namesIn` spelled, or that a shell passed. Any other stays as it is. */
export function locate(path: string): string | Buffer {
  if (!/[\x80-\xff\ufffd%]/.test(path) || existsSync(path) || dirname(path) === path) return path;
  const [folder, name] = [locate(dirname(path)), basename(path)];
  let entries: Map<string, Buffer>;
  try {
    entries = entriesOf(folder);
  } catch {
    return path;
  }
  // An argument has reached us with U+FFFD in the place of each byte that is not UTF-8.
  const alike = [...entries.values()].filter((entry) => entry.toString() === name);
  const found = entries.get(name) ?? (alike.length === 1 ? alike[0] : undefined);
  if (found) return Buffer.concat([Buffer.from(folder), Buffer.from(sep), found]);
  if (alike.length) throw new Error('its name is not in UTF-8, and reads the same as another; name its folder instead');
  return Buffer.concat([Buffer.from(folder), Buffer.from(sep + name)]);
}
