export type { LiveSource, SourceSpec } from '../capture/listen-source.js';
export { listen } from './listen.js';
export type { LiveListener } from './live-listener.js';
export { LiveTracker } from './live-tracker.js';
export type {
  ListenOptions,
  LiveBeat,
  LiveEvents,
  LiveResult,
  LiveState,
  TempoReading,
  TrackerOptions,
} from './types.js';
