import { checkKeys } from '../../check/keys.js';
import { latencyOf } from '../dsp/live-shifter.js';
import { checkPitchOptions, PITCH_KEYS, type PitchOptions, shiftOf } from '../pitch-options.js';
import { type ProcessorLink, startProcessor } from '../processor-link.js';
import type { Effect } from './chain.js';
import { checkContext } from './context.js';
import { fadeAndDisconnect } from './smooth.js';

/** Shifts the pitch of live sound, such as a microphone. It costs next to nothing while its input is silent. */
export class PitchShifter implements Effect {
  readonly input: GainNode;
  readonly output: GainNode;
  /** Resolves once sound passes through it. If it cannot start, it rejects with an error that says why and what to do. */
  readonly ready: Promise<void>;
  readonly #life = new AbortController();
  #settings: Required<PitchOptions>;
  #link: ProcessorLink<'beatlock-pitch'> | undefined;

  constructor(context: BaseAudioContext, options: PitchOptions = {}) {
    checkContext(context);
    checkKeys('PitchShifter', options, PITCH_KEYS);
    this.#settings = checkPitchOptions(options);
    this.input = new GainNode(context);
    this.output = new GainNode(context);
    const { signal } = this.#life;
    const setup = { quality: this.#settings.quality, shift: shiftOf(this.#settings) };
    this.ready = startProcessor(context, 'beatlock-pitch', { setup, signal }).then((link) => {
      this.#link = link;
      this.input.connect(link.node).connect(this.output);
      link.send(shiftOf(this.#settings));
    });
    this.ready.catch((error) => signal.aborted || console.error(error));
  }

  /** The ms by which it delays the sound. */
  get latency(): number {
    const { sampleRate } = this.input.context;
    return (1000 * latencyOf(sampleRate)) / sampleRate;
  }

  /** From -2400 to 2400. */
  get pitchShiftCents(): number {
    return this.#settings.pitchShiftCents;
  }

  set pitchShiftCents(pitchShiftCents: number) {
    this.#set({ pitchShiftCents });
  }

  /** From 0 to 1. */
  get formantCorrection(): number {
    return this.#settings.formantCorrection;
  }

  set formantCorrection(formantCorrection: number) {
    this.#set({ formantCorrection });
  }

  /** Stops it, and frees its worklet. */
  dispose(): void {
    const release = (): void => {
      this.#life.abort();
      this.input.disconnect();
    };
    // One that is still starting has made no sound to fade.
    if (!this.#link) release();
    fadeAndDisconnect(this.output, release);
  }

  #set(changes: PitchOptions): void {
    this.#settings = checkPitchOptions({ ...this.#settings, ...changes });
    this.#link?.send(shiftOf(this.#settings));
  }
}
