import * as library from '@tonejs/midi';
import { BeatGrid } from '../time/beat-grid.js';
import type { GridChange } from '../time/grid-data.js';
import { parseSignature, type Signature } from '../time/notation.js';
import { checkTempo } from '../time/tempo.js';
import { conductorOf, timecodeError } from './conductor.js';
import { bytesOf, type MapBytes, onLine } from './file.js';

/** What is read of a `Midi` from @tonejs/midi, or of its JSON. */
export interface ParsedMidi {
  /** Its tempos and signatures, at ticks of which `ppq` make a quarter note. */
  readonly header: {
    readonly ppq: number;
    readonly tempos: readonly { readonly ticks: number; readonly bpm: number }[];
    readonly timeSignatures: readonly { readonly ticks: number; readonly timeSignature: readonly number[] }[];
  };
}

function parse(file: MapBytes): ParsedMidi {
  // The package is CommonJS, and Node cannot see its names.
  const { Midi } = (Reflect.get(library, 'default') ?? library) as typeof library;
  return new Midi(conductorOf(bytesOf(file)));
}

/** The grid of a standard MIDI file: its tempos and time signatures, with beat 0 at position 0. */
export function gridFromMidi(file: MapBytes | ParsedMidi): BeatGrid {
  const { ppq, tempos, timeSignatures } = (file as ParsedMidi)?.header ?? parse(file as MapBytes).header;
  if (!ppq) throw timecodeError();
  // The standard's tempo until a file sets one.
  const changes: GridChange[] = tempos.some(({ ticks }) => !ticks) ? [] : [{ beat: 0, tempo: 120 }];
  onLine(undefined, () => {
    for (const { ticks, bpm } of tempos) {
      changes.push({ beat: ticks / ppq, tempo: checkTempo(`The tempo at tick ${ticks}`, bpm) });
    }
    for (const { ticks, timeSignature } of timeSignatures) {
      const signature = timeSignature.join('/') as Signature;
      parseSignature(`The signature at tick ${ticks}`, signature);
      changes.push({ beat: ticks / ppq, signature });
    }
  });
  return BeatGrid.fromChanges(changes);
}
