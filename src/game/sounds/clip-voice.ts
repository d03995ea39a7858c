import type { Clip } from './bank.js';
import type { Bus } from './bus.js';
import { CUT, envelopeOf } from './envelope.js';
import type { Placement, Voice, VoiceOptions } from './types.js';
import { checkVoiceOptions, mergeOptions } from './voice-options.js';

/** The time constant (s) with which a change of volume or pan is smoothed. */
const GLIDE = 0.005;
/** A source's stop can be moved but not taken back, so an unwanted one is put this far (s) off. Firefox refuses 1e8. */
const FAR_OFF = 1e6;
/** Audio times (s) this close are the same. */
const SAME = 1e-6;

/** The nodes and the envelope of one playing of a clip. Until it has begun, it can be moved to another time. */
export class ClipVoice implements Voice {
  readonly done: Promise<void>;
  audioTime: number | null = null;
  readonly #context: BaseAudioContext;
  readonly #clip: Clip;
  readonly #options: VoiceOptions;
  readonly #level: GainNode;
  readonly #panner: StereoPannerNode | PannerNode | undefined;
  /** Fades it out when it is stopped. It is apart from the envelope, so that a stop need not know that one's level. */
  readonly #tail: GainNode;
  /** Cuts it off for another voice. It is apart from the tail, so that a cut can be taken back. */
  readonly #gate: GainNode;
  #source: AudioBufferSourceNode | undefined;
  #envelope: GainNode | undefined;
  /** When it will have played out. */
  #end = Infinity;
  /** When the fade after `stop()` or `duration` is over. */
  #silentAt = Infinity;
  #cutAt = Infinity;
  #outcome: 'ended' | 'cancelled' | undefined;
  #finished!: () => void;

  constructor(clip: Clip, given: VoiceOptions, bus: Bus, onDone: () => void) {
    const { context } = bus.input;
    const options = mergeOptions(clip.options, given);
    const { volume = 1, pan, position, orientation = [1, 0, 0], panner, reverb } = options;
    this.#context = context;
    this.#clip = clip;
    this.#options = options;
    this.#level = new GainNode(context, { gain: volume });
    if (position) {
      const [positionX, positionY, positionZ] = position;
      const [orientationX, orientationY, orientationZ] = orientation;
      const place = { positionX, positionY, positionZ, orientationX, orientationY, orientationZ };
      this.#panner = new PannerNode(context, { ...panner, ...place });
    } else if (pan !== undefined) this.#panner = new StereoPannerNode(context, { pan });
    this.#tail = new GainNode(context);
    this.#gate = new GainNode(context);
    const placed = this.#panner ? this.#level.connect(this.#panner) : this.#level;
    placed.connect(this.#gate).connect(this.#tail).connect(bus.input);
    if (reverb) this.#tail.connect(new GainNode(context, { gain: reverb })).connect(bus.reverb);
    this.done = new Promise((resolve) => {
      this.#finished = () => {
        onDone();
        resolve();
      };
    });
  }

  get state(): Voice['state'] {
    const { currentTime, state } = this.#context;
    const since = currentTime - (this.audioTime ?? Infinity);
    // A context that stands still at the very start of a voice has not sounded it.
    const hasBegun = state === 'running' ? since > -SAME : since > SAME;
    return this.#outcome ?? (hasBegun ? 'playing' : 'scheduled');
  }

  /** When it will have played out, or was cut off. A cut that is still to come does not count. */
  get end(): number {
    return this.#cutAt <= this.#context.currentTime ? Math.min(this.#end, this.#cutAt) : this.#end;
  }

