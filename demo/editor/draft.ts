import { AudioSync, type BeatGrid, type BeatSettings, configure, type KeyedCue, type Tick } from 'beatlock';
import { ManualClock } from 'beatlock/offline';

/** A sync that loads nothing and makes no sound, with the clock that moves it. It throws if the settings are bad. */
export function silentSync(settings: BeatSettings): { sync: AudioSync; clock: ManualClock } {
  const clock = new ManualClock();
  // A sync keeps the clock that it was made under, so the page's own sync is not affected.
  configure({ clock });
  try {
    const sync = new AudioSync('song', settings);
    // It would report that it cannot analyse the song, which is for the page's own sync to do.
    sync.on('error', () => {});
    return { sync, clock };
  } finally {
    configure({ clock: null });
  }
}

/** Settings that have been read from JSON and found to be good. */
export class Draft {
  readonly settings: BeatSettings;
  /** The main cue's name, then each keyed cue's key. */
  readonly names: string[];
  /** The grid that the settings give, or null if it is to be detected. */
  readonly grid: BeatGrid | null;

  /** Throws with what is wrong in the text. Cues that name a bar are checked on `likelyGrid` if the settings give none. */
  constructor(text: string, likelyGrid: BeatGrid) {
    try {
      this.settings = JSON.parse(text.trim());
    } catch (cause) {
      throw new SyntaxError(`This is not JSON yet: ${(cause as Error).message}`);
    }
    const { sync } = silentSync(this.settings);
    try {
      this.grid = sync.grid;
      sync.grid ??= likelyGrid;
    } finally {
      sync.dispose();
    }
    this.names = ['main', ...Object.keys(this.settings).filter((key) => /^\s*(bar|[-.\d])/i.test(key))];
  }

  /** The same for any two drafts that would detect the same grid. */
  get detection(): string {
    const { minTempo, maxTempo, firstBeat, signature } = this.settings;
    return JSON.stringify(this.grid ? null : [minTempo, maxTempo, firstBeat, signature]);
  }

  /** The settings with an `onBeat` on each cue, which passes on the cue's place in `names`. */
  calling(heard: (cue: number, tick: Tick) => void): BeatSettings {
    const onBeatOf = (cue: number): KeyedCue['onBeat'] => {
      return (_sound, _now, _startTime, _settings, tick) => heard(cue, tick);
    };
    const keyed = this.names.slice(1).map((key, i) => {
      const cue = (this.settings as Record<string, KeyedCue>)[key];
      return [key, { ...cue, onBeat: onBeatOf(i + 1) }];
    });
    return { ...this.settings, ...Object.fromEntries(keyed), onBeat: onBeatOf(0) };
  }
}
