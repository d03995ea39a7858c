import { outputClockOf } from '../clock/output-clock.js';
import { ContextWatch } from './context-watch.js';
import {
  type Change,
  endsAt,
  FADE_OUT,
  onFrames,
  type Player,
  type PlayerHost,
  REWIND,
  soonestChange,
} from './player.js';
import { Timeline } from './timeline.js';
import { Voices } from './voices.js';

/** How far ahead (s) a change takes effect. */
const LEAD = 0.025;

/** Plays decoded audio, exact to the sample. With no buffer it keeps time through `silence` ms, by default for ever. */
export class BufferPlayer implements Player {
  readonly duration: number;
  readonly #context: AudioContext;
  readonly #host: PlayerHost;
  readonly #sampleRate: number | undefined;
  readonly #voices: Voices | null;
  readonly #timeline: Timeline;
  readonly #watch: ContextWatch;
  #disposed = false;

  constructor(buffer: AudioBuffer | null, output: AudioNode, host: PlayerHost, silence = Infinity) {
    this.duration = buffer ? (buffer.length * 1000) / buffer.sampleRate : silence;
    this.#context = output.context as AudioContext;
    this.#host = host;
    this.#sampleRate = buffer?.sampleRate;
    // An empty change starts new source nodes from where the playhead is.
    const replay = (): void => {
      if (!this.#disposed) this.change({});
    };
    this.#voices = buffer && new Voices(buffer, output, replay);
    this.#timeline = new Timeline(this.duration);
    // While Chromium stops or restarts its output, as it does for a suspension or for a context's first worklet, its clock
    // may run on for some blocks without the sources. They would stay that far behind, so the song gets a new one.
    this.#watch = new ContextWatch(this.#context, host, replay);
  }

  get position(): number {
    const { playhead, changedAt } = this.#timeline;
    return playhead.positionAt(Math.max(changedAt, outputClockOf(this.#context).heard()));
  }

  get rate(): number {
    return this.#timeline.stateAt().rate;
  }

  get repeat(): boolean {
    return this.#timeline.stateAt().repeat;
  }

  get startPending(): boolean {
    return this.#timeline.startsAfter(this.#context.currentTime);
  }

  change(change: Change): void {
    const audioTime = this.#apply(onFrames(change, this.#sampleRate));
    // A source that is started late stays late, so if the page stalled just now, start it again.
    if (this.#voices && this.#context.currentTime > audioTime - this.#voices.fade) this.#apply({});
    if (change.playing !== undefined) this.#watch.want(change.playing);
  }

  finish(time: number): boolean {
    if (!endsAt(this.#timeline.playhead, time)) return false;
    this.change(REWIND);
    return true;
  }

  dispose(): void {
    this.#disposed = true;
    this.#watch.want(false);
    const { currentTime, baseLatency = 0 } = this.#context;
    this.#voices?.stop(currentTime + 2 * baseLatency + this.#voices.fade);
    setTimeout(() => this.#voices?.dispose(), FADE_OUT);
  }

  #apply(change: Change): number {
    const audioTime = soonestChange(this.#context, this.#host, LEAD, this.#timeline.changedAt);
    const segments = this.#timeline.apply(change, audioTime);
    this.#voices?.play(segments, this.#timeline.seamless);
    this.#host.follow(outputClockOf(this.#context), this.#timeline.playhead, audioTime);
    return audioTime;
  }
}