  /** Sets when it starts, in place of any earlier time. Null makes it wait. */
  startAt(time: number | null): void {
    const context = this.#context;
    // Between two frames, a browser would smear the first sample.
    const start = time === null ? null : Math.round(time * context.sampleRate) / context.sampleRate;
    if (this.#outcome || start === this.audioTime) return;
    this.#silence();
    this.audioTime = start;
    if (start === null) return;
    const { buffer, start: offset, length } = this.#clip;
    const { pitch = 0, release = 0, duration = Infinity, loop = false } = this.#options;
    const playbackRate = 2 ** (pitch / 12);
    const looping = { loop, loopStart: offset, loopEnd: offset + length };
    const source = new AudioBufferSourceNode(context, { buffer, playbackRate, ...looping });
    const envelope = new GainNode(context);
    source.connect(envelope).connect(this.#level);
    source.onended = () => this.#finish('ended');
    source.start(start, offset, loop ? undefined : length);

    const lasts = Math.min(loop ? Infinity : length / playbackRate, (duration + release) / 1000);
    const [[, firstLevel], ...corners] = envelopeOf(this.#options, lasts);
    envelope.gain.value = firstLevel;
    envelope.gain.setValueAtTime(firstLevel, start);
    for (const [after, level] of corners) envelope.gain.linearRampToValueAtTime(level, start + after);
    this.#end = start + lasts;
    this.#source = source;
    this.#envelope = envelope;
    this.#stopSourceBy(duration < Infinity ? this.#end : Infinity);
  }

  set(placement: Placement): void {
    checkVoiceOptions('set()', placement, ['volume', 'pan', 'position', 'orientation']);
    const { volume, pan, position, orientation } = placement;
    const panner = this.#panner;
    const glide = (param: AudioParam, value?: number): void => {
      if (value !== undefined) param.setTargetAtTime(value, this.#context.currentTime, GLIDE);
    };
    const lacks = (what: string): Error => new TypeError(`This voice started with no ${what}; give it one in play()`);
    if (pan !== undefined && !(panner instanceof StereoPannerNode)) throw lacks('pan');
    if ((position || orientation) && !(panner instanceof PannerNode)) throw lacks('position');
    glide(this.#level.gain, volume);
    if (panner instanceof StereoPannerNode) glide(panner.pan, pan);
    if (!(panner instanceof PannerNode)) return;
    for (const [i, axis] of (['X', 'Y', 'Z'] as const).entries()) {
      glide(panner[`position${axis}`], position?.[i]);
      glide(panner[`orientation${axis}`], orientation?.[i]);
    }
  }

  stop(): void {
    const time = this.#context.currentTime;
    if (!this.#outcome && time <= (this.audioTime ?? Infinity)) this.#finish('cancelled');
    const release = (this.#options.release ?? 0) / 1000;
    const silentAt = time + Math.max(CUT, release);
    if (this.#outcome || silentAt >= Math.min(this.#silentAt, this.#end + CUT)) return;
    this.#tail.gain.setValueAtTime(1, time).linearRampToValueAtTime(0, silentAt);
    this.#end = Math.min(this.#end, time + release);
    this.#stopSourceBy(silentAt);
  }

  /** Takes it back, unless it has begun. */
  cancel(): void {
    if (this.state === 'scheduled') this.#finish('cancelled');
  }

  /** Cuts it off at `time`, or never for Infinity, in place of a cut that is still to come. */
  giveWayAt(time: number): void {
    if (this.#outcome || time === this.#cutAt || this.#cutAt <= this.#context.currentTime) return;
    if (time <= (this.audioTime as number)) {
      this.#finish('cancelled');
      return;
    }
    const gain = this.#gate.gain.cancelScheduledValues(0);
    if (time < Infinity) gain.setValueAtTime(1, time).linearRampToValueAtTime(0, time + CUT);
    this.#cutAt = time;
    this.#stopSourceBy(this.#silentAt);
  }

  /** Ends it with no fade. */
  dispose(): void {
    if (!this.#outcome) this.#finish(this.state === 'playing' ? 'ended' : 'cancelled');
  }

  #stopSourceBy(silentAt: number): void {
    this.#silentAt = silentAt;
    this.#source?.stop(Math.min(silentAt, this.#cutAt + CUT, this.#context.currentTime + FAR_OFF));
  }

  #silence(): void {
    if (this.#source) this.#source.onended = null;
    this.#source?.stop();
    this.#envelope?.disconnect();
    this.#source = this.#envelope = undefined;
  }

  #finish(outcome: 'ended' | 'cancelled'): void {
    this.#outcome = outcome;
    this.#silence();
    this.#tail.disconnect();
    this.#finished();
  }
}
