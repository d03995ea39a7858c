import { Program } from './program.js';
import { StretchVoice } from './stretch-voice.js';
import { STEREO, Stretcher } from './stretcher.js';
import type { FrameSegment, Take } from './take.js';
import { DISTANCE, STRIDE, type StemSamples, Tape } from './tape.js';

/** The take that is sounding, the one that it is fading into, and one more for a change on the heels of that. */
const VOICES = 3;
/** The most frames that one call of `render` can give. */
const MAX_BLOCK = 2048;

/** Renders a deck: segments in, stereo out. Only `update` allocates. */
export class DeckEngine {
  /** Set [0] to the frame at which a block starts, before `update` and `render`. A field would allocate once that is large. */
  readonly clock = new Float64Array(1);
  readonly #program: Program;
  readonly #tape: Tape;
  readonly #voices: StretchVoice[];
  readonly #scratch = [new Float32Array(MAX_BLOCK), new Float32Array(MAX_BLOCK)];

  constructor(stems: readonly StemSamples[], sampleRate: number, module: WebAssembly.Module) {
    this.#program = new Program(sampleRate);
    this.#tape = new Tape(stems);
    this.#voices = Array.from(
      { length: VOICES },
      () => new StretchVoice(new Stretcher(module, STEREO, sampleRate), this.#tape),
    );
  }

  update(segments: readonly FrameSegment[]): void {
    const program = this.#program;
    program.update(segments, this.clock[0]);
    for (const voice of this.#voices) {
      voice.rereadTape();
      if (voice.take && !program.takes.includes(voice.take)) voice.take = null;
    }
  }

  /** Adds a block to `out`, which is a left and a right channel. */
  render(out: readonly Float32Array[]): void {
    const { takes } = this.#program;
    const now = this.clock[0];
    const size = out[0].length;
    while (takes.length && takes[0].end <= now) {
      const voice = this.#voiceOf(takes[0]);
      if (voice) voice.take = null;
      takes.shift();
    }
    for (let i = 0; i < takes.length; i++) {
      const take = takes[i];
      const wait = take.start - take.fadeIn - now;
      if (wait >= size) return;
      // Here and below, `| 0` marks a whole number as a small integer, which can be passed without allocating.
      const offset = Math.max(0, wait) | 0;
      const end = Math.min(size, take.end - now) | 0;
      if (offset >= end) continue;
      const voice = take.isStretched ? (this.#voiceOf(take) ?? this.#assign(take)) : null;
      // With no voice to spare, a moment at the wrong pitch is better than a hole.
      if (voice) voice.render(this.clock, this.#scratch, offset, end);
      else this.#resample(take, offset, end);
      this.#fadeInto(out, take, offset, end);
    }
  }

  #voiceOf(take: Take | null): StretchVoice | null {
    for (let i = 0; i < VOICES; i++) if (this.#voices[i].take === take) return this.#voices[i];
    return null;
  }

  #assign(take: Take): StretchVoice | null {
    const voice = this.#voiceOf(null);
    voice?.begin(take);
    return voice;
  }

  #resample(take: Take, offset: number, end: number): void {
    const { legs } = take;
    const { cursor } = this.#tape;
    const now = this.clock[0];
    let index = legs.length - 1;
    while (index && legs[index].frame > now + offset) index--;
    for (let from = offset; from < end; index++) {
      const leg = legs[index];
      const to = index + 1 < legs.length ? Math.min(end, Math.ceil(legs[index + 1].frame - now)) | 0 : end;
      cursor[STRIDE] = Math.abs(leg.rate);
      cursor[DISTANCE] = leg.distance + (now + from - leg.frame) * cursor[STRIDE];
      if (to > from) this.#tape.read(take, this.#scratch, from, to);
      from = Math.max(from, to);
    }
  }

  #fadeInto(out: readonly Float32Array[], take: Take, offset: number, end: number): void {
    const untilStart = take.start - this.clock[0];
    const untilEnd = take.end - this.clock[0];
    const fading = untilStart > 0 || untilEnd < end + take.fadeOut;
    for (let channel = 0; channel < STEREO; channel++) {
      const from = this.#scratch[channel];
      const to = out[channel];
      for (let i = offset; i < end; i++) {
        const rise = fading && i < untilStart ? 1 - (untilStart - i) / take.fadeIn : 1;
        const fall = fading && untilEnd - i < take.fadeOut ? (untilEnd - i) / take.fadeOut : 1;
        to[i] += rise * fall * from[i];
      }
    }
  }
}
