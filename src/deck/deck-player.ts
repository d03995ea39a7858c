import { outputClockOf } from '../clock/output-clock.js';
import { ContextWatch } from '../playback/context-watch.js';
import {
  type Change,
  endsAt,
  loopAfter,
  onFrames,
  type Player,
  type PlayerHost,
  REWIND,
  soonestChange,
  targetOf,
} from '../playback/player.js';
import { type Jump, timeOfJump } from '../time/foresee.js';
import type { BeatSync } from './beat-sync.js';
import { IdleGate } from './idle-gate.js';
import { linesOf } from './lines.js';
import { type Move, type Order, Score } from './motion/score.js';
import type { DeckSegment, DeckState } from './motion/state.js';
import type { ProcessorLink } from './processor-link.js';

/** How far ahead (s) a change takes effect: enough for a stretcher to prepare without a burst of work. */
const LEAD = 0.045;

/** Ends a counted loop in place of its last wrap. */
const AFTER_LAST_PASS: Order = {
  when: ({ segments }) => segments.find(({ arrival }) => arrival === 'loop')?.audioTime ?? Infinity,
  move: () => ({ loop: undefined }),
};

/** What a deck's player is made of. */
export interface DeckParts {
  /** With 1 channel if every stem is mono, and otherwise 2. There is none under a manual clock. */
  readonly worklet?: ProcessorLink<'beatlock-deck'> & { readonly channels: number };
  readonly output: AudioNode;
  readonly host: PlayerHost;
  /** What it is lined up with. A song that is queued or fading out has nothing. */
  sync(): BeatSync | undefined;
  readonly duration: number;
  /** Its position is also where a stop returns to. */
  readonly initial: DeckState;
}

/** Keeps the score, and sends each new version of it to the worklet and to the scheduler. */
export class DeckPlayer implements Player {
  readonly duration: number;
  readonly score: Score;
  /** Whether a hand is on the record, so that play and pause leave the platter to it. */
  held = false;
  readonly #parts: DeckParts;
  readonly #context: AudioContext;
  readonly #watch: ContextWatch;
  readonly #gate: IdleGate | undefined;
  /** Set while several changes are being made as one. */
  #together: number | undefined;

