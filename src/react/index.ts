'use client';

export type { MediaRef } from './same.js';
export { type SyncSnapshot, type UseAudioSyncReturn, useAudioSync } from './use-audio-sync.js';
export { type BeatCue, useBeat } from './use-beat.js';
export {
  type BpmSnapshot,
  type BpmSource,
  type UseBpmOptions,
  type UseBpmReturn,
  type UseBpmState,
  useBpm,
} from './use-bpm.js';
export { useSchedule } from './use-schedule.js';
export { type UseTapTempoReturn, useTapTempo } from './use-tap-tempo.js';
