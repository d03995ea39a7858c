import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { checkNumber, checkObject, checkOptional } from '../check/values.js';
import { type Audio, checkFallbacks, isFollowed } from '../loading/source.js';
import { parseSetup, type Setup } from '../sync/settings.js';
import type { BeatSettings } from '../sync/types.js';
import { checkQuantum, type Quantum } from './motion/quantum.js';
import { rateRange, type Sound } from './motion/state.js';
import { checkPitchOptions, PITCH_KEYS, type PitchOptions } from './pitch-options.js';

/** Files that play as one track. Each may be a list of fallbacks. */
export interface Stems {
  stems: Record<string, Audio | readonly Audio[]>;
}

/** What a deck can play. */
export type DeckSource = Audio | readonly Audio[] | Stems;

/** The settings of `AudioSync`, and the first values of a deck's own properties. */
export interface DeckSettings extends BeatSettings, PitchOptions {
  /** Whether the pitch stays as the rate changes. Default true. */
  keepPitch?: boolean;
  /** What starts, jumps and loops are lined up to. Default: nothing. */
  quantum?: Quantum | null;
  /** Starts at the first sound instead of at 0, and returns there on a stop. */
  skipSilence?: boolean;
}

/** A deck's source and settings, checked. */
export interface DeckSetup extends Setup {
  /** A lone file is one stem, named `''`. */
  readonly stems: Map<string, Audio[]>;
  readonly sound: Sound;
  readonly skipSilence: boolean;
}

const MAX_STEMS = 32;

/** Returns `rate` if a deck can play at it. */
export function checkDeckRate(rate: unknown, keepPitch: boolean): number {
  return checkNumber(keepPitch ? 'rate, while keepPitch is on,' : 'rate', rate, ...rateRange(keepPitch));
}

/** `current` with `changes` made, or an error that names the range. */
export function checkSound(current: Partial<Sound>, changes: Partial<Sound>): Sound {
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  const sound = { ...current, ...Object.fromEntries(given) };
  checkOptional('keepPitch', sound.keepPitch, 'boolean');
  return { ...checkPitchOptions(sound), keepPitch: sound.keepPitch ?? true };
}

function parseStems(src: unknown): Map<string, Audio[]> {
  if (src === null || src === undefined) return new Map();
  if (Object.getPrototypeOf(src) !== Object.prototype) return new Map([['', checkFallbacks(src)]]);
  checkKeys('src', src, ['stems']);
  const { stems } = src as Stems;
  checkObject('src.stems', stems);
  const entries = Object.entries(stems);
  if (!entries.length || entries.length > MAX_STEMS)
    throw invalid('The number of stems', `from 1 to ${MAX_STEMS}`, entries.length);
  return new Map(entries.map(([name, audio]) => [name, checkFallbacks(audio)]));
}

/** Checks everything that can be checked before loading. Options that are left out keep the values in `sound`. */
export function parseDeckSetup(src: unknown, settings: DeckSettings, sound: Sound): DeckSetup {
  checkObject('settings', settings);
  if (isFollowed(src) || settings.stream || settings.howl?.html5) {
    throw new TypeError(
      'A Deck cannot play a stream or a media element, or follow another player, since stretching, loops and scratching need the whole song decoded; give it the file, or use AudioSync',
    );
  }
  const stems = parseStems(src);
  const [first] = stems.values();
  const setup = parseSetup(first, settings, [...PITCH_KEYS, 'keepPitch', 'quantum', 'skipSilence']);
  const { keepPitch, pitchShiftCents, formantCorrection, quality, quantum, skipSilence = false } = settings;
  const checked = checkSound(sound, { keepPitch, pitchShiftCents, formantCorrection, quality });
  if (quantum !== undefined && quantum !== null) checkQuantum(quantum);
  checkOptional('settings.skipSilence', skipSilence, 'boolean');
  checkDeckRate(setup.howl.rate ?? 1, checked.keepPitch);
  return { ...setup, stems, sound: checked, skipSilence };
}
