import type { HowlOptions } from 'howler';
import type { Analysis, DetailOptions } from '../analysis/types.js';
import { invalid, quote } from '../check/invalid.js';
import { unknownName } from '../check/keys.js';
import { checkNumber, checkObject, checkOptional } from '../check/values.js';
import { configuration } from '../configure/configure.js';
import { BASE_KEYS, type Cue, parseCue } from '../cues/cue.js';
import type { Layout } from '../cues/lay-out.js';
import {
  type Audio,
  checkFallbacks,
  type Followed,
  isDecoded,
  isFollowed,
  isListening,
  type Source,
} from '../loading/source.js';
import { checkRate } from '../playback/howl-controls.js';
import { BeatGrid } from '../time/beat-grid.js';
import { parseTime } from '../time/notation.js';
import { checkTempo } from '../time/tempo.js';
import { type Detection, overridden, parseAnalysis, parseDetection } from './detection.js';
import type { BeatSettings } from './types.js';

/** A source and its settings, checked. */
export interface Setup {
  /** Null for a metronome. */
  readonly source: Audio[] | Followed | null;
  readonly stream: boolean;
  readonly progressive: boolean;
  /** The stored analysis, if one was given. */
  readonly analysis: Analysis | null;
  /** The cue that the settings themselves describe, and those that they hold under a time as the key. */
  readonly main: Cue;
  readonly keyed: Cue[];
  readonly layout: Layout;
  /** Present if the grid is to be detected. */
  readonly detection?: Detection;
  /** Present if hits or sections are wanted. */
  readonly details?: DetailOptions;
  /** Present if the audio is to be analysed: for its grid, or for details that are not stored. */
  readonly toFind?: Detection;
  /** In seconds. */
  readonly offset: number;
  /** In seconds. */
  readonly lookAhead: number;
  readonly howl: Partial<HowlOptions>;
}

/** Whether a song is downloaded and decoded whole before it plays. Any other kind has a player that is fetched on first use. */
export function isDecodedWhole({ source, stream, progressive, toFind }: Setup): boolean {
  return !configuration.clock && Array.isArray(source) && !stream && !(progressive && !toFind);
}

/** The main cue's interval (ms), if it sets none. */
const DEFAULT_INTERVAL = 250;

const KEYS = [
  ...BASE_KEYS,
  'tempo',
  'firstBeat',
  'signature',
  'grid',
  'analysis',
  'hits',
  'sections',
  'minTempo',
  'maxTempo',
  'delay',
  'offset',
  'lookAhead',
  'stream',
  'progressive',
  'howl',
];

/** Accepts a grid in any of the forms that users hold it in. */
export function parseGrid(name: string, grid: unknown): BeatGrid {
  if (grid instanceof BeatGrid) return grid;
  if (typeof grid === 'string' || (typeof grid === 'object' && grid)) return BeatGrid.fromJSON(grid as string);
  throw invalid(name, 'a BeatGrid or its JSON', grid);
}

function parseKeyed(settings: BeatSettings, keys: string[]): Cue[] {
  return Object.entries(settings).flatMap(([key, options]) => {
    if (keys.includes(key)) return [];
    // A key that starts like a time, with 'bar' or a number, is a cue. Any other is a misspelt setting.
    if (!/^\s*(bar\b|bar\d|[-.\d])/i.test(key)) throw unknownName('settings', key, keys);
    return parseCue(`settings[${quote(key)}]`, options, parseTime('The key of a cue', key));
  });
}

function parseHowl({ howl = {} }: BeatSettings): Partial<HowlOptions> {
  checkObject('settings.howl', howl);
  for (const key of ['src', 'sprite']) {
    if (key in howl) throw new TypeError(`settings.howl cannot have ${key}; a sync plays its first argument`);
  }
  if (howl.rate !== undefined) checkRate('settings.howl.rate', howl.rate);
  if (howl.volume !== undefined) checkNumber('settings.howl.volume', howl.volume, 0, 1);
  return howl;
}

/** Checks everything that can be checked before loading. Nothing is changed. `moreKeys` are left to the caller. */
export function parseSetup(src: Source | null | undefined, settings: BeatSettings, moreKeys: string[] = []): Setup {
  checkObject('settings', settings);
  const keyed = parseKeyed(settings, [...KEYS, ...moreKeys]);
  const main = parseCue(
    'settings',
    Object.fromEntries(Object.entries(settings).filter(([key]) => BASE_KEYS.includes(key))),
  );
  const source = src === null || src === undefined ? null : isFollowed(src) ? src : checkFallbacks(src);
  const analysis = settings.analysis ? parseAnalysis(settings.analysis) : null;
  const findsTempo = analysis || isListening(source);
  const { tempo = findsTempo ? 'auto' : 60, progressive = false, delay = 0, offset = 0, lookAhead = 100 } = settings;
  if (typeof tempo === 'number') checkTempo('settings.tempo', tempo);
  else if (tempo !== 'auto') throw invalid('settings.tempo', "beats a minute or 'auto'", tempo);
  for (const key of ['stream', 'progressive', 'hits', 'sections'] as const)
    checkOptional(`settings.${key}`, settings[key], 'boolean');
  const detection = parseDetection(settings);
  const { firstBeat = 0, signature } = detection;
  const howl = parseHowl(settings);

  const stream = !!(settings.stream ?? howl.html5) && Array.isArray(source) && !source.some(isDecoded);
  let grid = settings.grid === undefined || settings.grid === null ? null : parseGrid('settings.grid', settings.grid);
  if (tempo !== 'auto') grid ??= BeatGrid.constant({ tempo, firstBeat, signature });
  else if (analysis) grid ??= overridden(analysis, detection);
  else if (!grid && !source) throw invalid('settings.tempo', 'a number for a metronome', tempo);
  const { hits = !!analysis?.hits, sections = !!analysis?.sections } = settings;
  const needsGrid = !grid && !analysis;
  const needsDetails = (hits && !analysis?.hits) || (sections && !analysis?.sections);
  return {
    source,
    stream,
    progressive,
    analysis,
    main,
    keyed,
    layout: {
      grid,
      firstBeat,
      interval: main.interval ?? DEFAULT_INTERVAL,
      delay: checkNumber('settings.delay', delay),
    },
    detection: needsGrid ? detection : undefined,
    details: hits || sections ? { hits, sections } : undefined,
    toFind: needsGrid || needsDetails ? { ...detection, hits, sections } : undefined,
    offset: checkNumber('settings.offset', offset, -2000, 2000) / 1000,
    lookAhead: checkNumber('settings.lookAhead', lookAhead, 0, 5000) / 1000,
    howl,
  };
}
