import { toggle } from '../loading/signals.js';
import { declare, keepRunning } from '../page/page-audio.js';
import { movesAfter, type Playhead } from '../time/playhead.js';

/** How long (s) after a deck has come to rest its worklet is disconnected. */
const GRACE = 0.5;
/** The longest wait (s) between looks at the clock, since a timer cannot be set for the end of a very long loop. */
const LONGEST_WAIT = 60;

/**
 * Connects a worklet only while it has something to play. The browser runs only what leads to the speakers, and
 * merely calling a worklet costs about half a percent of a core.
 */
export class IdleGate {
  /** Chromium keeps running a worklet whose own output is unconnected, so the break comes one node later. */
  readonly #gate: GainNode;
  readonly #output: AudioNode;
  /** Keeps the context running while the record moves. That is not the same as playing, since a paused deck can be scratched. */
  readonly #setSounding = toggle((signal) => {
    declare('playing', signal);
    keepRunning(this.#gate.context as AudioContext, signal);
  });
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** It passes on this many of the worklet's two channels, since a panner treats mono and stereo differently. */
  constructor(worklet: AudioNode, channelCount: number, output: AudioNode) {
    this.#gate = new GainNode(worklet.context, { channelCount, channelCountMode: 'explicit' });
    this.#output = output;
    worklet.connect(this.#gate);
  }

  /** Opens, and closes again once `playhead` has come to rest for good. */
  follow(playhead: Playhead): void {
    const last = playhead.segments[playhead.segments.length - 1];
    const closeWhenDue = (): void => {
      const wait = last.audioTime + GRACE - this.#gate.context.currentTime;
      if (wait > 0) this.#timer = setTimeout(closeWhenDue, Math.min(Math.max(wait, GRACE), LONGEST_WAIT) * 1000);
      else this.#close();
    };
    clearTimeout(this.#timer);
    this.#gate.connect(this.#output);
    this.#setSounding(
      movesAfter(playhead, this.#gate.context.currentTime) && playhead.segments.some(({ rate }) => rate),
    );
    if (!last.rate) closeWhenDue();
  }

  /** Closes once a last sound has had `ms` to fade out. */
  closeAfter(ms: number): void {
    clearTimeout(this.#timer);
    this.#setSounding(false);
    this.#timer = setTimeout(() => this.#close(), ms);
  }

  #close(): void {
    clearTimeout(this.#timer);
    this.#setSounding(false);
    this.#gate.disconnect();
  }
}
