import { invalid } from '../check/invalid.js';
import { unknownName } from '../check/keys.js';
import { outputClockOf } from '../clock/output-clock.js';
import { playbackContext } from '../page/page-audio.js';
import type { BeatGrid } from '../time/beat-grid.js';
import { parseTime, parseTiming, type Time, type Timing } from '../time/notation.js';
import { DeckBase } from './deck-base.js';
import type { DeckPlayer } from './deck-player.js';
import { Following, type FollowOptions, type Leader } from './leader.js';
import { beatsIn, countAt, type Quantum, wrap } from './motion/pulse.js';
import type { BendOptions, PlatterControl } from './platter-control.js';

/** An `AudioSync` that also stretches, scratches, plays stems and follows other songs. Its cues stay right throughout. */
export class Deck extends DeckBase {
  /** What starts, jumps and loops are lined up to, in the leader's beat or else the deck's own. Null for nothing. */
  get quantum(): Quantum | null {
    return this.beatSync.quantum;
  }

  set quantum(quantum: Quantum | null) {
    if (quantum !== null) beatsIn(quantum, null);
    this.beatSync.quantum = quantum;
    this.loaded?.player.move();
  }

  /** What it follows, or null. */
  get leader(): Leader | null {
    return this.beatSync.following?.leader ?? null;
  }

  /** Matches a leader's tempo, and by default its beat, from now on. */
  follow(leader: Leader, options: FollowOptions = {}): void {
    if (this.state === 'disposed') throw new Error('This Deck is disposed; make a new one');
    const following = new Following(leader, options, playbackContext());
    this.beatSync.follow(following);
    this.quantum = options.quantum ?? this.quantum ?? (following.byBeat ? 'beat' : null);
  }

  /** Stops following, and carries on at the rate that it has. */
  unfollow(): void {
    this.beatSync.unfollow();
    this.loaded?.player.move();
  }

  /** How far through its quantum, or its beat, the deck is as heard: from 0 up to 1. */
  get phase(): number {
    const { grid } = this;
    const beats = beatsIn(this.quantum ?? 'beat', grid);
    return grid ? Math.max(0, wrap(countAt(grid, this.now().position), beats) / beats) : 0;
  }

  /** The song position of the beat nearest to what is being heard, or null without a grid. */
  get nearestBeat(): number | null {
    return this.grid?.nearest(this.now().position) ?? null;
  }

  /** Real ms until a waiting start, jump or loop is heard, or else the next start of a quantum. 0 if nothing runs. */
  get timeToSync(): number {
    const { loaded } = this;
    if (!loaded) return 0;
    const now = outputClockOf(playbackContext()).heard();
    const waiting = (['start', 'jump', 'loop'] as const).map((kind) => loaded.player.score.dueTime(kind));
    const due = Math.min(...waiting.filter((time) => time > now));
    const time =
      due < Infinity
        ? due
        : this.beatSync.syncTime(loaded.player.score.playhead, now, undefined, this.quantum ?? 'beat');
    return (time - now) * 1000;
  }

  /** Where the song would be had it played straight on, or null if it is not slipping. */
  get slipPosition(): number | null {
    return this.loaded?.player.state.shadow ?? null;
  }

  /** The loop that is set, in song ms, or null. */
  get activeLoop(): { from: number; to: number } | null {
    const loop = this.loaded?.player.state.loop;
    return loop ? { from: loop.from, to: loop.to } : null;
  }

  /**
   * Loops for a length from here, or with a quantum, from its last line. If a jump is waiting, here is where it lands.
   * `times` counts the passes in all.
   */
  loopFor(length: Timing, options: { times?: number } = {}): void {
    const parsed = parseTiming('length', length);
    const player = this.#player('loopFor');
    player.together((audioTime) => {
      const jump = player.score.dueTime('jump');
      const { position } = player.score.stateAt(jump < Infinity ? Math.max(jump, audioTime) : audioTime);
      if (typeof parsed === 'number') return this.loop(position, position + parsed, options);
      const grid = this.#grid('A loop in note lengths');
      const beats = parsed.isBar ? beatsIn('bar', grid) : parsed.beats;
      const past = this.quantum ? wrap(countAt(grid, position), Math.min(beats, beatsIn(this.quantum, grid))) : 0;
      const from = Math.max(grid.beatAt(position) - past, grid.beatAt(0));
      const start = grid.positionOf(from);
      this.loop(Math.max(0, start), grid.after(start, parsed), options);
    });
  }

  /** As `loopFor`, with the song running on underneath: `exitLoop()` rejoins it. */
  roll(length: Timing): void {
    const player = this.#player('roll');
    player.together(() => {
      this.loopFor(length);
      player.move(({ shadow, position }) => ({ shadow: shadow ?? position }));
    });
  }

  /** The song position of each cue point, by its name. A new track starts with none. */
  get cuePoints(): Record<string, number> {
    return Object.fromEntries(this.points);
  }

  /** Names a position: by default the one being heard, or with a quantum, its nearest beat. Null removes the name. */
  setCuePoint(name: string, time?: Time | null): void {
    if (typeof name !== 'string') throw invalid('The name of a cue point', 'a string', name);
    const here = (this.quantum && this.nearestBeat) ?? this.now().position;
    const place = time === null ? time : parseTime('time', time ?? here);
    if (place === null) this.points.delete(name);
    else this.points.set(name, typeof place === 'number' ? place : this.#grid('A cue point at a bar').resolve(place));
  }

  /** Seeks to a cue point, with no gap in the sound. */
  jumpTo(name: string): void {
    if (!this.points.size) throw new Error('This deck has no cue points; call setCuePoint() first');
    const position = this.points.get(name);
    if (position === undefined) throw unknownName('cuePoints', String(name), [...this.points.keys()]);
    this.seek(position);
  }

  /** Plays faster or slower by a share of the rate, from -0.5 to 0.5, for a `duration` or until `endBend()`. */
  bend(amount: number, options: BendOptions = {}): void {
    this.#platter('bend').bend(amount, options);
  }

  /** Returns to the rate. */
  endBend(): void {
    this.loaded?.platter.bend(0, {});
  }

  /** Pauses as a turntable does, running down over this many ms. */
  brake(duration = 1000): void {
    this.#platter('brake').brake(duration, () => this.pause());
  }

  /** Puts a hand on the record, and moves it at a speed from -20 to 20. 0 holds it still. It works while paused too. */
  scratch(speed = 0): void {
    this.#platter('scratch').scratch(speed);
  }

  /** Turns the wheel by song ms. Under a hand or while paused the record moves that far; otherwise it is a nudge. */
  jog(ms: number): void {
    this.#platter('jog').jog(ms);
  }

  /** Lets go. The record takes `momentum` ms to get to the motor's speed: by default longer, the further off it is. */
  endScratch(options: { momentum?: number } = {}): void {
    this.loaded?.platter.release(options);
  }

  #player(method: string): DeckPlayer {
    this.playable();
    if (!this.loaded) throw new Error(`${method}() needs a loaded track; await deck.ready first`);
    return this.loaded.player;
  }

  #platter(method: string): PlatterControl {
    this.#player(method);
    return (this.loaded as { platter: PlatterControl }).platter;
  }

  #grid(subject: string): BeatGrid {
    if (!this.grid) throw new Error(`${subject} needs a grid; set deck.grid, or use milliseconds`);
    return this.grid;
  }
}
