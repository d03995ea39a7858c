import { checkOptional } from '../check/values.js';
import type { Source } from '../loading/source.js';
import { playbackContext } from '../page/page-audio.js';
import { AudioSync } from '../sync/audio-sync.js';
import type { TrackSetup } from '../sync/track-parts.js';
import type { QueueOptions } from '../sync/types.js';
import { BeatSync } from './beat-sync.js';
import { DeckSong, type Loaded } from './deck-song.js';
import type { Quality } from './dsp/stretcher.js';
import { Chain, type Effect } from './effects/chain.js';
import type { Silence } from './load-stems.js';
import type { Sound } from './motion/state.js';
import { checkDeckRate, checkSound, type DeckSettings, type DeckSource, parseDeckSetup } from './settings.js';
import { type StemChange, type StemLevel, StemMixer } from './stem-mixer.js';

/** The part of `Deck` that loads a track into the worklet and decides how it sounds. */
export class DeckBase extends AudioSync {
  /** @internal */
  protected readonly beatSync = new BeatSync(this, (leaderChanged) =>
    leaderChanged ? this.loaded?.player.move() : this.loaded?.player.review(),
  );
  /** @internal The track's cue points. */
  protected readonly points = new Map<string, number>();
  #sound = checkSound({}, {});
  #switches = { slip: false, reverse: false };
  #song: DeckSong | undefined;
  #chain: Chain | undefined;
  /** Whether `init` or `queue` was given no settings, so that the old ones must not undo what has been set since. */
  #sameSettings = false;

  /** With settings and no source, it is a metronome. With neither, it waits for `init`. */
  constructor(src?: DeckSource | null, settings?: DeckSettings, autoplay?: boolean) {
    // Not through super(), which would load before these fields exist.
    super();
    if (src !== undefined || settings !== undefined) this.init(src, settings, autoplay);
  }

  /** As `AudioSync`'s. The deck's pitch, quantum, leader and effects stay, unless the settings name them. */
  override init(src?: DeckSource | Source | null, settings?: DeckSettings, autoplay?: boolean): Promise<void> {
    this.#sameSettings = settings === undefined;
    return super.init(src as Source, settings, autoplay);
  }

  /** As `AudioSync`'s. What stays through `init` stays here too. */
  override queue(src: DeckSource | Source, settings?: DeckSettings, options?: QueueOptions): Promise<void> {
    this.#sameSettings = settings === undefined;
    return super.queue(src as Source, settings, options);
  }

  /** Whether the pitch stays as the rate changes. Off, it sounds like vinyl. */
  get keepPitch(): boolean {
    return this.#sound.keepPitch;
  }

  set keepPitch(keepPitch: boolean) {
    this.#setSound({ keepPitch });
  }

  /** From -2400 to 2400. */
  get pitchShiftCents(): number {
    return this.#sound.pitchShiftCents;
  }

  set pitchShiftCents(pitchShiftCents: number) {
    this.#setSound({ pitchShiftCents });
  }

  /** From 0 to 1: how far a voice keeps its character when the pitch changes. */
  get formantCorrection(): number {
    return this.#sound.formantCorrection;
  }

  set formantCorrection(formantCorrection: number) {
    this.#setSound({ formantCorrection });
  }

  /** `'cheap'` stretches with less CPU and a little more smear. */
  get quality(): Quality {
    return this.#sound.quality;
  }

  set quality(quality: Quality) {
    this.#setSound({ quality });
  }

  /** Whether it plays backwards. No cue ticks in reverse. */
  get reverse(): boolean {
    return this.#switches.reverse;
  }

  set reverse(reverse: boolean) {
    checkOptional('reverse', reverse, 'boolean');
    this.#switches.reverse = reverse;
    this.loaded?.player.move(() => ({ reverse }));
  }

  /** While on, the song runs on unheard under a loop, reverse or scratch, and is rejoined when that ends. */
  get slip(): boolean {
    return this.#switches.slip;
  }

  set slip(slip: boolean) {
    checkOptional('slip', slip, 'boolean');
    this.#switches.slip = slip;
    this.loaded?.player.move(({ shadow }) => ({ slip, shadow: slip ? shadow : undefined }));
  }

  /** How many ms of silence, below -60 dB, the track starts and ends with. Null until it is loaded. */
  get silence(): Silence | null {
    return this.loaded?.silence ?? null;
  }

  /** The level of each stem by its name, as last set. */
  get stems(): Record<string, StemLevel> {
    return this.#mixer.levels;
  }

  /** Changes a stem's gain or mutes it, now or on the next bar. */
  setStem(name: string, change: StemChange): void {
    this.#mixer.set(name, change, this.loaded?.player);
  }

  /** Adds an effect after the last, ahead of the Howl's volume. Returns the function that takes it out. */
  insert(effect: AudioNode | Effect): () => void {
    return this.#effects.insert(effect);
  }

  override dispose(): void {
    this.beatSync.unfollow();
    super.dispose();
    this.#chain?.dispose();
  }

  /** @internal */
  protected get loaded(): Loaded | undefined {
    return this.#song?.loaded;
  }

  /** @internal */
  protected override setUp(src: unknown, settings: DeckSettings): TrackSetup {
    const setup = parseDeckSetup(src, settings, this.#sound);
    // Settings that are only kept from the last song must not undo what has been set since.
    const { quantum, keepPitch, pitchShiftCents, formantCorrection, quality } = this.#sameSettings
      ? ({} as DeckSettings)
      : settings;
    const sound = (): Sound => checkSound(this.#sound, { keepPitch, pitchShiftCents, formantCorrection, quality });
    const song: DeckSong = new DeckSong(setup, {
      deck: this,
      sync: this.beatSync,
      effects: () => this.#effects,
      current: () => this.#song,
      controls: () =>
        this.#song === song
          ? { ...this.#switches, sound: this.#sound }
          : { slip: false, reverse: false, sound: sound() },
    });
    return {
      ...setup,
      checkRate: (rate) => {
        const checked = checkDeckRate(rate, this.keepPitch);
        // A rate of the user's own ends following.
        this.beatSync.unfollow();
        return checked;
      },
      prepare: (preparation, loader) => song.prepare(preparation, loader),
      startOf: () => song.start,
      takeOver: () => {
        song.succeed(this.#song);
        this.#song = song;
        this.#sound = sound();
        this.#switches.reverse = false;
        if (quantum !== undefined) this.beatSync.quantum = quantum;
        this.points.clear();
        song.loaded?.player.move(() => ({ sound: this.#sound, slip: this.slip }));
      },
    };
  }

  get #mixer(): StemMixer {
    return this.#song?.mixer ?? new StemMixer(this, []);
  }

  get #effects(): Chain {
    const context = playbackContext();
    if (this.#chain?.input.context !== context) this.#chain = new Chain(context);
    return this.#chain;
  }

  #setSound(changes: Partial<Sound>): void {
    const sound = checkSound(this.#sound, changes);
    checkDeckRate(this.rate, sound.keepPitch);
    this.#sound = sound;
    this.loaded?.player.move(() => ({ sound }));
  }
}
