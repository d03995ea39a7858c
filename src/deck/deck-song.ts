import { configuration } from '../configure/configure.js';
import { whenAborted } from '../loading/signals.js';
import { FADE_OUT, type Preparation, type Prepared } from '../playback/player.js';
import type { AudioSync } from '../sync/audio-sync.js';
import type { Loader } from '../sync/loader.js';
import { prepare } from '../sync/prepare.js';
import type { BeatSync } from './beat-sync.js';
import type { Controls } from './controls.js';
import { type DeckParts, DeckPlayer } from './deck-player.js';
import type { Chain } from './effects/chain.js';
import { loadStems, type Silence } from './load-stems.js';
import { AT_REST } from './motion/state.js';
import { PlatterControl } from './platter-control.js';
import { startProcessor } from './processor-link.js';
import type { DeckSetup } from './settings.js';
import { StemMixer } from './stem-mixer.js';

/** What there is while a song is ready to play. */
export interface Loaded {
  readonly player: DeckPlayer;
  readonly platter: PlatterControl;
  readonly silence: Silence;
}

/** What a song asks of the deck that it is on. */
export interface SongHost {
  readonly deck: AudioSync;
  readonly beatSync: BeatSync;
  effects(): Chain;
  /** The song that the deck stands for. */
  current(): DeckSong | undefined;
  /** How this song is to start out. */
  controls(): Controls;
}

/** How far ahead (s) the deck's effects are passed from one song's Howl to the next. */
const SWITCH_LEAD = 0.03;
/** The time constant (s) with which a song that is unloaded fades out. It is silent before another can start. */
const UNLOAD_FADE = 0.003;

function fadeTo({ gain, context }: GainNode, level: number): void {
  gain.cancelScheduledValues(context.currentTime).setTargetAtTime(level, context.currentTime, UNLOAD_FADE);
}

/** A signal that aborts once a song that `signal` has released has faded out. */
function afterFadeOut(signal: AbortSignal): AbortSignal {
  const later = new AbortController();
  whenAborted(signal, () => setTimeout(() => later.abort(signal.reason), FADE_OUT));
  return later.signal;
}

/**
 * One song of a deck. Its path is worklet, fader, the deck's effects, and then the Howl. While two songs overlap both go
 * through the same effects, and so on through one Howl: the current song's.
 */
export class DeckSong {
  readonly setup: DeckSetup;
  /** It is made anew if the song turns out to be a stems file. */
  mixer: StemMixer;
  loaded: Loaded | undefined;
  /** Where it starts, and returns to on a stop. */
  start = 0;
  readonly #host: SongHost;
  /** Where the effects enter its Howl. */
  #gate: GainNode | undefined;

  constructor(setup: DeckSetup, host: SongHost) {
    this.setup = setup;
    this.mixer = new StemMixer(
      host.deck,
      Array.from(setup.stems.keys(), (name) => ({ name })),
    );
    this.#host = host;
  }

  /** Takes the deck's effects over from the song before. */
  succeed(before: DeckSong | undefined): void {
    if (!this.#gate) return;
    const audioTime = this.#gate.context.currentTime + SWITCH_LEAD;
    this.#gate.gain.setValueAtTime(1, audioTime);
    if (before) before.#gate?.gain.setValueAtTime(0, audioTime);
  }

  async prepare(preparation: Preparation, loader: Loader): Promise<Prepared> {
    const { context, voice, signal } = preparation;
    if (configuration.clock) {
      const { duration = Infinity } = await prepare(this.setup, preparation, loader);
      return { open: () => this.#open(preparation, { duration, output: voice.input }, { leading: 0, trailing: 0 }) };
    }
    const { samples, labels, duration, silence } = await loadStems(loader, this.setup.stems, context.sampleRate);
    if (labels) this.mixer = new StemMixer(this.#host.deck, labels);
    const channels = samples.every(([left, right]) => left === right) ? 1 : 2;
    const transfer = [...new Set(samples.flat().map(({ buffer }) => buffer as ArrayBuffer))];
    const link = await startProcessor(context, 'beatlock-deck', {
      setup: { stems: samples },
      transfer,
      signal: afterFadeOut(signal),
    });
    signal.throwIfAborted();
    const fader = new GainNode(context);
    const open = (): DeckPlayer => {
      this.#connect(fader, preparation);
      return this.#open(preparation, { worklet: { ...link, channels }, duration, output: fader }, silence);
    };
    return { open, fader };
  }

  #connect(fader: GainNode, { voice, signal }: Preparation): void {
    const { input, output } = this.#host.effects();
    const gate = voice.input;
    gate.gain.value = 0;
    // The last song may still be fading out through the same effects.
    if (this.#host.current() === this) fadeTo(gate, 1);
    fader.connect(input);
    output.connect(gate);
    this.#gate = gate;
    signal.addEventListener('abort', () => {
      this.#gate = undefined;
      // A song that has handed over still carries the next one's sound, until the switch.
      if (this.#host.current() === this) fadeTo(gate, 0);
      fadeTo(fader, 0);
    });
    whenAborted(afterFadeOut(signal), () => {
      fader.disconnect();
      // `disconnect` throws if there is no connection, as after the deck's disposal. Connecting first makes sure of one.
      output.connect(gate);
      output.disconnect(gate);
    });
  }

  #open(
    { host, signal }: Preparation,
    parts: Pick<DeckParts, 'worklet' | 'duration' | 'output'>,
    silence: Silence,
  ): DeckPlayer {
    this.start = this.setup.skipSilence ? silence.leading : 0;
    const initial = { ...AT_REST, ...this.#host.controls(), position: this.start, ...this.mixer.mix };
    const beatSync = (): BeatSync | undefined => (this.#host.current() === this ? this.#host.beatSync : undefined);
    const player = new DeckPlayer({
      ...parts,
      host,
      beatSync,
      initial,
      onStop: (planner) => this.mixer.hurry(planner),
    });
    this.loaded = { player, platter: new PlatterControl(player), silence };
    signal.addEventListener('abort', () => {
      this.loaded = undefined;
    });
    return player;
  }
}
