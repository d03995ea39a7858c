export { type CalibrateOptions, type Calibration, calibrate } from './calibrate.js';
export { Judge } from './judge/judge.js';
export type { Input, JudgeEvents, Judgement, JudgeOptions, Lane, Note, Score, TimingWindow } from './judge/types.js';
export type { GridLines } from './lines.js';
export { Sounds } from './sounds/sounds.js';
export type {
  MetronomeOptions,
  PannerSettings,
  Placement,
  PlayOptions,
  SoundBank,
  SoundSpec,
  SoundsOptions,
  Voice,
  VoiceOptions,
} from './sounds/types.js';
