import type { AudioSync } from '../sync/audio-sync.js';
import { parseSetup } from '../sync/settings.js';
import type { BeatSettings } from '../sync/types.js';
import { withLatestCallbacks } from './latest-callbacks.js';
import { sameData } from './same.js';

/** The Howl's options that have a method of the same name, with the value that each has if it is left out. */
const HOWL_DEFAULTS = { volume: 1, mute: false, rate: 1, loop: false, stereo: 0 };
const GRID_KEYS = ['tempo', 'firstBeat', 'signature', 'grid'];

function without(object: object, keys: string[]): object {
  return Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key)));
}

/**
 * The settings whose change means loading the song again. A given grid can be replaced in place, but a detected one
 * cannot.
 */
export function loadingPart(settings: BeatSettings): unknown {
  if (!settings) return settings;
  const { tempo, grid, firstBeat, signature, minTempo, maxTempo, stream, progressive, analysis, lookAhead, howl } =
    settings;
  const { hits, sections } = settings;
  const detection =
    (tempo === 'auto' || (analysis && !tempo)) && !grid ? { firstBeat, signature, minTempo, maxTempo } : undefined;
  return {
    detection,
    hits,
    sections,
    stream,
    progressive,
    analysis,
    lookAhead,
    howl: without(howl ?? {}, Object.keys(HOWL_DEFAULTS)),
  };
}

/** Takes up new cues and a new grid, for the song that the settings were given with. */
export function applyCues(sync: AudioSync, before: BeatSettings, latest: () => BeatSettings): void {
  const settings = latest();
  const { grid } = parseSetup(sync.src, settings).layout;
  const differsBeyond = (keys: string[]): boolean => {
    const ignored = [...keys, 'offset', 'howl'];
    return !sameData(without(before, ignored), without(settings, ignored));
  };
  if (differsBeyond(GRID_KEYS)) sync.retune(withLatestCallbacks(latest));
  else if (differsBeyond([]) && grid) {
    const isNewPace = !sync.src && !settings.grid && !differsBeyond(['tempo']);
    if (isNewPace) sync.tempo = grid.tempo;
    else sync.grid = grid;
  }
}

/** Takes up a new offset and new options of the Howl, for whichever song is on. */
export function applySound(sync: AudioSync, before: BeatSettings, settings: BeatSettings): void {
  parseSetup(sync.src, settings);
  if (settings.offset !== before.offset) sync.offset = settings.offset ?? 0;
  for (const name of Object.keys(HOWL_DEFAULTS) as (keyof typeof HOWL_DEFAULTS)[]) {
    const value = settings.howl?.[name];
    if (value !== before.howl?.[name]) Reflect.apply(sync.sound[name], sync.sound, [value ?? HOWL_DEFAULTS[name]]);
  }
}
