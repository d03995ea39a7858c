import type { Source } from '../loading/source.js';
import { playbackContext } from '../page/page-audio.js';
import { AudioSync } from '../sync/audio-sync.js';
import { checkSync } from '../sync/check-sync.js';
import type { TrackSetup } from '../sync/track-parts.js';
import type { QueueOptions } from '../sync/types.js';
import { parseTiming, type Time, type Timing } from '../time/notation.js';
import type { Loaded } from './deck-song.js';
import type { Quality } from './dsp/stretcher.js';
import type { Effect } from './effects/chain.js';
import { Following, type FollowOptions, type Leader } from './leader.js';
import type { Silence } from './load-stems.js';
import { loopFromHere } from './loops.js';
import { checkQuantum, type Quantum } from './motion/quantum.js';
import type { BendOptions } from './platter-control.js';
import type { DeckSettings, DeckSource } from './settings.js';
import type { Stem, StemChange } from './stem-mixer.js';
import { Turntable } from './turntable.js';

/**
 * An `AudioSync` that also stretches, scratches, plays stems and follows other songs. Its cues stay right throughout.
 *
 * @example
 * const deck = new Deck('song.mp3', { tempo: 'auto' });
 * await deck.ready;
 * deck.rate = 0.7;
 * deck.play();
 */
export class Deck extends AudioSync {
  // This class is only the deck's face. Each member passes its work on to one of the turntable's parts.
  readonly #parts = new Turntable(this);

  /** With settings and no source, it is a metronome. With neither, it waits for `init`. */
  constructor(src?: DeckSource | null, settings?: DeckSettings, autoplay?: boolean) {
    // Not through super(), which would load before the parts exist.
    super();
    if (src !== undefined || settings !== undefined) this.init(src, settings, autoplay);
  }

  /**
   * As `AudioSync`'s. The deck's pitch, quantum, leader and effects stay, unless the settings name them.
   *
   * @throws TypeError for a stream, a media element or another player, since a deck needs the whole song decoded.
   */
  override init(src?: DeckSource | Source | null, settings?: DeckSettings, autoplay?: boolean): Promise<void> {
    return super.init(src as Source, settings, autoplay);
  }

  /** As `AudioSync`'s. What stays through `init` stays here too. */
  override queue(src: DeckSource | Source, settings?: DeckSettings, options?: QueueOptions): Promise<void> {
    return super.queue(src as Source, settings, options);
  }

  /** Whether the pitch stays as the rate changes, which is then from 0.25 to 4. Off, it sounds like vinyl, from 1/16 to 20. */
  get keepPitch(): boolean {
    return this.#parts.panel.sound.keepPitch;
  }

  set keepPitch(keepPitch: boolean) {
    this.#parts.panel.setSound({ keepPitch }, this.rate);
  }

  /** From -2400 to 2400. A semitone is 100. */
  get pitchShiftCents(): number {
    return this.#parts.panel.sound.pitchShiftCents;
  }

  set pitchShiftCents(pitchShiftCents: number) {
    this.#parts.panel.setSound({ pitchShiftCents }, this.rate);
  }

  /** From 0 to 1: how far a voice keeps its character when the pitch changes. */
  get formantCorrection(): number {
    return this.#parts.panel.sound.formantCorrection;
  }

  set formantCorrection(formantCorrection: number) {
    this.#parts.panel.setSound({ formantCorrection }, this.rate);
  }

  /** `'cheap'` stretches with less CPU and a little more smear. */
  get quality(): Quality {
    return this.#parts.panel.sound.quality;
  }

  set quality(quality: Quality) {
    this.#parts.panel.setSound({ quality }, this.rate);
  }

  /** Whether it plays backwards. No cue ticks in reverse. Reaching 0 ends the song, or under `slip` ends the reverse. */
  get reverse(): boolean {
    return this.#parts.panel.controls.reverse;
  }

  set reverse(reverse: boolean) {
    this.#parts.panel.setSwitch('reverse', reverse);
  }

  /** While on, reverse ends when it gets to the start of the loop, and the loop goes on forwards from there. */
  get turnAtLoopStart(): boolean {
    return this.#parts.panel.controls.turnAtLoopStart;
  }

  set turnAtLoopStart(turnAtLoopStart: boolean) {
    this.#parts.panel.setSwitch('turnAtLoopStart', turnAtLoopStart);
  }

  /** While on, the song runs on unheard under a loop, reverse or scratch, and is rejoined when that ends. */
  get slip(): boolean {
    return this.#parts.panel.controls.slip;
  }

  set slip(slip: boolean) {
    this.#parts.panel.setSwitch('slip', slip);
  }

  /** Where the song would be had it played straight on, or null if it is not slipping. */
  get slipPosition(): number | null {
    return this.#parts.player?.state.slipPosition ?? null;
  }

  /** How many ms of silence, below -60 dB, the track starts and ends with. Null until it is loaded. */
  get silence(): Silence | null {
    return this.#parts.loaded?.silence ?? null;
  }

  /** Each stem by its name, with its level as last set. Those of a .stem.mp4 file are there once it is loaded. */
  get stems(): Record<string, Stem> {
    return this.#parts.mixer.stems;
  }

  /**
   * Changes a stem's gain or mutes it, now or on the next bar.
   *
   * @example
   * deck.setStem('drums', { mute: true, at: 'bar' });
   * @throws TypeError if the song has no stem of that name.
   */
  setStem(name: string, change: StemChange): void {
    this.#parts.mixer.set(name, change, this.#parts.player);
  }

  /** Fades an effect in after the last, ahead of the Howl's volume. Returns the function that fades it out again. */
  insert(effect: AudioNode | Effect): () => void {
    return this.#parts.effects.insert(effect);
  }

