import { invalid } from '../check/invalid.js';
import { type Alarm, createAlarm } from '../clock/alarm.js';
import { outputClockOf } from '../clock/output-clock.js';
import { ContextWatch } from '../playback/context-watch.js';
import {
  type Change,
  endsAt,
  FADE_OUT,
  onFrames,
  type Player,
  type Preparation,
  REWIND,
  type Report,
  soonestChange,
} from '../playback/player.js';
import type { Need, Opening } from './openings.js';
import { PartialTimeline } from './partial-timeline.js';
import { Relay } from './relay.js';

/** How far ahead (s) a change takes effect. */
const LEAD = 0.025;
/** The same for going on after a wait. Nobody is in a hurry then, and the page is busy with a large new buffer. */
const RESUME_LEAD = 0.1;
/** The ms between two looks at how much audio is left. */
const LOOK = 200;

/** Plays a song that is still arriving, exact to the sample. Where the audio runs out, its playhead waits. */
export class ProgressivePlayer implements Player {
  /** An estimate, until the song is whole. */
  duration: number;
  readonly #preparation: Preparation;
  readonly #onNeed: () => void;
  readonly #timeline = new PartialTimeline();
  readonly #relay: Relay;
  readonly #watch: ContextWatch;
  readonly #alarm: Alarm = createAlarm(() => this.#review());
  /** What is known of the context, while sound is wanted. */
  #output: Report | undefined;

  /** `onNeed` is called whenever `need` may have become more urgent. */
  constructor({ buffer, edge, estimate }: Opening, preparation: Preparation, onNeed: () => void) {
    const { context, voice, host, signal } = preparation;
    const replay = (): void => {
      if (!signal.aborted) this.change({});
    };
    this.duration = estimate;
    this.#preparation = preparation;
    this.#onNeed = onNeed;
    this.#timeline.edge = edge;
    this.#relay = new Relay(buffer, edge, voice.input, replay);
    this.#watch = new ContextWatch(context, { report: (report) => this.#learn(report), fail: host.fail }, replay);
  }

  get longest(): number {
    return this.#timeline.duration;
  }

  get position(): number {
    const heard = outputClockOf(this.#preparation.context).heard();
    return this.#timeline.playhead.positionAt(Math.max(heard, this.#timeline.changedAt));
  }

  get rate(): number {
    return this.#timeline.stateAt().rate;
  }

  get repeat(): boolean {
    return this.#timeline.stateAt().repeat;
  }

  get startPending(): boolean {
    return this.#timeline.startsAfter(this.#preparation.context.currentTime);
  }

  /** Where and how soon it will run out of audio. In a pause or a loop, it reckons as if it were playing straight on. */
  get need(): Need {
    const { stall, edge } = this.#timeline;
    const { rate } = this;
    if (!stall) return { position: Math.max(edge, this.position), within: (edge - this.position) / rate, rate };
    return { position: stall.position, within: (stall.audioTime - this.#preparation.context.currentTime) * 1000, rate };
  }

  change(change: Change): void {
    const audioTime = this.#soonest();
    const segments = this.#timeline.apply(onFrames(change, this.#preparation.context.sampleRate), audioTime);
    this.#relay.play(segments, this.#timeline.seamless);
    if (change.playing === false) this.#output = undefined;
    this.#publish(audioTime, audioTime);
    if (change.playing !== undefined) this.#watch.want(change.playing);
  }

  /** Takes up a longer opening. */
  extend({ buffer, edge, estimate }: Opening): void {
    const timeline = this.#timeline;
    const runsOut = timeline.stall?.audioTime ?? Infinity;
    const soonest = this.#soonest();
    const hasRunOut = runsOut <= soonest;
    const audioTime = hasRunOut ? this.#soonest(RESUME_LEAD) : soonest;
    // It may be too late to save a wait that has not been heard yet.
    if (hasRunOut && this.#output === 'sounding') this.#preparation.host.report('waiting');
    this.duration = estimate;
    timeline.edge = edge;
    const fitting = this.#fitLoop(audioTime);
    timeline.apply(fitting, audioTime);
    const latest = 'loop' in fitting ? audioTime : Math.max(audioTime, runsOut);
    this.#publish(audioTime, this.#relay.handOver(buffer, edge, timeline.playhead, audioTime, latest));
  }

  /** Takes up the whole song. */
  complete(buffer: AudioBuffer): void {
    const duration = (buffer.length * 1000) / buffer.sampleRate;
    this.#timeline.duration = duration;
    this.extend({ buffer, edge: Infinity, estimate: duration });
  }

  finish(time: number): boolean {
    const hasEnded = endsAt(this.#timeline.playhead, time);
    if (hasEnded) this.change(REWIND);
    return hasEnded;
  }

  dispose(): void {
    const { currentTime, baseLatency = 0 } = this.#preparation.context;
    this.#alarm.dispose();
    this.#watch.want(false);
    this.#relay.stop(currentTime + 2 * baseLatency + this.#relay.fade);
    setTimeout(() => this.#relay.dispose(), FADE_OUT);
  }

  #soonest(lead = LEAD): number {
    const { context, host } = this.#preparation;
    return soonestChange(context, host, lead, this.#timeline.changedAt);
  }

  /** Hands on a playhead that has changed from the audio time `from`, and whose new sources start at `sounds`. */
  #publish(from: number, sounds: number): void {
    const { context, host } = this.#preparation;
    const isLate = context.currentTime > sounds - this.#relay.fade;
    host.follow(outputClockOf(context), this.#timeline.playhead, from);
    // A source that is started late stays late, so if the page stalled just now, start it again.
    if (isLate) this.change({});
    // This waits until the caller has raised its event, so that a 'seek' comes before the 'waiting' that it causes.
    else queueMicrotask(() => this.#review());
  }

  /** The change that cuts a loop down to the song, once its duration is known. */
  #fitLoop(audioTime: number): Change {
    const { playhead, duration } = this.#timeline;
    const { loop } = playhead.continuedAt(audioTime);
    if (!loop || loop.to <= duration) return {};
    if (loop.from < duration) return { loop: { ...loop, to: duration } };
    queueMicrotask(() => this.#preparation.report(invalid("A loop's start", 'within the song', loop.from)));
    return { loop: null };
  }

  /** Takes in whether the context runs. */
  #learn(report: Report): void {
    const wasHeldUp = !!this.#output && this.#output !== 'sounding';
    this.#output = report;
    if (wasHeldUp || report !== 'sounding') this.#preparation.host.report(report);
    this.#review();
  }

  /** Reports whether it sounds or waits, asks for more audio, and sets the alarm to do so again. */
  #review(): void {
    const { host, signal } = this.#preparation;
    if (signal.aborted) return;
    const { stall, changedAt, edge } = this.#timeline;
    const isRunning = this.#output === 'sounding';
    const untilDry = stall ? (stall.audioTime - Math.max(host.reached(), changedAt)) * 1000 : Infinity;
    if (isRunning) host.report(untilDry > 0 ? 'sounding' : 'waiting');
    const isDraining = isRunning && edge < Infinity && untilDry > 0;
    const isHandingOver = this.#relay.tidy() && this.#preparation.context.state === 'running';
    this.#alarm.set(isDraining ? Math.min(LOOK, untilDry + 1) : isHandingOver ? LOOK : Infinity);
    this.#onNeed();
  }
}
