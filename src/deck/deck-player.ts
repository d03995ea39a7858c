import { outputClockOf } from '../clock/output-clock.js';
import { ContextWatch } from '../playback/context-watch.js';
import { jumpOrder, placeAfter, settingsAfter, started } from '../playback/moves.js';
import type { PlannedSegment } from '../playback/planner.js';
import {
  type Change,
  endsAt,
  FADE_OUT,
  onFrames,
  type Player,
  type PlayerHost,
  REWIND,
  soonestChange,
  targetOf,
} from '../playback/player.js';
import type { Jump } from '../time/foresee.js';
import type { BeatSync } from './beat-sync.js';
import { inFrames } from './frame-segments.js';
import { IdleGate } from './idle-gate.js';
import { DeckPlanner, type Move, type Order } from './motion/deck-planner.js';
import { type DeckSegment, type DeckState, playingRate } from './motion/state.js';
import type { ProcessorLink } from './processor-link.js';

/** How far ahead (s) a change takes effect: enough for a stretcher to prepare without a burst of work. */
const LEAD = 0.045;

/** Ends a counted loop in place of its last wrap. */
const AFTER_LAST_PASS: Order = {
  when: ({ segments }) => segments.find(({ arrival }) => arrival === 'loop')?.audioTime ?? Infinity,
  move: () => ({ loop: undefined }),
};

const isStop = ({ playing, position }: Change): boolean => playing === false && position !== undefined;

/** What a deck's player is made of. */
export interface DeckParts {
  /** With 1 channel if every stem is mono, and otherwise 2. There is none under a manual clock. */
  readonly worklet?: ProcessorLink<'beatlock-deck'> & { readonly channels: number };
  readonly output: AudioNode;
  readonly host: PlayerHost;
  /** What it is lined up with. A song that is queued or fading out has nothing. */
  beatSync(): BeatSync | undefined;
  readonly duration: number;
  /** Its position is also where a stop returns to. */
  readonly initial: DeckState;
  /** Called as the song is stopped or ends, for the moves that must not go on waiting. */
  onStop(planner: DeckPlanner): Move;
}

/** Turns commands into moves and orders, and sends each new plan to the worklet and to the scheduler. */
export class DeckPlayer implements Player {
  readonly duration: number;
  readonly planner: DeckPlanner;
  /** Whether a hand is on the record, so that play and pause leave the platter to it. */
  held = false;
  readonly #parts: DeckParts;
  readonly #context: AudioContext;
  readonly #watch: ContextWatch;
  readonly #gate: IdleGate | undefined;
  /** While several changes are being made as one: the audio time at which they all take effect. */
  #together: number | undefined;
  /** What the last jump and the last loop that had to wait were asked to do. */
  #asked: { target?: number; loop?: Change['loop'] } = {};

