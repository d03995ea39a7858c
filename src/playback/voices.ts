import { onFirstUse } from '../loading/first-use.js';
import { audioTimeAlong, type Loop, type Segment } from '../time/segment.js';
import { type Excerpt, FADE_FRAMES, type Part } from './excerpt.js';
import type { LoopParts } from './loop-parts.js';

/** One source node that is sounding or is about to, with the gain that fades it. `start` and `end` are audio times. */
interface Voice {
  readonly source: AudioBufferSourceNode;
  readonly level: GainNode;
  readonly part: Part;
  readonly start: number;
  end: number;
}

const loopSeams = onFirstUse(() => import('./loop-parts.js'));

/** Renders segments of a buffer, with one source node each, started at its exact audio time. */
export class Voices {
  readonly #song: Excerpt;
  readonly #output: AudioNode;
  readonly #voices = new Set<Voice>();
  readonly #replay: () => void;
  #loops: LoopParts | undefined;
  /** In seconds. A fade ends where the change takes effect, so an attack at the target of a seek sounds in full. */
  readonly fade: number;

  /**
   * `replay` is called once the code that smooths loops has been fetched, so that a loop can be played again with it.
   */
  constructor(buffer: AudioBuffer, output: AudioNode, replay: () => void) {
    this.#replay = replay;
    this.#song = { buffer, start: 0 };
    this.#output = output;
    this.fade = FADE_FRAMES / output.context.sampleRate;
  }

  /** Plays `segments` in place of whatever was to sound from the first of them on. `seamless` says that they go on from it. */
  play(segments: readonly Segment[], seamless: boolean): void {
    const parts = segments.flatMap((segment, i) => this.#partsOf(segment, segments[i + 1]?.audioTime));
    const [{ audioTime, audio }] = parts;
    const sounding = [...this.#voices].filter(({ start, end }) => start < audioTime && end >= audioTime);
    // The song and the copy of a loop differ at the loop's end, so a change between the two is faded.
    let unbroken =
      seamless && this.#isPlain(parts[0]) && sounding.every(({ part }) => part.audio === audio && this.#isPlain(part));
    for (const voice of this.#voices) if (voice.start >= audioTime) this.#release(voice);
    for (const voice of sounding) this.#cut(voice, audioTime, unbroken);
    for (const [i, part] of parts.entries()) {
      const next: Part | undefined = parts[i + 1];
      // A part that starts at the song's end has no length, and would be heard only as its fade in.
      const voice = part.rate && next?.audioTime !== part.audioTime ? this.#start(part, unbroken) : undefined;
      unbroken = !!voice && !!next && this.#runsInto(part, next);
      if (voice && next) this.#cut(voice, next.audioTime, unbroken);
    }
  }

  /** Fades out, at an audio time that is just ahead. */
  stop(audioTime: number): void {
    this.play([{ audioTime, position: 0, rate: 0 }], false);
  }

  dispose(): void {
    for (const voice of this.#voices) this.#release(voice);
  }

  #partsOf(segment: Segment, until = Infinity): Part[] {
    const { loop, rate } = segment;
    const seams = loop && rate && this.#needsSeam(loop) && loopSeams(this.#replay);
    if (!seams) return [{ ...segment, audio: this.#song }];
    this.#loops ??= new seams.LoopParts(this.#song);
    return this.#loops.partsOf(segment, loop, until, this.fade);
  }

  /** Whether a part needs no fade at its end: there its loop wraps, or the audio itself is over. */
  #runsInto(part: Part, { arrival, position }: Part): boolean {
    if (arrival === 'loop') return this.#isPlain(part) || !position;
    return arrival === 'end' && !this.#needsSeam({ from: 0, to: position });
  }

  /** Whether it needs no resampling. Firefox's resampler rings as it starts, so only such parts join with no fade. */
  #isPlain({ rate, audio }: Part): boolean {
    return rate === 1 && audio.buffer.sampleRate === this.#output.context.sampleRate;
  }

  /**
   * Whether a loop's end must be blended into its start. A track that loops whole was made to, and is left as it is.
   */
  #needsSeam({ from, to }: Pick<Loop, 'from' | 'to'>): boolean {
    return from > 0 || to < this.#song.buffer.duration * 1000 - 0.05;
  }

  #start(part: Part, unbroken: boolean): Voice {
    const { audioTime, position, rate, loop, audio } = part;
    const { context } = this.#output;
    const secondsInto = (ms: number): number => (ms - audio.start) / 1000;
    const source = new AudioBufferSourceNode(context, {
      buffer: audio.buffer,
      playbackRate: rate,
      ...(loop && { loop: true, loopStart: secondsInto(loop.from), loopEnd: secondsInto(loop.to) }),
    });
    const fadesIn = !unbroken && position > 0;
    // Silent from the outset, since rounding can start a source one frame ahead of its gain's first event.
    const level = new GainNode(context, { gain: fadesIn ? 0 : 1 });
    const voice = { source, level, part, start: audioTime, end: Infinity };
    source.connect(level).connect(this.#output);
    source.onended = () => this.#release(voice);
    this.#voices.add(voice);

    const lead = fadesIn ? (this.#isPlain(part) ? 1 : 2) * this.fade : 0;
    const offset = secondsInto(position) - lead * rate;
    if (fadesIn) level.gain.setValueAtTime(0, audioTime - this.fade).linearRampToValueAtTime(1, audioTime);
    if (offset <= 0) source.start(audioTimeAlong(part, audio.start));
    else source.start(audioTime - lead, offset);
    return voice;
  }

  #cut(voice: Voice, audioTime: number, unbroken: boolean): void {
    const { gain } = voice.level;
    const fadeStart = Math.max(audioTime - this.fade, voice.start);
    // An earlier change at this same time may have set a fade. The voice's own fade in ends at its start, and stays.
    gain.cancelScheduledValues(fadeStart + 1e-9).setValueAtTime(1, fadeStart);
    if (!unbroken) gain.linearRampToValueAtTime(0, audioTime);
    // A resampler also rings as it stops, so a source that has faded out runs on a little, unheard.
    voice.source.stop(unbroken ? audioTime : audioTime + this.fade);
    voice.end = audioTime;
  }

  #release(voice: Voice): void {
    voice.source.onended = null;
    voice.source.stop();
    voice.level.disconnect();
    this.#voices.delete(voice);
  }
}
