import { audioTimeAlong, type Loop, type Segment } from '../time/segment.js';
import { type Excerpt, FADE_FRAMES, loopExcerpt } from './loop-buffer.js';

interface Voice {
  readonly source: AudioBufferSourceNode;
  readonly level: GainNode;
  readonly part: Part;
  readonly start: number;
  end: number;
}

/** A stretch of the playhead that one source node plays. */
interface Part extends Segment {
  readonly audio: Excerpt;
}

/** Renders segments of a buffer, with one source node each, started at its exact audio time. */
export class Voices {
  readonly #song: Excerpt;
  readonly #output: AudioNode;
  readonly #voices = new Set<Voice>();
  /** The latest loop, which is kept for changes of rate within it. */
  #loop: { from: number; to: number; audio: Excerpt } | undefined;
  /** In seconds. A fade ends where the change takes effect, so an attack at the target of a seek sounds in full. */
  readonly fade: number;

  constructor(buffer: AudioBuffer, output: AudioNode) {
    this.#song = { buffer, start: 0 };
    this.#output = output;
    this.fade = FADE_FRAMES / output.context.sampleRate;
  }

  /** Plays `segments` in place of whatever was to sound from the first of them on. `seamless` says that they go on from it. */
  play(segments: readonly Segment[], seamless: boolean): void {
    const parts = segments.flatMap((segment) => this.#partsOf(segment));
    const [{ audioTime, audio }] = parts;
    const sounding = [...this.#voices].filter(({ start, end }) => start < audioTime && end >= audioTime);
    // The song and the copy of a loop differ at the loop's end, so a change between the two is faded.
    let unbroken = seamless && sounding.every(({ part }) => part.audio === audio && this.#isPlain(part));
    unbroken &&= this.#isPlain(parts[0]);
    for (const voice of this.#voices) if (voice.start >= audioTime) this.#release(voice);
    for (const voice of sounding) this.#cut(voice, audioTime, unbroken);
    for (const [i, part] of parts.entries()) {
      const next: Part | undefined = parts[i + 1];
      const voice = part.rate ? this.#start(part, unbroken) : undefined;
      unbroken = !!voice && !!next?.arrival && (this.#isPlain(part) || !next.position || !next.rate);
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

  /** A loop is played from its own copy, and whatever leads up to it from the song. */
  #partsOf(segment: Segment): Part[] {
    const { loop, rate, position } = segment;
    if (!loop || !rate || !this.#needsSeam(loop)) return [{ ...segment, audio: this.#song }];
    if (this.#loop?.from !== loop.from || this.#loop.to !== loop.to) {
      this.#loop = { from: loop.from, to: loop.to, audio: loopExcerpt(this.#song.buffer, loop) };
    }
    const { audio } = this.#loop;
    const entry = audioTimeAlong(segment, loop.from);
    if (!audio.start || entry < segment.audioTime + 2 * this.fade) return [{ ...segment, audio }];
    return [
      { audioTime: segment.audioTime, position, rate, audio: this.#song },
      { audioTime: entry, position: loop.from, rate, loop, audio },
    ];
  }

  /** Whether it needs no resampling. Firefox's resampler rings as it starts, so only such parts join with no fade. */
  #isPlain({ rate, audio }: Part): boolean {
    return rate === 1 && audio.buffer.sampleRate === this.#output.context.sampleRate;
  }

  /** A track that loops whole was made to, and is left as it is. */
  #needsSeam({ from, to }: Loop): boolean {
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

    const lead = fadesIn ? this.fade : 0;
    const offset = secondsInto(position) - lead * rate;
    if (fadesIn) level.gain.setValueAtTime(0, audioTime - lead).linearRampToValueAtTime(1, audioTime);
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
    voice.source.stop(audioTime);
    voice.end = audioTime;
  }

  #release(voice: Voice): void {
    voice.source.onended = null;
    voice.source.stop();
    voice.level.disconnect();
    this.#voices.delete(voice);
  }
}