  constructor(parts: DeckParts) {
    this.#parts = parts;
    this.#context = parts.output.context as AudioContext;
    // The worklet goes by the clock and cannot fall behind it, so only those who draw need to hear of a jump.
    this.#watch = new ContextWatch(this.#context, parts.host, () =>
      parts.host.follow(outputClockOf(this.#context), this.planner.playhead, Infinity),
    );
    const { worklet } = parts;
    this.#gate = worklet && new IdleGate(worklet.node, worklet.channels, parts.output);
    this.duration = parts.duration;
    this.planner = new DeckPlanner(parts.initial, parts.duration);
    if (!worklet) return;
    worklet.node.onprocessorerror = () => parts.host.fail(new Error("The deck's worklet crashed; call init() again"));
  }

  /** As heard, or as of the latest change if that is not audible yet. */
  get state(): DeckState {
    return this.planner.stateAt(Math.max(this.planner.changedAt, outputClockOf(this.#context).heard()));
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
    const due = this.planner.dueTime('start');
    return due > this.#context.currentTime && due < Infinity;
  }

  /** Where the song is at an audio time, or if a jump is still waiting then, where that lands. */
  landingAfter(audioTime: number): number {
    const target = this.planner.isWaiting('jump', audioTime) ? this.#asked.target : undefined;
    return target ?? this.planner.stateAt(audioTime).position;
  }

  /** Runs `act`, whose changes all take effect at the one audio time that it is given. */
  together(act: (audioTime: number) => void, lead = LEAD): void {
    const outer = this.#together;
    this.#together ??= soonestChange(this.#context, this.#parts.host, lead, this.planner.changedAt);
    try {
      act(this.#together);
    } finally {
      this.#together = outer;
    }
  }

  /** Makes moves as soon as can be, and takes up any new orders. */
  move(...moves: Move[]): void {
    this.together((audioTime) => {
      const steering = this.#parts.beatSync()?.steering(audioTime);
      this.planner.order('follow', steering);
      const steer: Move = (state, time) => (state.position < this.duration ? steering?.move(state, time) : undefined);
      this.#publish(this.planner.plan(audioTime, ...moves, steer));
    });
  }

  /** Extends the plan of a follower. */
  review(): void {
    this.together((audioTime) => {
      this.planner.order('follow', this.#parts.beatSync()?.steering(audioTime));
      const segments = this.planner.review(audioTime);
      if (segments) this.#publish(segments);
    });
  }

  change(given: Change): void {
    const change = onFrames(given, this.#context.sampleRate);
    const { playing } = change;
    this.together((audioTime) => {
      const now = this.planner.stateAt(audioTime);
      const moves: Move[] = [(state) => settingsAfter(change, state)];
      if (playing !== undefined) moves.push(this.#motor(change, now));
      if (change.position !== undefined || change.loop !== undefined)
        moves.push(this.#place(this.#withWaitingLoop(change, audioTime), now));
      if (isStop(change)) moves.push(this.#parts.onStop(this.planner));
      if (change.jump) this.planner.order('jump', this.#jump(change.jump));
      this.move(...moves);
    });
    if (playing !== undefined) this.#watch.want(playing);
  }

  finish(time: number): boolean {
    if (!endsAt(this.planner.playhead, time)) return false;
    this.change(REWIND);
    return true;
  }

  dispose(): void {
    this.#watch.want(false);
    // The song is still fading out.
    this.#gate?.closeAfter(FADE_OUT);
    if (this.#parts.worklet) this.#parts.worklet.node.onprocessorerror = null;
  }

  /** Starts or halts the motor. A start waits for its audio time, or for the leader to come round. */
  #motor({ playing, startAt }: Change, now: DeckState): Move {
    const { planner } = this;
    if (!this.held) planner.order('platter');
    planner.order('start');
    if (playing && !now.playing) {
      const beatSync = this.#parts.beatSync();
      planner.order('start', {
        when: (playhead, after) =>
          Math.max(after, startAt ?? beatSync?.timeOfStart(after, playhead.positionAt(after)) ?? after),
        move: (state, time) => {
          const playing = started(planner, state, Math.min(startAt ?? time, time), time);
          return { ...playing, ...beatSync?.steering(time)?.move(playing, time) };
        },
      });
    }
    return (state) => ({ playing: playing && state.playing, platter: this.held ? state.platter : undefined });
  }

  /** A seek takes the place of a loop that is waiting to jump back. The loop stays set if the seek does not pass it. */
  #withWaitingLoop(change: Change, audioTime: number): Change {
    const { loop } = this.#asked;
    if (change.position === undefined || !loop || !this.planner.isWaiting('loop', audioTime)) return change;
    this.planner.order('loop');
    return { ...change, loop: change.position < loop.to ? loop : null };
  }

  /** Seeks, or sets or ends a loop. A jump that is asked for while the song plays waits until it keeps the phase. */
  #place(change: Change, now: DeckState): Move {
    const { planner } = this;
    if (isStop(change)) {
      for (const kind of ['jump', 'loop']) planner.order(kind);
      // A loop that the song was slipping under ends with the slip.
      const { position } = this.#parts.initial;
      return ({ loop, slipPosition }) => ({
        position,
        loop: slipPosition === undefined ? loop : undefined,
        slipPosition: undefined,
      });
    }
    const { loop } = change;
    const slipsOut = now.slip && !!loop && loop.wraps < Infinity;
    if (loop !== undefined) planner.order('slip', slipsOut ? AFTER_LAST_PASS : undefined);
    const move: Move = (state) => ({
      ...placeAfter(change, state),
      // One more wrap marks the end of the last pass, where slipping ends.
      ...(slipsOut && { loop: { ...loop, wraps: loop.wraps + 1 } }),
      slipPosition: state.slipPosition === undefined ? undefined : (change.position ?? state.slipPosition),
    });

    const target = targetOf(change, now.position);
    const isOver = now.position >= this.duration || now.position === now.end;
    const waits = target !== undefined && playingRate(now) > 0 && !isOver;
    const when: Order['when'] = (playhead, after) =>
      this.#parts.beatSync()?.timeInPhase(playhead, after, target) ?? after;
    Object.assign(this.#asked, change.position === undefined ? { loop } : { target });
    planner.order(change.position === undefined ? 'loop' : 'jump', waits ? { when, move } : undefined);
    return waits ? () => undefined : move;
  }

  /** A jump on a line that the user has named, which overrules the quantum. A slipping song is moved underneath too. */
  #jump(jump: Jump): Order {
    const order = jumpOrder(this, jump);
    this.#asked.target = jump.to;
    const move: Move = (state, time) => ({
      ...order.move(state, time),
      slipPosition: state.slipPosition === undefined ? undefined : jump.to,
    });
    return { ...order, move };
  }

  #publish(segments: PlannedSegment<DeckState>[]): void {
    this.#gate?.follow(this.planner.playhead);
    this.#parts.worklet?.send(inFrames(segments as DeckSegment[], this.#context.sampleRate, this.duration));
    this.#parts.host.follow(outputClockOf(this.#context), this.planner.playhead, segments[0].audioTime);
  }
}
