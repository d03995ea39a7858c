import type { Passage } from './passages.js';
import { type ManualTransport, type Transport, takeOffTimer } from './tone-internals.js';

/** Each run ends this much (s) short, so that a tick on the border of two falls in the second, and in that alone. */
const SHORT = 3e-6;
/** Tone looks one sample past the time that it is asked about, so a stop lies this far (s) before the next start. */
const GAP = 1e-4;
/** A Transport within this (s) of the song carries on. */
const TOLERANCE = 5e-4;
/** A correction of up to this (s) is made by bending the tempo, since a jump would lose a note or double one. */
const MAX_CORRECTION = 0.25;
/** The share by which the tempo is bent at most. */
const MAX_BEND = 0.25;

/** Makes a Transport play passages of a song. Times are audio times, and what has been run cannot be taken back. */
export class Driver {
  readonly #transport: Transport;
  readonly #manual: ManualTransport;
  /** The time up to which events have run. */
  cursor: number;
  /** The tempo at which it is running, or 0. */
  #tempo = 0;

  constructor(transport: Transport) {
    this.#transport = transport;
    this.#manual = takeOffTimer(transport);
    const { context } = transport;
    this.cursor = transport.state === 'started' ? context.now() : context.currentTime;
    transport.loop = false;
    transport.stop(this.cursor);
    this.#manual.runTo(this.cursor - SHORT);
  }

  play(passage: Passage): void {
    const transport = this.#transport;
    const { start, end, tempo } = passage;
    const ticks = passage.beat * transport.PPQ;
    const ticksPerSecond = (tempo * transport.PPQ) / 60;
    const joined = this.#tempo > 0 && start - this.cursor < SHORT;
    const behind = joined ? (ticks - transport.getTicksAtTime(start)) / ticksPerSecond : Infinity;
    if (Math.abs(behind) < TOLERANCE) this.#carryOn(tempo, start);
    else if (passage.estimated && Math.abs(behind) < MAX_CORRECTION) {
      this.#carryOn(tempo * (1 + Math.max(-MAX_BEND, Math.min(MAX_BEND, behind / (end - start)))), start);
    } else {
      this.halt('stop');
      // Tone counts whole ticks from the time of a start, so it has to start on one.
      const first = Math.max(0, Math.ceil(ticks - SHORT * ticksPerSecond));
      const time = Math.max(start, start + (first - ticks) / ticksPerSecond);
      if (time < end - SHORT) this.#start(first, tempo, time);
    }
    this.cursor = end;
    this.#manual.runTo(end - SHORT);
  }

  /** Stops where the events have got to. */
  halt(how: 'stop' | 'pause'): void {
    if (this.#tempo) this.#transport[how](this.cursor - GAP);
    this.#tempo = 0;
  }

  /** Shows where a song that is not moving stands. */
  rest(beat: number, tempo: number, how: 'stop' | 'pause'): void {
    const transport = this.#transport;
    this.halt(how);
    this.cursor = Math.max(this.cursor, transport.context.currentTime);
    if (how === 'stop' && transport.state === 'paused') transport.stop(this.cursor - GAP);
    if (tempo && Math.abs(tempo - transport.bpm.value) > 1e-9) this.#setTempo(tempo, this.cursor);
    const ticks = Math.max(0, beat * transport.PPQ);
    if (ticks !== transport.getTicksAtTime(this.cursor)) this.#manual.place(ticks, this.cursor);
  }

  dispose(): void {
    this.halt('stop');
    this.#manual.release();
  }

  #setTempo(tempo: number, time: number): void {
    this.#transport.bpm.cancelScheduledValues(time).setValueAtTime(tempo, time);
  }

  #carryOn(tempo: number, time: number): void {
    if (tempo !== this.#tempo) this.#setTempo(tempo, time);
    this.#tempo = tempo;
  }

  #start(ticks: number, tempo: number, time: number): void {
    this.#setTempo(tempo, time);
    this.#transport.start(time);
    // Given to start(), the position would be rounded on its way through seconds.
    this.#manual.place(ticks, time);
    this.#tempo = tempo;
  }
}
