import { checkKeys } from '../check/keys.js';
import { checkNumber } from '../check/values.js';
import { checkGridData, checkPositions, type GridChange, type GridJSON, type StoredGrid } from './grid-data.js';
import { Meter, signaturesThrough } from './meter.js';
import {
  beatsPerBar,
  type Length,
  type NoteLength,
  type Place,
  parseSignature,
  parseTime,
  parseTiming,
  type Signature,
  type Time,
  type Timing,
} from './notation.js';
import { EPSILON } from './search.js';
import { checkTempo } from './tempo.js';
import { TempoMap } from './tempo-map.js';

/** A song position, and where that is in the music. */
export interface Moment {
  /** Milliseconds into the song. */
  position: number;
  /** Quarter notes from the first beat, fractional. */
  beat: number;
  /** Bar 1 starts at the first downbeat; a pickup is bar 0. */
  bar: number;
  /** Which of the signature's notes is sounding, from 1. */
  beatInBar: number;
  /** The fraction of `beat`, from 0 up to 1. */
  phase: number;
  /** How far through the bar it is, from 0 up to 1. */
  barPhase: number;
  /** Quarter notes a minute of song time. */
  tempo: number;
}

/** Where a grid starts. */
export interface GridStart {
  /** The song position of beat 0. Default 0. */
  firstBeat?: number;
  /** Quarter notes between the first beat and the first downbeat. Default 0. */
  pickup?: number;
  /** Default `'4/4'`. */
  signature?: Signature;
}

/**
 * Where the beats and bars of a song fall. It never changes, and is endless in both directions.
 *
 * @example
 * const grid = BeatGrid.constant({ tempo: 120, firstBeat: 500 });
 * grid.positionOf('bar 2'); // 2500
 * grid.beatAt(750); // 0.5
 * sync.grid = grid.shift(-20);
 */
export class BeatGrid {
  readonly #data: GridJSON;
  readonly #map: TempoMap;
  readonly #meter: Meter;

  private constructor(data: StoredGrid) {
    this.#data = checkGridData(data);
    this.#map = new TempoMap(this.#data);
    this.#meter = new Meter(this.#data);
  }

  /**
   * A grid of one tempo.
   *
   * @throws A `RangeError` unless the tempo is from 1 to 10,000, or a `TypeError` for a bad signature or an unknown
   * option.
   * @example
   * BeatGrid.constant({ tempo: 128, firstBeat: 140, signature: '7/8' });
   */
  static constant(options: GridStart & { tempo: number }): BeatGrid {
    checkKeys('BeatGrid.constant()', options, ['tempo', 'firstBeat', 'pickup', 'signature']);
    const { tempo, signature = '4/4', ...start } = options;
    parseSignature('signature', signature);
    return BeatGrid.fromChanges([{ beat: 0, tempo: checkTempo('tempo', tempo), signature }], start);
  }

  /**
   * A grid from tempo changes, signature changes, stops and skips, in any order.
   *
   * @throws A `TypeError` if beat 0 has no tempo, or a `TypeError` or `RangeError` that names a bad change.
   * @example
   * BeatGrid.fromChanges([{ beat: 0, tempo: 120 }, { beat: 32, tempo: 150 }], { firstBeat: 80 });
   */
  static fromChanges(changes: readonly GridChange[], options: Omit<GridStart, 'signature'> = {}): BeatGrid {
    checkKeys('BeatGrid.fromChanges()', options, ['firstBeat', 'pickup']);
    const { firstBeat = 0, pickup = 0 } = options;
    return new BeatGrid({ version: 1, firstBeat, pickup, changes });
  }

