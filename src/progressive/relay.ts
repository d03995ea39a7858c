import { Voices } from '../playback/voices.js';
import type { Playhead } from '../time/playhead.js';
import { positionAlong, type Segment } from '../time/segment.js';

/** Web Audio renders in blocks of this many frames. */
const BLOCK_FRAMES = 128;
/** How far ahead (s) a longer buffer takes over if there is time, so that a page which stalls meanwhile is not heard to. */
const NOTICE = 0.25;

/** What a playhead does from an audio time on. */
function segmentsFrom(playhead: Playhead, audioTime: number): Segment[] {
  const [span] = playhead.spans(audioTime);
  const first = { audioTime, position: positionAlong(span, audioTime), rate: span.rate, loop: span.loop };
  return [first, ...playhead.segments.filter((segment) => segment.audioTime > audioTime)];
}

/**
 * Renders a song from ever longer buffers. One gives way to the next in the short, straight crossfade of any change.
 * Both hold the same samples there, so their sum is those samples.
 */
export class Relay {
  readonly #output: AudioNode;
  readonly #replay: () => void;
  #voices: Voices;
  /** The position up to which the latest buffer can be played. */
  #edge: number;
  /** The voices of earlier buffers, which sound until the audio time of the latest handover. */
  #earlier: Voices[] = [];
  #handover = -Infinity;

  /** For `replay`, see `Voices`. */
  constructor(buffer: AudioBuffer, edge: number, output: AudioNode, replay: () => void) {
    this.#output = output;
    this.#replay = replay;
    this.#voices = new Voices(buffer, output, replay);
    this.#edge = edge;
  }

  /** In seconds. */
  get fade(): number {
    return this.#voices.fade;
  }

  /** As `Voices.play`. */
  play(segments: readonly Segment[], seamless: boolean): void {
    const [{ audioTime }] = segments;
    const overtakes = audioTime <= this.#handover;
    if (overtakes) {
      for (const voices of this.#earlier) voices.stop(audioTime);
      this.#handover = audioTime;
    }
    const playable = segments.map((segment) => this.#playable(segment));
    this.#voices.play(playable, seamless && !overtakes);
  }

  /** Goes on along `playhead` from a longer buffer, between the audio times `soonest` and `latest`. Returns when. */
  handOver(buffer: AudioBuffer, edge: number, playhead: Playhead, soonest: number, latest: number): number {
    const block = BLOCK_FRAMES / this.#output.context.sampleRate;
    let blocks = Math.floor(Math.min(NOTICE, latest - soonest) / block);
    // The crossfade must not fall on the fade of a start, a jump or a wrap.
    const [span] = playhead.spans(soonest + blocks * block);
    if (span.audioTime > soonest + (blocks - 1) * block) blocks--;
    const audioTime = soonest + Math.max(0, blocks) * block;

    this.#earlier.push(this.#voices);
    this.#voices = new Voices(buffer, this.#output, this.#replay);
    this.#edge = edge;
    this.#handover = audioTime;
    this.play(segmentsFrom(playhead, audioTime), false);
    return audioTime;
  }

  /** Lets go of the buffers that have been handed over from. Returns whether any is still in use. */
  tidy(): boolean {
    const isOver = this.#output.context.currentTime > this.#handover + NOTICE;
    if (isOver) for (const voices of this.#earlier.splice(0)) voices.dispose();
    return this.#earlier.length > 0;
  }

  /** Fades out, at an audio time that is just ahead. */
  stop(audioTime: number): void {
    for (const voices of [...this.#earlier, this.#voices]) voices.stop(audioTime);
  }

  dispose(): void {
    for (const voices of [...this.#earlier.splice(0), this.#voices]) voices.dispose();
  }

  #playable(segment: Segment): Segment {
    const { loop, rate } = segment;
    const framesPerMs = this.#output.context.sampleRate / 1000;
    // A browser starts on the nearest frame. Half way between two, it might choose the other at a handover.
    const nearestFrame = Math.round(segment.position * framesPerMs + 1e-3) / framesPerMs;
    // Playback comes to rest before the end of a loop that has not all arrived.
    return {
      ...segment,
      position: rate === 1 ? nearestFrame : segment.position,
      loop: loop && loop.to <= this.#edge ? loop : undefined,
    };
  }
}
