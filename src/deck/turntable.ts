import { playbackContext } from '../page/page-audio.js';
import type { AudioSync } from '../sync/audio-sync.js';
import type { TrackSetup } from '../sync/track-parts.js';
import { BeatSync } from './beat-sync.js';
import { ControlPanel } from './controls.js';
import { CuePoints } from './cue-points.js';
import type { DeckPlayer } from './deck-player.js';
import { DeckSong, type Loaded } from './deck-song.js';
import { Chain } from './effects/chain.js';
import { checkDeckRate, type DeckSettings, parseDeckSetup } from './settings.js';
import { StemMixer } from './stem-mixer.js';

/** The parts of a deck, and the song that is on it. It gets each new song ready, and wires it to those parts. */
export class Turntable {
  readonly beatSync: BeatSync;
  readonly panel = new ControlPanel(() => this.player);
  /** Those of the current song. */
  cuePoints: CuePoints;
  readonly #deck: AudioSync;
  #song: DeckSong | undefined;
  #effects: Chain | undefined;

  constructor(deck: AudioSync) {
    this.#deck = deck;
    this.beatSync = new BeatSync(deck, () => this.player);
    this.cuePoints = new CuePoints(deck);
  }

  /** There while the current song is ready to play. */
  get loaded(): Loaded | undefined {
    return this.#song?.loaded;
  }

  get player(): DeckPlayer | undefined {
    return this.loaded?.player;
  }

  get mixer(): StemMixer {
    return this.#song?.mixer ?? new StemMixer(this.#deck, []);
  }

  get effects(): Chain {
    const context = playbackContext();
    if (this.#effects?.input.context !== context) this.#effects = new Chain(context);
    return this.#effects;
  }

  /**
   * Checks a song, and says how it is to be loaded and to take over. Nothing changes until it does. Settings that it only
   * `inherits` from the last song must not undo what has been set on the deck since.
   */
  setUp(src: unknown, settings: DeckSettings, inherits: boolean): TrackSetup {
    const { panel, beatSync } = this;
    const setup = parseDeckSetup(src, settings, panel.sound);
    const named: DeckSettings = inherits ? {} : settings;
    const { quantum, keepPitch, pitchShiftCents, formantCorrection, quality } = named;
    const sound = { keepPitch, pitchShiftCents, formantCorrection, quality };
    const song: DeckSong = new DeckSong(setup, {
      deck: this.#deck,
      beatSync,
      effects: () => this.effects,
      current: () => this.#song,
      controls: () => (this.#song === song ? panel.controls : panel.forNewSong(sound)),
    });
    return {
      ...setup,
      checkRate: (rate) => checkDeckRate(rate, panel.sound.keepPitch),
      onOwnRate: () => beatSync.unfollow(),
      prepare: (preparation, loader) => song.prepare(preparation, loader),
      startOf: () => song.start,
      takeOver: () => {
        // A queued song goes on at the tempo that the last one was holding.
        const leaderTempo = this.player?.state.leaderTempo;
        song.succeed(this.#song);
        this.#song = song;
        this.player?.move(() => ({ leaderTempo }));
        this.cuePoints = new CuePoints(this.#deck);
        if (quantum !== undefined) beatSync.quantum = quantum;
        panel.takeUp(sound);
      },
    };
  }

  dispose(): void {
    this.beatSync.unfollow();
    this.#effects?.dispose();
  }
}