  /**
   * A grid through measured quarter notes. A bar starts at each of `downbeats`. Both are song positions.
   *
   * @throws A `TypeError` for fewer than two beats, or a `RangeError` unless each is at least 1 ms after the last.
   * @example
   * BeatGrid.fromBeats([0, 510, 1005, 1490, 2010], { downbeats: [510] });
   */
  static fromBeats(
    beats: ArrayLike<number>,
    options: { downbeats?: ArrayLike<number>; signature?: Signature } = {},
  ): BeatGrid {
    checkKeys('BeatGrid.fromBeats()', options, ['downbeats', 'signature']);
    const data = { version: 1, beats: checkPositions('beats', beats, 2), pickup: 0, changes: [] } as const;
    const map = new TempoMap(data);
    // Each downbeat goes to the nearest eighth note. Adding 0 turns -0 into 0.
    const bars = checkPositions('downbeats', options.downbeats ?? [], 0)
      .map((position) => Math.round(map.beatAt(position) * 2) / 2 + 0)
      .filter((beat) => beat >= 0);
    return new BeatGrid({ ...data, pickup: bars[0] ?? 0, changes: signaturesThrough(bars, options.signature) });
  }

  /**
   * Opens what `toJSON` gave, as an object or as text.
   *
   * @throws A `SyntaxError` if the text is not JSON, or a `RangeError` if the grid is of a newer format.
   * @example
   * localStorage.grid = JSON.stringify(sync.grid);
   * BeatGrid.fromJSON(localStorage.grid);
   */
  static fromJSON(json: GridJSON | StoredGrid | string): BeatGrid {
    if (typeof json !== 'string') return new BeatGrid(json instanceof BeatGrid ? json.#data : json);
    let data: GridJSON;
    try {
      // Trimming also drops a byte-order mark.
      data = JSON.parse(json.trim());
    } catch (cause) {
      throw new SyntaxError(`A stored grid must be the JSON that toJSON() gave; ${(cause as Error).message}`);
    }
    return new BeatGrid(data);
  }

  /** The grid as plain, versioned data. */
  toJSON(): GridJSON {
    return structuredClone(this.#data);
  }

  /** The song position of beat 0. */
  get firstBeat(): number {
    return this.#map.positionOf(0);
  }

  /** Quarter notes between the first beat and the first downbeat. */
  get pickup(): number {
    return this.#data.pickup;
  }

  /** The opening tempo, or for measured beats their mean tempo. */
  get tempo(): number {
    const { beats } = this.#data;
    if (!beats) return this.#map.tempoAt(this.firstBeat);
    return (60_000 * (beats.length - 1)) / (beats[beats.length - 1] - beats[0]);
  }

  /** The signature of bar 1. */
  get signature(): Signature {
    return this.#meter.signatureAt(0);
  }

  /** The fractional beat at a song position. Where the grid skips, it is the beat on which the count lands. */
  beatAt(position: number): number {
    const beat = this.#map.beatAt(checkNumber('position', position));
    // A beat that rounding has left at 3.9999999999 would be floored to 3, so it is snapped. Adding 0 turns -0 into 0.
    const round = Math.round(beat * 64) / 64 + 0;
    return Math.abs(beat - round) < EPSILON / 1000 ? round : beat;
  }

  /**
   * The song position of a beat, counted from 0, or of a text such as `'bar 17 beat 3'` or `'1:05.8'`. The beat of a
   * stop sounds as the stop begins.
   *
   * @throws A `RangeError` if the bar has no such beat, or a `TypeError` if the text is no place.
   */
  positionOf(beat: number | string): number {
    if (typeof beat === 'string') return this.resolve(parseTime('The place', beat));
    return this.#map.positionOf(checkNumber('beat', beat));
  }

  /** @internal The song position of a parsed `Time`. */
  resolve(place: Place): number {
    return typeof place === 'number' ? place : this.#map.positionOf(this.beatOf(place.bar, place.beatInBar));
  }

  /** @internal The beat of a place in a bar. `beatAt` of its position would be a later one if it is skipped. */
  beatOf(bar: number, beatInBar = 1): number {
    return this.#meter.beatOf(bar, beatInBar);
  }

  /** The beat, bar and tempo at a song position. */
  at(time: Time): Moment {
    const position = this.resolve(parseTime('time', time));
    const beat = this.beatAt(position);
    const phase = beat - Math.floor(beat);
    const place = this.#meter.placeOf(beat);
    const barPhase = this.#meter.barsAt(beat) - (place.bar - 1);
    return { position, beat, ...place, phase, barPhase, tempo: this.#map.tempoAt(position) };
  }

  /**
   * @internal How many steps of a length have passed at a position, fractional. Each whole step is a *line* of the grid.
   * Note lengths count from bar 1, and ms from the first beat.
   */
  linesAt(position: number, length: Length): number {
    if (typeof length === 'number') return (position - this.firstBeat) / length;
    const beat = this.beatAt(position);
    return length.isBar ? this.#meter.barsAt(beat) : (beat - this.pickup) / length.beats;
  }

  /** @internal The inverse of `linesAt`. */
  positionOfLine(line: number, length: Length): number {
    if (typeof length === 'number') return this.firstBeat + line * length;
    return this.#lengthsAfter(this.pickup, length, line);
  }

  /** @internal The number of the first line at or after a position. */
  lineFrom(position: number, length: Length): number {
    let line = Math.floor(this.linesAt(position - 2 * EPSILON, length));
    while (this.positionOfLine(line, length) < position - EPSILON) line++;
    return line;
  }

  /** @internal The position `times` note lengths on from `from`. */
  after(from: number, length: NoteLength, times = 1): number {
    // A start inside a stop lies after the beat that it counts as.
    return times ? Math.max(from, this.#lengthsAfter(this.beatAt(from), length, times)) : from;
  }

  #lengthsAfter(beat: number, { beats, isBar }: NoteLength, times: number): number {
    const meter = this.#meter;
    return this.positionOf(isBar ? meter.beatAtBars(meter.barsAt(beat) + times) : beat + beats * times);
  }

  /** The song position of the nearest beat, or of the nearest step of `every`, such as `'bar'` or `'1/8'`. */
  nearest(position: number, every?: Timing): number {
    const beat = Math.floor(this.beatAt(position));
    let [before, after] = [this.positionOf(beat), this.positionOf(beat + 1)];
    if (every !== undefined && every !== null) {
      const length = parseTiming('every', every);
      const line = this.linesAt(position, length);
      if (typeof length === 'number') return this.positionOfLine(Math.round(line), length);
      [before, after] = [0, 1].map((next) => this.positionOfLine(Math.floor(line) + next, length));
    }
    return position - before <= after - position ? before : after;
  }

  /** The grid at half the tempo. It keeps every second beat, the first downbeat among them. */
  halve(): BeatGrid {
    return this.#scale(1 / 2, this.pickup % 2);
  }

  /** The grid at twice the tempo, with a new beat between each two. */
  double(): BeatGrid {
    return this.#scale(2, 0);
  }

  /** The grid moved later by `ms`. */
  shift(ms: number): BeatGrid {
    checkNumber('ms', ms);
    const { beats } = this.#data;
    const moved = beats ? { beats: beats.map((position) => position + ms) } : { firstBeat: this.firstBeat + ms };
    return new BeatGrid({ ...this.#data, ...moved });
  }

  /** The grid in which `origin` is beat 0 and each old beat counts as `factor` beats. */
  #scale(factor: number, origin: number): BeatGrid {
    const { beats, changes } = this.#data;
    const scaled = (beat: number): number => Math.max(0, beat - origin) * factor;
    const count = beats ? Math.max(2, Math.floor(scaled(beats.length - 1)) + 1) : 0;
    return new BeatGrid({
      version: 1,
      ...(beats
        ? { beats: Array.from({ length: count }, (_, beat) => this.positionOf(origin + beat / factor)) }
        : { firstBeat: this.positionOf(origin) }),
      pickup: scaled(this.pickup) % beatsPerBar(this.signature),
      changes: changes.map(({ beat, tempo, signature, stop, skip }) => ({
        beat: beat <= this.pickup && !tempo && !stop && !skip ? 0 : scaled(beat),
        signature,
        ...(tempo && { tempo: tempo * factor }),
        ...(stop && beat >= origin && { stop }),
        ...(skip && { skip: scaled(beat + skip) - scaled(beat) }),
      })),
    });
  }
}

/** @internal As `grid.at(position)`. While there is no grid, everything but the position is 0. */
export function momentAt(grid: BeatGrid | null, position: number): Moment {
  return grid?.at(position) ?? { position, beat: 0, bar: 0, beatInBar: 0, phase: 0, barPhase: 0, tempo: 0 };
}
