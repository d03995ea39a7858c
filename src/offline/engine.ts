import { clocks } from '../clock/output-clock.js';
import type { ManualEngine } from '../configure/configure.js';
import { soon } from '../events/emitter.js';
import { isDecoded } from '../loading/source.js';
import { BufferPlayer } from '../playback/buffer-player.js';
import type { PlayerHost, Preparation, Prepared } from '../playback/player.js';
import type { Loader } from '../sync/loader.js';
import type { Setup } from '../sync/settings.js';
import type { StoredAnalysis } from '../sync/types.js';
import { BeatGrid } from '../time/beat-grid.js';
import { Playhead } from '../time/playhead.js';
import { ManualTime, NUDGE } from './manual-time.js';
import { silentContext } from './silent-context.js';

/** Callbacks that keep causing more at one instant are given up on after this many. */
const MAX_AT_ONE_INSTANT = 10_000;
/** Events follow their causes by a few turns of promises. */
const TURNS = 4;
/** A position this near (ms) to a whole number is that number, and differs only by some `NUDGE`s. */
const NEARLY = 0.005;

interface ManualAlarm {
  readonly ring: () => void;
  due: number;
  soon: boolean;
}

/** Gives round positions as they are, so that tests can compare them exactly. */
class TidyPlayhead extends Playhead {
  override positionAt(audioTime: number): number {
    const position = super.positionAt(audioTime);
    return Math.abs(position - Math.round(position)) < NEARLY ? Math.round(position) + 0 : position;
  }
}

/** The insides of a `ManualClock`: it gives syncs their time, their alarms and a silent player. */
export class Engine implements ManualEngine {
  readonly output: AudioNode;
  readonly #time = new ManualTime();
  readonly #tempo: number | undefined;
  readonly #alarms = new Set<ManualAlarm>();
  readonly #loading = new Set<Promise<unknown>>();
  readonly #listeners = new Set<() => void>();
  /** The seconds by which time is ahead of all that it has been advanced by. */
  #ahead = 0;
  /** Whether a song has started or jumped since time last moved. */
  #started = false;

  /** `tempo` is what `'auto'` finds. */
  constructor(tempo: number | undefined) {
    const context = silentContext(() => this.#time.heard());
    clocks.set(context, this.#time);
    this.output = context.createGain();
    this.#tempo = tempo;
  }

  createAlarm(ring: () => void): ReturnType<ManualEngine['createAlarm']> {
    const alarm = { ring, due: Infinity, soon: false };
    this.#alarms.add(alarm);
    return {
      set: (wait) => void Object.assign(alarm, { due: this.#time.heard() + Math.max(0, wait) / 1000 }),
      soon: () => void Object.assign(alarm, { soon: true }),
      dispose: () => void this.#alarms.delete(alarm),
    };
  }

  waitFor(work: Promise<unknown>): void {
    const done = (): unknown => this.#loading.delete(settled);
    const settled: Promise<unknown> = work.then(done, done);
    this.#loading.add(settled);
  }

  onAdvance(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  prepare({ source, analysis, detection }: Setup, preparation: Preparation, loader: Loader): Prepared {
    const { host, voice } = preparation;
    const buffer = Array.isArray(source) && isDecoded(source[0]) ? source[0] : null;
    const duration =
      (analysis as StoredAnalysis | null)?.duration ?? (buffer ? (buffer.length * 1000) / buffer.sampleRate : Infinity);
    loader.buffer = buffer;
    if (detection && this.#tempo) {
      loader.grid = BeatGrid.constant({
        tempo: this.#tempo,
        firstBeat: detection.firstBeat,
        signature: detection.signature,
      });
    } else if (detection) {
      const error = new Error(
        "Under a ManualClock nothing is analysed, so 'auto' finds no beats; set analysis, or use new ManualClock({ tempo })",
      );
      soon(() => {
        if (!preparation.signal.aborted) preparation.report(error);
      });
    }
    this.#watch(host);
    return { duration, open: () => new BufferPlayer(null, voice.input, host, duration) };
  }

  /** Moves to `seconds` after its start, and rings every alarm on the way at its own time. */
  async runTo(seconds: number): Promise<void> {
    const time = this.#time;
    let isLastLook = false;
    for (let atOneInstant = 0; ; ) {
      for (let turn = 0; turn < TURNS; turn++) await undefined;
      if (this.#loading.size) {
        await Promise.all(this.#loading);
        continue;
      }
      if (this.#started) {
        this.#started = false;
        this.#ahead += NUDGE;
        time.moveTo(time.heard() + NUDGE);
      }
      const [now, end] = [time.heard(), seconds + this.#ahead];
      const dueOf = ({ due, soon }: ManualAlarm): number => (soon ? -Infinity : due);
      let next: ManualAlarm | undefined;
      for (const alarm of this.#alarms) if (dueOf(alarm) < (next ? dueOf(next) : end - NUDGE / 4)) next = alarm;
      if (!next && isLastLook) break;
      if (next) {
        if (!next.soon) time.moveTo(Math.min(next.due + NUDGE, end));
        atOneInstant = time.heard() - now > 2 * NUDGE ? 0 : atOneInstant + 1;
        if (atOneInstant > MAX_AT_ONE_INSTANT) {
          throw new Error(
            'Callbacks keep causing more at the same instant, so time cannot move; one may seek to its own place',
          );
        }
        Object.assign(next, { due: Infinity, soon: false });
        next.ring();
      } else {
        // Each sync takes note that it has got this far, so that a change which follows applies from here.
        time.moveTo(end);
        for (const alarm of this.#alarms) alarm.soon = true;
        isLastLook = true;
      }
    }
    for (const listener of [...this.#listeners]) listener();
    time.moveTo(time.heard());
  }

  /** Sees each playhead that a song's player makes. */
  #watch(host: PlayerHost): void {
    const { follow } = host;
    let last = new Playhead();
    host.follow = (clock, playhead, from) => {
      const [before, after] = [last, playhead].map((each) => each.continuedAt(this.#time.heard()));
      this.#started ||= !before.rate || before.position !== after.position;
      last = playhead;
      follow(clock, new TidyPlayhead(playhead.segments), from);
    };
  }
}