  /** What starts, jumps and loops are lined up to, in the leader's beat or else the deck's own. Null for nothing. */
  get quantum(): Quantum | null {
    return this.#parts.beatSync.quantum;
  }

  set quantum(quantum: Quantum | null) {
    if (quantum !== null) checkQuantum(quantum);
    this.#parts.beatSync.quantum = quantum;
    this.#parts.player?.move();
  }

  /** What it follows, or null. */
  get leader(): Leader | null {
    return this.#parts.beatSync.following?.leader ?? null;
  }

  /**
   * Matches a leader's tempo, and by default its beat, from now on. While the leader is not playing, it holds its tempo.
   *
   * @example
   * b.follow(a, { quantum: 'bar' });
   * b.play(); // It starts in step with the bars of a.
   * @throws Error if the leader is this deck or one of its followers. A call that is refused changes nothing.
   */
  follow(leader: Leader, options: FollowOptions = {}): void {
    if (this.state === 'disposed') throw new Error('This Deck is disposed; make a new one');
    const following = new Following(leader, options, playbackContext());
    this.#parts.beatSync.follow(following);
    this.quantum = options.quantum ?? this.quantum ?? (following.byBeat ? 'beat' : null);
  }

  /** Stops following, and carries on at the tempo that it has. Setting `rate` also stops it. */
  unfollow(): void {
    this.#parts.beatSync.unfollow();
  }

  /** How far through its quantum, or its beat, the deck is as heard: from 0 up to 1. */
  get phase(): number {
    return this.#parts.beatSync.phase;
  }

  /**
   * The real ms by which this deck's beats, or its bars, are ahead of the nearest of another song. It is negative if they
   * are behind, and null unless both songs are loaded and have a grid.
   *
   * @example
   * deck.jog(-(deck.aheadOf(other) ?? 0));
   */
  aheadOf(other: AudioSync, quantum: Quantum = 'beat'): number | null {
    checkSync(other);
    return this.#parts.beatSync.aheadOf(other, quantum);
  }

  /** The song position of the beat nearest to what is being heard, or null without a grid. */
  get nearestBeat(): number | null {
    return this.grid?.nearest(this.now().position) ?? null;
  }

  /** Real ms until a waiting start, jump or loop is heard, or else the next start of a quantum. 0 if nothing runs. */
  get timeToSync(): number {
    return this.#parts.beatSync.timeToSync;
  }

  /** The loop that is set, in song ms, or null. */
  get activeLoop(): { from: number; to: number } | null {
    const loop = this.#parts.player?.state.loop;
    return loop ? { from: loop.from, to: loop.to } : null;
  }

  /**
   * Loops for a length from here, or with a quantum, from its last line. If a jump is waiting, here is where it lands.
   * `times` counts the passes in all.
   */
  loopFor(length: Timing, options: { times?: number } = {}): void {
    const parsed = parseTiming('length', length);
    const { player } = this.#loaded('loopFor');
    player.together((audioTime) => this.loop(...loopFromHere(this, player, parsed, audioTime), options));
  }

  /** As `loopFor`, with the song running on underneath: `exitLoop()` rejoins it. */
  roll(length: Timing): void {
    const { player } = this.#loaded('roll');
    player.together(() => {
      this.loopFor(length);
      player.move(({ slipPosition, position }) => ({ slipPosition: slipPosition ?? position }));
    });
  }

  /** The song position of each cue point, by its name. A new track starts with none. */
  get cuePoints(): Record<string, number> {
    return this.#parts.cuePoints.all;
  }

  /** Names a position: by default the one being heard, or with a quantum, its nearest beat. Null removes the name. */
  setCuePoint(name: string, time?: Time | null): void {
    this.#parts.cuePoints.set(name, time, !!this.quantum);
  }

  /** Seeks to a cue point, with no gap in the sound. */
  jumpTo(name: string): void {
    this.seek(this.#parts.cuePoints.positionOf(name));
  }

  /** Plays faster or slower by a share of the rate, from -0.5 to 0.5, for a `duration` or until `endBend()`. */
  bend(amount: number, options: BendOptions = {}): void {
    this.#loaded('bend').platter.bend(amount, options);
  }

  /** Returns to the rate. */
  endBend(): void {
    this.#parts.loaded?.platter.bend(0, {});
  }

  /** Pauses as a turntable does, running down over this many ms. */
  brake(duration = 1000): void {
    this.#loaded('brake').platter.brake(duration, () => this.pause());
  }

  /** Puts a hand on the record, and moves it at a speed from -20 to 20. 0 holds it still. It works while paused too. */
  scratch(speed = 0): void {
    this.#loaded('scratch').platter.scratch(speed);
  }

  /** Turns the wheel by song ms. Under a hand or while paused the record moves that far; otherwise it is a nudge. */
  jog(ms: number): void {
    this.#loaded('jog').platter.jog(ms);
  }

  /** Lets go. The record takes `momentum` ms to get to the motor's speed: by default longer, the further off it is. */
  endScratch(options: { momentum?: number } = {}): void {
    this.#parts.loaded?.platter.release(options);
  }

  override dispose(): void {
    super.dispose();
    this.#parts.dispose();
  }

  /** @internal */
  protected override setUp(src: unknown, settings: DeckSettings, inherits: boolean): TrackSetup {
    return this.#parts.setUp(src, settings, inherits);
  }

  #loaded(method: string): Loaded {
    this.playable();
    if (!this.#parts.loaded) throw new Error(`${method}() needs a loaded track; await deck.ready first`);
    return this.#parts.loaded;
  }
}
