import { audioTimeAlong, type Segment } from '../time/segment.js';

/** Long enough to take the click out of a cut, and too short to blur an attack. */
const FADE_FRAMES = 64;

interface Voice {
  readonly source: AudioBufferSourceNode;
  readonly level: GainNode;
  readonly start: number;
  end: number;
}

/** Renders segments of a buffer, with one source node each, started at its exact audio time. */
export class Voices {
  readonly #buffer: AudioBuffer;
  readonly #output: AudioNode;
  readonly #voices = new Set<Voice>();
  /** In seconds. A fade ends where the change takes effect, so an attack at the target of a seek sounds in full. */
  readonly fade: number;

  constructor(buffer: AudioBuffer, output: AudioNode) {
    this.#buffer = buffer;
    this.#output = output;
    this.fade = FADE_FRAMES / output.context.sampleRate;
  }

  /** Plays `segments` in place of whatever was to sound from the first of them on. */
  play(segments: readonly Segment[], seamless: boolean): void {
    const [{ audioTime }] = segments;
    for (const voice of this.#voices) {
      if (voice.start >= audioTime) this.#release(voice);
      else if (voice.end >= audioTime) this.#cut(voice, audioTime, seamless);
    }
    segments.forEach((segment, i) => {
      const smooth = i ? segments[i - 1].rate > 0 : seamless;
      if (segment.rate) this.#start(segment, segments[i + 1]?.audioTime ?? Infinity, smooth);
    });
  }

  dispose(): void {
    for (const voice of this.#voices) this.#release(voice);
  }

  #start(segment: Segment, end: number, seamless: boolean): void {
    const { audioTime, position, rate, loop } = segment;
    const { context } = this.#output;
    const source = new AudioBufferSourceNode(context, {
      buffer: this.#buffer,
      playbackRate: rate,
      ...(loop && { loop: true, loopStart: loop.from / 1000, loopEnd: loop.to / 1000 }),
    });
    const level = new GainNode(context);
    const voice = { source, level, start: audioTime, end };
    source.connect(level).connect(this.#output);
    source.onended = () => this.#release(voice);
    this.#voices.add(voice);

    const lead = seamless ? 0 : this.fade;
    const offset = position / 1000 - lead * rate;
    if (offset <= 0) source.start(audioTimeAlong(segment, 0));
    else {
      if (lead) level.gain.setValueAtTime(0, audioTime - lead).linearRampToValueAtTime(1, audioTime);
      source.start(audioTime - lead, offset);
    }
    if (end < Infinity) source.stop(end);
  }

  #cut(voice: Voice, audioTime: number, seamless: boolean): void {
    const { gain } = voice.level;
    // An earlier change at this same time may have set a fade.
    gain.cancelScheduledValues(audioTime - this.fade).setValueAtTime(1, audioTime - this.fade);
    if (!seamless) gain.linearRampToValueAtTime(0, audioTime);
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
