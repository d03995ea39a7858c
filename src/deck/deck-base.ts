import { checkOptional } from '../check/values.js';
import { playbackContext } from '../page/page-audio.js';
import type { Preparation, Prepared } from '../playback/player.js';
import type { Source } from '../source/source.js';
import { AudioSync } from '../sync/audio-sync.js';
import type { Loader } from '../sync/loader.js';
import type { TrackSetup } from '../sync/track.js';
import { BeatSync } from './beat-sync.js';
import { DeckPlayer } from './deck-player.js';
import type { Quality } from './dsp/stretcher.js';
import { Chain, type Effect } from './effects/chain.js';
import { loadStems, type Silence } from './load-stems.js';
import type { Quantum } from './motion/pulse.js';
import { AT_REST, type DeckState, type Sound } from './motion/state.js';
import { PlatterControl } from './platter-control.js';
import { startProcessor } from './processor-link.js';
import {
  checkDeckRate,
  checkSound,
  type DeckSettings,
  type DeckSetup,
  type DeckSource,
  parseDeckSetup,
} from './settings.js';
import { type StemChange, type StemLevel, StemMixer } from './stem-mixer.js';

/** What there is while a track is ready to play. */
interface Loaded {
  readonly player: DeckPlayer;
  readonly platter: PlatterControl;
  readonly silence: Silence;
}

/** The part of `Deck` that loads a track into the worklet and decides how it sounds. */
export class DeckBase extends AudioSync {
  /** @internal */
  protected readonly beatSync = new BeatSync(this, (leaderChanged) =>
    leaderChanged ? this.loaded?.player.move() : this.loaded?.player.review(),
  );
  /** @internal */
  protected loaded: Loaded | undefined;
  /** @internal The track's cue points. */
  protected readonly points = new Map<string, number>();
  #sound = checkSound({}, {});
  #switches = { slip: false, reverse: false };
  #mixer = new StemMixer(this, []);
  #chain: Chain | undefined;
  /** Whether `init` was given no settings, so that the old ones must not undo what has been set since. */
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
  protected override setUp(src: unknown, settings: DeckSettings): TrackSetup {
    const setup = parseDeckSetup(src, settings, this.#sound);
    const { quantum = this.beatSync.quantum } = this.#sameSettings ? {} : settings;
    return {
      ...setup,
      checkRate: (rate) => {
        const checked = checkDeckRate(rate, this.keepPitch);
        // A rate of the user's own ends following.
        this.beatSync.unfollow();
        return checked;
      },
      prepare: (preparation, loader) =>
        this.#prepare(this.#sameSettings ? { ...setup, sound: this.#sound } : setup, quantum, preparation, loader),
    };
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

  async #prepare(
    setup: DeckSetup,
    quantum: Quantum | null,
    preparation: Preparation,
    loader: Loader,
  ): Promise<Prepared> {
    const { context, voice, host, signal } = preparation;
    const sync = this.beatSync;
    this.#sound = setup.sound;
    this.#switches.reverse = false;
    this.#mixer = new StemMixer(this, setup.stems.keys());
    sync.quantum = quantum;
    this.points.clear();

    const { samples, duration, silence } = await loadStems(loader, [...setup.stems.values()], context.sampleRate);
    const channels = samples.every(([left, right]) => left === right) ? 1 : 2;
    const transfer = [...new Set(samples.flat().map(({ buffer }) => buffer as ArrayBuffer))];
    const link = await startProcessor(context, 'beatlock-deck', { setup: { stems: samples }, transfer, signal });
    const open = (): DeckPlayer => {
      const chain = this.#effects;
      const initial: DeckState = {
        ...AT_REST,
        ...this.#switches,
        position: setup.skipSilence ? silence.leading : 0,
        sound: this.#sound,
        gains: this.#mixer.gains,
      };
      const player = new DeckPlayer({ link, channels, output: chain.input, host, sync, duration, initial });
      chain.output.connect(voice.input);
      this.loaded = { player, platter: new PlatterControl(player), silence };
      signal.addEventListener('abort', () => {
        chain.output.disconnect();
        this.loaded = undefined;
      });
      return player;
    };
    return { open };
  }
}
