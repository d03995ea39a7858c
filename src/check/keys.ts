import { quote } from './invalid.js';
import { checkObject } from './values.js';

/** How many letters must be added, removed or replaced to turn one word into the other (Levenshtein's distance). */
function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const replacing = row[j] + (a[i] === b[j] ? 0 : 1);
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, replacing));
    }
    row = next;
  }
  return row[b.length];
}

/** The error for a name that is not among `known`. It suggests the nearest, or else lists them all. */
export function unknownName(owner: string, name: string, known: readonly string[]): TypeError {
  // Most libraries call the tempo bpm.
  const typed = name.slice(0, 40).toLowerCase().replace('bpm', 'tempo');
  const distance = (other: string): number => editDistance(typed, other.toLowerCase());
  const [nearest] = [...known].sort((a, b) => distance(a) - distance(b));
  const hint = distance(nearest) <= 2 ? `did you mean '${nearest}'?` : `expected one of ${known.join(', ')}`;
  return new TypeError(`${owner} has no ${quote(name)}; ${hint}`);
}

/** Throws unless `options` is an object whose keys are all among `known`. */
export function checkKeys(name: string, options: unknown, known: readonly string[]): void {
  checkObject(name, options);
  for (const key of Object.keys(options as object)) if (!known.includes(key)) throw unknownName(name, key, known);
}
