import type { BeatModels } from '../../pipeline.js';
import { BAR_MODEL } from './bars.js';
import { BEAT_MODEL } from './beats.js';

/** The networks that every analysis needs. */
export const BEAT_MODELS: BeatModels = { beats: BEAT_MODEL, bars: BAR_MODEL };
