import { type Alarm, createAlarm } from '../clock/alarm.js';
import type { Track } from './track.js';

/** A part of a song, by its positions. */
interface Stretch {
  readonly from: number;
  readonly to: number;
}

/** The parts of two songs over which one fades out and the other in. */
export interface Fades {
  readonly out: Stretch;
  readonly in: Stretch;
}

/** A fade at equal power, over a part of a song. */
export interface Fade extends Stretch {
  readonly rises: boolean;
  /** The audio time before which it does not apply, since a loop may pass through that part first. */
  readonly after?: number;
}

/** Straight pieces in the quarter sine: within 0.02 dB of equal power. */
const STEPS = 16;
/** The ms between two settings of the volume of a player that has no gain node. */
const VOLUME_STEP = 30;

const volumeAlarms = new WeakMap<Track, Alarm>();

function levelAt(track: Track, fade: Fade, audioTime: number): number {
  const { from, to, rises, after = -Infinity } = fade;
  const position = audioTime < after ? from : (track.scheduler.course?.playhead.positionAt(audioTime) ?? to);
  const share = Math.min(1, Math.max(0, (position - from) / (to - from)));
  return Math.sin(((rises ? share : 1 - share) * Math.PI) / 2);
}

/** A player that sounds by itself is faded by its volume, step by step. */
function fadeVolume(track: Track, fade: Fade | null): void {
  const { voice, scheduler } = track;
  const step = (): void => {
    const now = scheduler.course?.clock.rendered();
    voice.faded = fade && now !== undefined ? levelAt(track, fade, now) : 1;
    voice.onLevel?.();
    if (now === undefined || !fade) alarm.dispose();
    else alarm.set(Math.max(VOLUME_STEP, Math.min(1000, 1000 * ((fade.after ?? now) - now))));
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
  if (!fade || !playhead) return void gain.setTargetAtTime(1, now, 0.003);
  const { from, to, after = now } = fade;
  const steps = Array.from({ length: STEPS + 1 }, (_, i) =>
    playhead.timeOf(from + ((to - from) * i) / STEPS, Math.max(now, after)),
  );
  const times = [...steps, ...playhead.segments.map(({ audioTime }) => audioTime)];
  gain.setValueAtTime(levelAt(track, fade, now), now);
  for (const time of times.filter((each) => each > now && each < Infinity).sort((a, b) => a - b)) {
    gain.linearRampToValueAtTime(levelAt(track, fade, time), time);
  }
}
