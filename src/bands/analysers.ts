import type { LiveInput } from '../capture/open-input.js';
import { median } from '../time/median.js';
import type { Frame } from './frame.js';
import { fineSizeOf, NoteMapper } from './notes.js';

/** The fine spectrum is most of the cost and changes slowly, so it is read at most this often (s). */
const FINE_GAP = 0.04;
/** In s: above the slowest output, AirPlay, with the largest offset. */
const LONGEST_DELAY = 5;
/** Reading the output clock allocates, so it is done once in this many 60ths of a second. */
const CLOCK_GAP = 30;
/** A delay clicks when it moves, so it stays put until it is this far out (s), which is above a device buffer's jitter. */
const SLACK = 0.012;

/** An analyser that is held back, so that the middle of its window is what is being heard. */
class LateAnalyser {
  readonly analyser: AnalyserNode;
  readonly #delay: DelayNode;

  constructor({ context, node }: LiveInput, fftSize: number) {
    this.#delay = new DelayNode(context, {
      maxDelayTime: LONGEST_DELAY,
      channelCount: 1,
      channelCountMode: 'explicit',
    });
    this.analyser = new AnalyserNode(context, { fftSize, smoothingTimeConstant: 0 });
    node.connect(this.#delay).connect(this.analyser);
  }

  lagBy(seconds: number): void {
    const { sampleRate } = this.analyser.context;
    // Whole samples, since a delay between two dulls the treble.
    const samples = Math.max(0, Math.round(seconds * sampleRate - this.analyser.fftSize / 2));
    this.#delay.delayTime.value = Math.min(LONGEST_DELAY, samples / sampleRate);
  }

  disconnect(): void {
    this.#delay.disconnect();
  }
}

/** Reads the notes of an input with the browser's own analysers, which need no worklet and so work on any page. */
export class Analysers {
  readonly #input: LiveInput;
  readonly #quick: LateAnalyser;
  readonly #fine: LateAnalyser;
  readonly #mapper: NoteMapper;
  readonly #offset: number;
  /** The last readings of how far the sound is behind the analysers, and the one in force, in s. */
  #lags: number[] = [];
  #lag = -Infinity;
  #clickEnds = 0;
  #fineRead = -Infinity;
  #checked = -Infinity;

  /** `offset` is in ms. */
  constructor(input: LiveInput, size: number, offset: number) {
    const fineSize = fineSizeOf(size);
    this.#input = input;
    this.#offset = offset;
    this.#quick = new LateAnalyser(input, size);
    this.#fine = new LateAnalyser(input, fineSize);
    this.#mapper = new NoteMapper(input.context.sampleRate, size, fineSize);
    this.#followLatency();
  }

  read(levels: Float32Array, frame: Frame): void {
    const { context } = this.#input;
    if (context.state !== 'running') {
      // A suspended context leaves the last sound in its analysers.
      levels.fill(0);
      return;
    }
    // The levels stand still while the click of a moved delay passes through the window.
    const { currentTime } = context;
    if (currentTime < this.#clickEnds) return;
    this.#quick.analyser.getFloatFrequencyData(this.#mapper.quick.decibels);
    if (currentTime - this.#fineRead >= FINE_GAP || this.#mapper.fineIsBehind()) {
      this.#fineRead = currentTime;
      this.#fine.analyser.getFloatFrequencyData(this.#mapper.fine.decibels);
    }
    this.#mapper.map(levels);
    if (frame.age - this.#checked < CLOCK_GAP) return;
    this.#checked = frame.age;
    this.#followLatency();
  }

  disconnect(): void {
    this.#quick.disconnect();
    this.#fine.disconnect();
  }

  #followLatency(): void {
    const { context } = this.#input;
    const lag = context.currentTime - this.#input.heard() + this.#offset / 1000;
    this.#lags = [...this.#lags.slice(-2), lag];
    const usual = this.#lags.length < 3 ? lag : median(this.#lags);
    if (Math.abs(usual - this.#lag) < SLACK) return;
    if (Number.isFinite(this.#lag)) {
      this.#clickEnds = context.currentTime + context.baseLatency + this.#quick.analyser.fftSize / context.sampleRate;
    }
    this.#lag = usual;
    this.#quick.lagBy(usual);
    this.#fine.lagBy(usual);
  }
}
