import type { BeatGrid, BeatSettings, KeyedCue } from 'beatlock';
// The library's own reading of the settings, so that what is drawn is what will be played.
import { layOut } from '../../src/cues/lay-out.js';
import { parseSetup, type Setup } from '../../src/sync/settings.js';

/** Gives the position of a cue's first tick at or after a position. */
export type NextTick = (position: number) => number | undefined;

/** Stands for the song while settings are checked. It is never loaded. */
const SONG = 'song';

/** Settings that have been read from JSON and found to be good. */
export class Draft {
  readonly settings: BeatSettings;
  /** The main cue's name, then each keyed cue's key. */
  readonly names: string[];
  readonly #setup: Setup;

  /** Throws with what is wrong in the text. */
  constructor(text: string) {
    try {
      this.settings = JSON.parse(text.trim());
    } catch (cause) {
      throw new SyntaxError(`This is not JSON yet: ${(cause as Error).message}`);
    }
    this.#setup = parseSetup(SONG, this.settings);
    this.names = ['main', ...Object.keys(this.settings).filter((key) => /^\s*(bar|[-.\d])/i.test(key))];
  }

  /** The grid that the settings give, or null if it is to be detected. */
  get grid(): BeatGrid | null {
    return this.#setup.layout.grid;
  }

  /** The same for any two drafts that would detect the same grid. */
  get detection(): string {
    return JSON.stringify(this.#setup.detection ?? null);
  }

  /** The ticks of each cue, in the order of `names`. Throws if a cue names a beat that the grid lacks. */
  ticksOn(grid: BeatGrid | null): NextTick[] {
    const { main, keyed, layout } = this.#setup;
    const laid = [main, ...keyed].map((cue) => layOut(cue, { ...layout, grid }));
    return laid.map((cue) => (position) => cue?.firstFrom(position)?.position);
  }

  /** The settings with an `onBeat` on each cue, which passes on the cue's place in `names`. */
  calling(heard: (cue: number) => void): BeatSettings {
    const keyed = this.names.slice(1).map((key, i) => {
      const cue = (this.settings as Record<string, KeyedCue>)[key];
      return [key, { ...cue, onBeat: () => heard(i + 1) }];
    });
    return { ...this.settings, ...Object.fromEntries(keyed), onBeat: () => heard(0) };
  }
}
