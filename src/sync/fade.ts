import { type Alarm, createAlarm } from '../clock/alarm.js';
import { cornersBetween, levelOfProgress, rampThrough } from './equal-power.js';
import type { Track } from './track.js';

/** A part of a song, by its positions. */
interface SongPart {
  readonly from: number;
  readonly to: number;
}

/** The parts of two songs over which one fades out and the other in. */
export interface Fades {
  readonly out: SongPart;
  readonly in: SongPart;
}

/** A fade at equal power, over a part of a song. */
export interface Fade extends SongPart {
  readonly rises: boolean;
  /** The audio time before which it does not apply, since a loop may pass through that part first. */
  readonly after?: number;
}

/** The ms between two settings of the volume of a player that has no gain node. */
const VOLUME_STEP = 30;
/** The longest wait (ms) between two such settings, while the fade has not begun. */
const LONGEST_WAIT = 1000;
/** The time constant (s) with which a level is restored: just slow enough not to click. */
const RESTORING = 0.003;

const volumeAlarms = new WeakMap<Track, Alarm>();

function levelAt(track: Track, fade: Fade, audioTime: number): number {
  const { from, to, rises, after = -Infinity } = fade;
  const position = audioTime < after ? from : (track.scheduler.course?.playhead.positionAt(audioTime) ?? to);
  const share = Math.min(1, Math.max(0, (position - from) / (to - from)));
  return levelOfProgress(rises ? share : 1 - share);
}

/** A player that sounds by itself is faded by its volume, step by step. */
function fadeVolume(track: Track, fade: Fade | null): void {
  const { voice, scheduler } = track;
  const step = (): void => {
    const now = scheduler.course?.clock.rendered();
    voice.faded = fade && now !== undefined ? levelAt(track, fade, now) : 1;
    voice.onLevel?.();
    if (now === undefined || !fade) alarm.dispose();
    else alarm.set(Math.max(VOLUME_STEP, Math.min(LONGEST_WAIT, 1000 * ((fade.after ?? now) - now))));
  };
  const alarm = createAlarm(step);
  volumeAlarms.get(track)?.dispose();
  volumeAlarms.set(track, alarm);
  step();
}

/** Makes a track's level follow a fade along its present playhead, so that a pause holds it. Null restores it. */
export function setFade(track: Track, fade: Fade | null): void {
  if (track.fader) fadeGain(track, track.fader, fade);
  else fadeVolume(track, fade);
}

function fadeGain(track: Track, { gain, context }: GainNode, fade: Fade | null): void {
  const { scheduler } = track;
  const now = context.currentTime;
  gain.cancelScheduledValues(now);
  const playhead = scheduler.course?.playhead;
  if (!fade || !playhead) {
    gain.setTargetAtTime(1, now, RESTORING);
    return;
  }
  const { from, to, after = now } = fade;
  const corners = cornersBetween(from, to).map((position) => playhead.timeOf(position, Math.max(now, after)));
  // The curve also bends wherever the song pauses or changes speed.
  const changes = playhead.segments.map(({ audioTime }) => audioTime);
  const coming = [...corners, ...changes].filter((time) => time > now && time < Infinity);
  gain.setValueAtTime(levelAt(track, fade, now), now);
  rampThrough(gain, coming, (time) => levelAt(track, fade, time));
}
