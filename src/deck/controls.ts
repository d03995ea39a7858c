import { checkOptional } from '../check/values.js';
import type { DeckPlayer } from './deck-player.js';
import type { DeckState, Sound } from './motion/state.js';
import { checkDeckRate, checkSound } from './settings.js';

/** The knobs and switches of a deck, as a song's state has them. */
export type Controls = Pick<DeckState, 'sound' | Switch>;
type Switch = 'slip' | 'reverse' | 'turnAtLoopStart';

/** The knobs and switches of a deck. They can be set with no song loaded, and all but reverse stay from song to song. */
export class ControlPanel {
  #controls: Controls = { sound: checkSound({}, {}), slip: false, reverse: false, turnAtLoopStart: false };
  readonly #player: () => DeckPlayer | undefined;

  /** `player` gives the player of the deck's song, or undefined while none is loaded. */
  constructor(player: () => DeckPlayer | undefined) {
    this.#player = player;
  }

  get controls(): Controls {
    // Reverse also ends by itself, which only the player knows.
    return { ...this.#controls, reverse: this.#player()?.state.reverse ?? this.#controls.reverse };
  }

  get sound(): Sound {
    return this.#controls.sound;
  }

  /** It throws, and changes nothing, unless the deck can play at `rate` with the new sound. */
  setSound(changes: Partial<Sound>, rate: number): void {
    const sound = checkSound(this.sound, changes);
    checkDeckRate(rate, sound.keepPitch);
    this.#set({ sound });
  }

  setSwitch(name: Switch, on: boolean): void {
    checkOptional(name, on, 'boolean');
    this.#controls = { ...this.#controls, [name]: on };
    // Turning slip off forgets where the song would have been.
    this.#player()?.move(() => (name === 'slip' && !on ? { slip: false, slipPosition: undefined } : { [name]: on }));
  }

  /** What a new song starts with, whose settings name some of the sound. */
  forNewSong(named: Partial<Sound>): Controls {
    return { ...this.#controls, reverse: false, sound: checkSound(this.sound, named) };
  }

  /** Takes up the controls of a song that has just become the deck's own. */
  takeUp(named: Partial<Sound>): void {
    this.#set(this.forNewSong(named));
  }

  #set(change: Partial<Controls>): void {
    this.#controls = { ...this.#controls, ...change };
    this.#player()?.move(() => change);
  }
}