  constructor(parts: DeckParts) {
    this.#parts = parts;
    this.#context = parts.output.context as AudioContext;
    // The worklet goes by the clock and cannot fall behind it, so only those who draw need to hear of a jump.
    this.#watch = new ContextWatch(this.#context, parts.host, () =>
      parts.host.follow(outputClockOf(this.#context), this.score.playhead, Infinity),
    );
    const { worklet } = parts;
    this.#gate = worklet && new IdleGate(worklet.node, worklet.channels, parts.output);
    this.duration = parts.duration;
    this.score = new Score(parts.initial, parts.duration);
    if (!worklet) return;
    worklet.node.onprocessorerror = () => parts.host.fail(new Error("The deck's worklet crashed; call init() again"));
  }

  /** As heard, or as of the latest change if that is not audible yet. */
  get state(): DeckState {
    return this.score.stateAt(Math.max(this.score.changedAt, outputClockOf(this.#context).heard()));
  }

  get position(): number {
    return this.state.position;
  }

  get rate(): number {
    return this.state.rate;
  }

  get repeat(): boolean {
    return this.state.repeat;
  }

  get startPending(): boolean {
    const due = this.score.dueTime('start');
    return due > this.#context.currentTime && due < Infinity;
  }

  /** Runs `act`, whose changes all take effect at the one audio time that it is given. */
  together(act: (audioTime: number) => void, lead = LEAD): void {
    const outer = this.#together;
    this.#together ??= soonestChange(this.#context, this.#parts.host, lead, this.score.changedAt);
    try {
      act(this.#together);
    } finally {
      this.#together = outer;
    }
  }

  /** Makes moves as soon as can be, and takes up any new orders. */
  move(...moves: Move[]): void {
    this.together((audioTime) => {
      const steering = this.#parts.sync()?.steering(audioTime);
      this.score.order('follow', steering);
      const steer: Move = (state, time) => (state.position < this.duration ? steering?.move(state, time) : undefined);
      this.#publish(this.score.apply(audioTime, ...moves, steer));
    });
  }

  /** Extends the plan of a follower. */
  review(): void {
    this.together((audioTime) => {
      this.score.order('follow', this.#parts.sync()?.steering(audioTime));
      const segments = this.score.review(audioTime);
      if (segments) this.#publish(segments);
    });
  }

  change(given: Change): void {
    const change = onFrames(given, this.#context.sampleRate);
    const { playing, rate, repeat } = change;
    this.together((audioTime) => {
      const now = this.score.stateAt(audioTime);
      const moves: Move[] = [(state) => ({ rate: rate ?? state.rate, repeat: repeat ?? state.repeat })];
      if (playing !== undefined) moves.push(this.#motor(change, now));
      if (change.position !== undefined || change.loop !== undefined) moves.push(this.#place(change, now));
      if (change.end !== undefined) moves.push(() => ({ end: change.end ?? undefined }));
      if (change.jump) this.score.order('jump', this.#jump(change.jump));
      this.move(...moves);
    });
    if (playing !== undefined) this.#watch.want(playing);
  }

  finish(time: number): boolean {
    if (!endsAt(this.score.playhead, time)) return false;
    this.change(REWIND);
    return true;
  }

  dispose(): void {
    this.#watch.want(false);
    this.#gate?.close();
    if (this.#parts.worklet) this.#parts.worklet.node.onprocessorerror = null;
  }

  /** Starts or halts the motor. A start waits for its audio time, or for the leader to come round. */
  #motor({ playing, startAt }: Change, now: DeckState): Move {
    const { score } = this;
    if (!this.held) score.order('platter', undefined);
    score.order('start', undefined);
    if (playing && !now.playing) {
      const sync = this.#parts.sync();
      score.order('start', {
        when: (playhead, after) =>
          Math.max(after, startAt ?? sync?.syncTime(playhead, after, playhead.positionAt(after)) ?? after),
        move: (state, time) => {
          // Too late to start on time, it joins in where it would have got to.
          const started = { playing, position: state.position + (time - (startAt ?? time)) * state.rate * 1000 };
          return { ...started, ...sync?.steering(time)?.move({ ...state, ...started }, time) };
        },
      });
    }
    return (state) => ({ playing: playing && state.playing, platter: this.held ? state.platter : undefined });
  }

  /** Seeks, or sets or ends a loop. A jump made while playing waits until it keeps the phase. */
  #place(given: Change, now: DeckState): Move {
    const { score } = this;
    const isStop = given.playing === false;
    const change = isStop ? { ...given, position: this.#parts.initial.position } : given;
    const slipsOut = now.slip && !!change.loop && change.loop.wraps < Infinity;
    const move: Move = (state) => {
      const position = targetOf(change, state.position) ?? state.position;
      const slipping = state.shadow !== undefined;
      if (isStop) return { position, loop: slipping ? undefined : state.loop, shadow: undefined };
      return {
        position,
        // One more wrap marks the end of the last pass, where slipping ends.
        loop:
          slipsOut && change.loop ? { ...change.loop, wraps: change.loop.wraps + 1 } : loopAfter(change, state.loop),
        shadow: slipping ? (change.position ?? state.shadow) : undefined,
      };
    };
    if (change.loop !== undefined) score.order('slip', slipsOut ? AFTER_LAST_PASS : undefined);

    const kind = change.position === undefined ? 'loop' : 'jump';
    const target = targetOf(change, now.position);
    const isOver = now.position >= this.duration || now.position === now.end;
    const waits = target !== undefined && now.playing && !isStop && !isOver;
    if (isStop) score.order('loop', undefined);
    const when: Order['when'] = (playhead, after) =>
      playhead.continuedAt(after).rate ? (this.#parts.sync()?.syncTime(playhead, after, target) ?? after) : after;
    score.order(kind, waits ? { when, move } : undefined);
    return waits ? () => undefined : move;
  }

  /** A jump on a line that the user has named, which overrules the quantum. */
  #jump(jump: Jump): Order {
    const position = jump.to;
    return {
      when: (playhead, after) => timeOfJump(playhead, after, jump, this.duration),
      move: ({ loop, shadow }) => ({
        position,
        loop: loopAfter({ position }, loop),
        shadow: shadow === undefined ? shadow : position,
      }),
      arrival: 'seek',
    };
  }

  #publish(segments: DeckSegment[]): void {
    this.#gate?.follow(this.score.playhead);
    this.#parts.worklet?.send(linesOf(segments, this.#context.sampleRate, this.duration));
    this.#parts.host.follow(outputClockOf(this.#context), this.score.playhead, segments[0].audioTime);
  }
}
