import { outputClockOf } from '../clock/output-clock.js';
import type { Loop } from '../time/playhead.js';
import { ContextWatch } from './context-watch.js';
import type { Change, Player, PlayerHost } from './player.js';
import { Timeline } from './timeline.js';
import { Voices } from './voices.js';

/** How far ahead (s) a change takes effect, unless the device's buffer needs more. */
const LEAD = 0.025;
/** Web Audio renders in blocks of this many frames, and takes up a new rate only between them. */
const BLOCK_FRAMES = 128;

/** Plays decoded audio, exact to the sample. With no buffer it keeps time in silence, for ever. */
export class BufferPlayer implements Player {
  readonly duration: number;
  readonly #context: AudioContext;
  readonly #host: PlayerHost;
  readonly #buffer: AudioBuffer | null;
  readonly #voices: Voices | null;
  readonly #timeline: Timeline;
  readonly #watch: ContextWatch;

  constructor(buffer: AudioBuffer | null, output: AudioNode, host: PlayerHost) {
    this.duration = buffer ? (buffer.length * 1000) / buffer.sampleRate : Infinity;
    this.#context = output.context as AudioContext;
    this.#host = host;
    this.#buffer = buffer;
    this.#voices = buffer && new Voices(buffer, output);
    this.#timeline = new Timeline(this.duration);
    this.#watch = new ContextWatch(this.#context, host);
  }

  get position(): number {
    const { playhead, changedAt } = this.#timeline;
    return playhead.positionAt(Math.max(changedAt, outputClockOf(this.#context).heard()));
  }

  get rate(): number {
    return this.#timeline.rate;
  }

  get repeat(): boolean {
    return this.#timeline.repeat;
  }

  change(change: Change): void {
    const audioTime = this.#apply(change.loop ? { ...change, loop: this.#onFrames(change.loop) } : change);
    // A source that is started late stays late, so if the page stalled just now, start it again.
    if (this.#voices && this.#context.currentTime > audioTime - this.#voices.fade) this.#apply({});
    if (change.playing !== undefined) this.#watch.want(change.playing);
  }

  finish(time: number): boolean {
    const last = this.#timeline.playhead.segments.at(-1);
    if (last?.arrival !== 'end' || last.audioTime !== time) return false;
    this.change({ playing: false, position: 0 });
    return true;
  }

  dispose(): void {
    this.#watch.want(false);
    this.#voices?.dispose();
  }

  #apply(change: Change): number {
    const { currentTime, baseLatency = 0, sampleRate } = this.#context;
    const soonest = Math.max(currentTime + Math.max(LEAD, 2.5 * baseLatency), this.#host.reached() + 0.005);
    const block = Math.ceil((soonest * sampleRate) / BLOCK_FRAMES);
    const audioTime = Math.max((block * BLOCK_FRAMES) / sampleRate, this.#timeline.changedAt);
    const segments = this.#timeline.apply(change, audioTime);
    this.#voices?.play(segments, this.#timeline.seamless);
    this.#host.follow(outputClockOf(this.#context), this.#timeline.playhead, audioTime);
    return audioTime;
  }

  /**
   * Browsers differ on loop points between two frames, and the difference adds up with each pass.
   * Rounding down keeps a tick at `from` inside the loop and one at `to` outside.
   */
  #onFrames(loop: Loop): Loop {
    const sampleRate = this.#buffer?.sampleRate;
    if (!sampleRate) return loop;
    const floor = (ms: number): number => (Math.floor((ms * sampleRate) / 1000 + 1e-6) * 1000) / sampleRate;
    return { ...loop, from: floor(loop.from), to: floor(loop.to) };
  }
}
