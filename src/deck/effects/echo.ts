import { invalid } from '../../check/invalid.js';
import { checkKeys } from '../../check/keys.js';
import { checkNumber } from '../../check/values.js';
import { AudioSync } from '../../sync/audio-sync.js';
import { parseTiming, type Timing } from '../../time/notation.js';
import type { Effect } from './chain.js';
import { cycleDelay } from './cycle-delay.js';
import { fadeAndDisconnect, glideTo } from './smooth.js';

/** The settings of an `Echo`. */
export interface EchoOptions {
  /** The time between repeats: a note length, which follows the tempo and the rate, or real ms. Default `'3/16'`. */
  time?: Timing;
  /** Each repeat's level against the one before, from 0 to 0.95. Default 0.4. */
  feedback?: number;
  /** The level of the first repeat, from 0 to 1. At 0 the repeats that are under way die out. Default 0.5. */
  level?: number;
}

/** The longest time between repeats, in seconds. */
const MAX_DELAY = 10;
/** The tempo that note lengths have while the song has no grid. */
const USUAL_TEMPO = 120;

/** An echo that keeps in time with a song. */
export class Echo implements Effect {
  readonly input: GainNode;
  readonly output: GainNode;
  readonly #sync: AudioSync;
  readonly #send: GainNode;
  readonly #delay: DelayNode;
  readonly #feedback: GainNode;
  readonly #cancels: (() => void)[];
  #settings: Required<EchoOptions> = { time: '3/16', feedback: 0.4, level: 0.5 };
  /** The time between repeats. */
  #seconds: number;
  /** The seconds that this browser adds to each trip round the feedback loop. */
  #added = 0;

  constructor(sync: AudioSync, options: EchoOptions = {}) {
    if (!(sync instanceof AudioSync))
      throw invalid("An Echo's first argument", 'the Deck or AudioSync to keep time with', sync);
    const { context } = sync;
    this.#sync = sync;
    this.#settings = this.#check(options);
    this.#seconds = this.#length();
    this.input = new GainNode(context);
    this.output = new GainNode(context);
    this.#send = new GainNode(context, { gain: this.#settings.level });
    this.#feedback = new GainNode(context, { gain: this.#settings.feedback });
    this.#delay = new DelayNode(context, { maxDelayTime: MAX_DELAY, delayTime: this.#seconds });
    this.input.connect(this.output);
    // What the browser adds to each trip round the loop is taken off the delay, and made up for on the way in.
    const pad = new DelayNode(context);
    this.input.connect(this.#send).connect(pad).connect(this.#delay).connect(this.output);
    this.#delay.connect(this.#feedback).connect(this.#delay);
    cycleDelay().then((frames) => {
      this.#added = frames / context.sampleRate;
      pad.delayTime.value = this.#added;
      this.#delay.delayTime.cancelScheduledValues(0).value = this.#seconds - this.#added;
    });
    const retime = (): void => this.#retime();
    this.#cancels = [sync.on('change', retime), sync.cue({ interval: '1/4', onBeat: retime })];
  }

  /** All its settings, as they are now. */
  get settings(): Readonly<Required<EchoOptions>> {
    return { ...this.#settings };
  }

  /** Changes some settings, smoothly. A bad one throws, and changes nothing. */
  set(options: EchoOptions): void {
    this.#settings = this.#check(options);
    glideTo(this.input.context, this.#send.gain, this.#settings.level);
    glideTo(this.input.context, this.#feedback.gain, this.#settings.feedback);
    this.#retime();
  }

  /** Stops following the song, fades out, and disconnects it from whatever it feeds. */
  dispose(): void {
    for (const cancel of this.#cancels) cancel();
    fadeAndDisconnect(this.output, () => this.#feedback.disconnect());
  }

  #check(options: EchoOptions): Required<EchoOptions> {
    checkKeys('Echo', options, ['time', 'feedback', 'level']);
    const { time = this.#settings.time, feedback = this.#settings.feedback, level = this.#settings.level } = options;
    const length = parseTiming('time', time);
    if (typeof length === 'number') checkNumber('time', length, 10, MAX_DELAY * 1000);
    return { time, feedback: checkNumber('feedback', feedback, 0, 0.95), level: checkNumber('level', level, 0, 1) };
  }

  #length(): number {
    const { time } = this.#settings;
    const rate = typeof parseTiming('time', time) === 'number' ? 1 : this.#sync.rate;
    return Math.min(MAX_DELAY, this.#sync.calcInterval(time, this.#sync.now().tempo || USUAL_TEMPO) / rate / 1000);
  }

  #retime(): void {
    const seconds = this.#length();
    if (seconds !== this.#seconds) glideTo(this.input.context, this.#delay.delayTime, seconds - this.#added);
    this.#seconds = seconds;
  }
}
