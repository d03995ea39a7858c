import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { checkNumber, checkObject } from '../check/values.js';
import { parseSignature, type Signature } from './notation.js';
import { checkTempo } from './tempo.js';

/** What changes at one beat of a grid. */
export interface GridChange {
  /** Where, in quarter notes from the first beat. */
  readonly beat: number;
  /** The tempo from here on. */
  readonly tempo?: number;
  /** The signature from here on. It starts a new bar. */
  readonly signature?: Signature;
  /** Milliseconds for which the count rests, after this beat has sounded. */
  readonly stop?: number;
  /** Quarter notes that pass in no time, after any stop. All that lies among them is at one song position. */
  readonly skip?: number;
}

/** A grid as it is stored. It has either `firstBeat` or `beats`. */
export interface GridJSON {
  /** The version of this format: 2 if the grid skips beats, and otherwise 1. */
  readonly version: 1 | 2;
  /** The song position of beat 0, from which `changes` lays the rest. */
  readonly firstBeat?: number;
  /** The song position of every beat. `changes` then holds signatures only. */
  readonly beats?: readonly number[];
  /** Quarter notes between the first beat and the first downbeat. */
  readonly pickup: number;
  /** In order of `beat`. */
  readonly changes: readonly GridChange[];
}

/** A `GridJSON` as TypeScript sees one that is imported from a .json file. It is checked when it is opened. */
export interface StoredGrid extends Omit<GridJSON, 'version' | 'changes'> {
  readonly version: number;
  readonly changes: readonly (Omit<GridChange, 'signature'> & { readonly signature?: string })[];
}

/** A copy of a list of song positions, which must rise. */
export function checkPositions(name: string, list: unknown, least: number): number[] {
  const positions = Array.isArray(list) || ArrayBuffer.isView(list) ? Array.from(list as ArrayLike<number>) : undefined;
  if (!positions || positions.length < least) throw invalid(name, `a list of ${least} or more song positions`, list);
  return positions.map((ms, i) => checkNumber(`${name}[${i}]`, ms, i ? positions[i - 1] + 1 : undefined));
}

function checkChange(change: StoredGrid['changes'][number], i: number, measured: boolean): GridChange {
  const name = `changes[${i}]`;
  checkKeys(name, change, measured ? ['beat', 'signature'] : ['beat', 'tempo', 'signature', 'stop', 'skip']);
  const { beat, tempo, signature, stop, skip = 0 } = change;
  return Object.freeze({
    beat: checkNumber(`${name}.beat`, beat, 0),
    ...(tempo !== undefined && { tempo: checkTempo(`${name}.tempo`, tempo) }),
    ...(signature !== undefined && {
      signature: parseSignature(`${name}.signature`, signature).join('/') as Signature,
    }),
    ...(stop !== undefined && { stop: checkNumber(`${name}.stop`, stop, 0) }),
    ...(checkNumber(`${name}.skip`, skip, 0) > 0 && { skip }),
  });
}

/** A frozen, ordered copy of a grid's data, or an error that names what is wrong with it. */
export function checkGridData(data: StoredGrid): GridJSON {
  checkObject('grid', data);
  const { version, firstBeat, beats, pickup = 0, changes } = data;
  if (version > 2) throw new RangeError(`This grid is in format version ${version}; update beatlock to open it`);
  if (version !== 1 && version !== 2) throw invalid('grid.version', '1 or 2, as written by toJSON()', version);
  const measured = beats !== undefined;
  checkKeys('grid', data, ['version', measured ? 'beats' : 'firstBeat', 'pickup', 'changes']);
  if (!Array.isArray(changes)) throw invalid('changes', 'a list', changes);
  const ordered = changes.map((change, i) => checkChange(change, i, measured)).sort((a, b) => a.beat - b.beat);
  if (!measured && !ordered.some(({ beat, tempo }) => beat === 0 && tempo)) {
    throw invalid('changes', 'a list with a tempo at beat 0', changes);
  }
  return Object.freeze({
    version: ordered.some(({ skip }) => skip) ? 2 : 1,
    ...(measured
      ? { beats: Object.freeze(checkPositions('beats', beats, 2)) }
      : { firstBeat: checkNumber('firstBeat', firstBeat) }),
    pickup: checkNumber('pickup', pickup, 0),
    changes: Object.freeze(ordered),
  });
}
