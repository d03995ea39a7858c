import { invalid } from '../../check/invalid.js';
import { checkKeys } from '../../check/keys.js';
import { checkNumber, checkOptional } from '../../check/values.js';
import { type Alarm, createAlarm } from '../../clock/alarm.js';
import type { TimeView } from '../../clock/time-view.js';
import { Emitter } from '../../events/emitter.js';
import type { AudioSync } from '../../sync/audio-sync.js';
import { checkSync } from '../../sync/check-sync.js';
import type { BeatGrid } from '../../time/beat-grid.js';
import { nearestLine, parseLines } from '../lines.js';
import { Approach } from './approach.js';
import { type Chart, chartOfLines, chartOfNotes, checkLane, type Targets } from './chart.js';
import { Referee, type Rules } from './referee.js';
import { Tally } from './tally.js';
import type { Input, JudgeEvents, Judgement, JudgeOptions, Lane, Note, Score } from './types.js';
import { parseWindows } from './windows.js';

const WINDOWS = { perfect: 45, great: 90, good: 135 };
/** A miss that is this late (ms) means that the page stalled, so it waits as long again for the inputs that queued up. */
const STALL = 20;
/** How far back and ahead (s) the start of a song that has just taken over is looked for. */
const LOOK_BACK = 10;
const LOOK_AHEAD = 1;
/** A time stamp that is further ahead than this (ms) is refused. It must be from `Date.now()`, and not `performance.now()`. */
const FURTHEST_AHEAD = 60_000;

/**
 * Rates a player's inputs against a chart or the grid, by when they happened and what was being heard.
 *
 * @example
 * const judge = new Judge(sync, { notes: [{ at: 1000 }, { at: 'bar 2' }] });
 * addEventListener('keydown', (event) => console.log(judge.hit(event)?.rating));
 */
export class Judge<N extends Note = Note> {
  readonly #sync: AudioSync;
  readonly #events = new Emitter<JudgeEvents<N>>(['hit', 'miss', 'stray', 'end', 'error']);
  readonly #rules: Rules;
  readonly #chart: Chart;
  readonly #grace: number;
  readonly #alarm: Alarm;
  readonly #cancels: (() => void)[];
  /** The chart's targets, with the grid and the duration that they were placed for. */
  #placed: { grid: BeatGrid | null; duration: number; targets: Targets };
  #tally: Tally;
  #approach!: Approach;
  #referee!: Referee;
  /** The view that the approach's times belong to. */
  #view: TimeView | null = null;
  /** The Howl of the song that is being judged. Each song has its own, so a change shows that a queued one has taken over. */
  #song: unknown;
  #offset = 0;
  /** After a stall: the `performance.now()` time until which misses wait. */
  #waitUntil: number | undefined;
  /** Set from the song's end until its last note has been judged. */
  #ending = false;
  #disposed = false;

  /**
   * It judges what is played from now on.
   *
   * @throws TypeError or RangeError for a bad note or option, and for `notes` together with `every`.
   */
  constructor(sync: AudioSync, options: JudgeOptions<N> = {}) {
    checkSync(sync);
    checkKeys('Judge', options, ['notes', 'every', 'windows', 'misses', 'offset', 'grace']);
    const { notes, every, windows = WINDOWS, misses = !!notes, offset = 0, grace = 150 } = options;
    if (notes && every !== undefined) throw new TypeError('Judge takes notes or every, not both; remove one');
    checkOptional('misses', misses, 'boolean');
    const ruler = parseLines('every', every ?? 'beat');
    const nearest = (position: number): number | undefined =>
      sync.grid ? nearestLine(ruler, sync.grid, position) : undefined;
    this.#sync = sync;
    this.#chart = notes === undefined ? chartOfLines(ruler) : chartOfNotes(notes);
    this.#placed = { grid: sync.grid, duration: sync.duration, targets: this.#chart(sync.grid, sync.duration) };
    this.#rules = { windows: parseWindows(windows), misses, nearest: notes ? undefined : nearest };
    this.#grace = checkNumber('grace', grace, 0, 5000) / 1000;
    this.#offset = checkNumber('offset', offset, -2000, 2000);
    this.#tally = new Tally(this.#rules.windows);
    this.#alarm = createAlarm(() => this.#ring());
    const end = (): void => {
      this.#ending = true;
      this.#settle();
    };
    this.#cancels = [
      sync.on('change', () => this.#changed()),
      sync.on('play', () => this.#settle()),
      sync.on('end', end),
      sync.on('stop', () => this.#letGo()),
      // A song that plays on shows a jump by itself, when that is heard.
      sync.on('seek', () => {
        if (sync.state !== 'playing') this.#letGo();
      }),
    ];
    this.#restart();
  }

  /** Real ms by which this player's inputs come late. It can be set at any time. */
  get offset(): number {
    return this.#offset;
  }

  set offset(offset: number) {
    this.#offset = checkNumber('offset', offset, -2000, 2000);
    this.#settle();
  }

  /** The combo, the accuracy and the counts, as they stand. */
  get score(): Score {
    return this.#tally.score;
  }

  /** Rates a press. Null if it is near no note, if the song is not playing, or if it is a key's auto-repeat. */
  hit(input: Input, lane: Lane = 0): Judgement<N> | null {
    const time = this.#timeOf(input, lane);
    if (time === undefined || (input as KeyboardEvent).repeat) return null;
    const result = this.#referee.press(time, lane);
    this.#settle();
    if (result !== 'stray') return result as Judgement<N> | null;
    this.#events.emit('stray', lane);
    return null;
  }

  /** Rates the letting go of a hold. Null if none is down in that lane. */
  release(input: Input, lane: Lane = 0): Judgement<N> | null {
    const time = this.#timeOf(input, lane);
    if (time === undefined) return null;
    const result = this.#referee.release(time, lane);
    this.#settle();
    return result as Judgement<N> | null;
  }

  /** The hold that is down in a lane, or null. A stop, or a jump out of it, lets go of it. */
  holding(lane: Lane = 0): N | null {
    if (this.#catchUp() === undefined || this.#sync.stopped) return null;
    return (this.#referee.holding(lane)?.note as N | undefined) ?? null;
  }

  /** Adds a listener, and returns the function that removes it. */
  on<Name extends keyof JudgeEvents>(event: Name, listener: (...args: JudgeEvents<N>[Name]) => void): () => void {
    return this.#events.on(event, listener);
  }

  /** Clears the score, and forgets the notes that have passed. */
  reset(): void {
    this.#tally = new Tally(this.#rules.windows);
    this.#restart();
  }

  /** Stops judging. The score can still be read. Disposing of the sync does this too. */
  dispose(): void {
    this.#disposed = true;
    for (const cancel of this.#cancels) cancel();
    this.#alarm.dispose();
    this.#events.clear();
  }

  #restart(): void {
    const view = this.#sync.timeView();
    this.#view = view;
    this.#song = this.#sync.sound;
    this.#approach = new Approach(view?.audioTimeAt() ?? -Infinity);
    this.#referee = new Referee(this.#rules, this.#approach, this.#tally);
    this.#ending = false;
    this.#settle();
  }

  #letGo(): void {
    this.#catchUp();
    this.#referee.letGo();
  }

  #changed(): void {
    if (this.#sync.state === 'disposed') this.dispose();
    else if (this.#sync.timeView()) this.#settle();
    else this.#restart();
  }

  /** Takes in all that has been heard, and returns the time that the player has got to. Undefined with no song. */
  #catchUp(): number | undefined {
    const view = this.#disposed ? null : this.#sync.timeView();
    if (!view) return;
    const { grid, duration } = this.#sync;
    this.#approach.shift(view.adjustment - (this.#view ?? view).adjustment);
    this.#view = view;
    if (this.#sync.sound !== this.#song) this.#finishSong(view);
    if (grid !== this.#placed.grid || duration !== this.#placed.duration) {
      this.#placed = { grid, duration, targets: () => [] };
      // A chart that does not fit the new grid is reported, and has no targets.
      this.#events.guard(() => {
        this.#placed.targets = this.#chart(grid, duration);
      });
    }
    const heard = view.audioTimeAt();
    this.#approach.playhead = view.playhead;
    this.#approach.targets = this.#placed.targets;
    this.#approach.advance(heard);
    return heard - this.#offset / 1000;
  }

  /** A queued song has taken over. What the last one played until then is still to be judged. */
  #finishSong(view: TimeView): void {
    const heard = view.audioTimeAt();
    const [first] = view.playhead.runs(heard - LOOK_BACK, heard + LOOK_AHEAD);
    this.#approach.advance(Math.min(heard, first?.span.audioTime ?? heard));
    this.#song = this.#sync.sound;
  }

  #timeOf(input: Input, lane: Lane): number | undefined {
    const timeStamp = typeof input === 'number' ? input : input?.timeStamp;
    if (!(Number.isFinite(timeStamp) && timeStamp < performance.now() + FURTHEST_AHEAD)) {
      throw invalid('The input', 'an event, or a time from performance.now()', input);
    }
    checkLane('lane', lane);
    return this.#catchUp() === undefined
      ? undefined
      : (this.#view as TimeView).audioTimeAt(timeStamp) - this.#offset / 1000;
  }

  #ring(): void {
    const time = this.#catchUp();
    if (time === undefined) return;
    // A miss is put off for a stall only once, or a page that is always busy would never see a miss.
    const stalled = this.#waitUntil === undefined && this.#toDeadline(time) < -STALL;
    this.#waitUntil = stalled ? performance.now() + STALL : undefined;
    if (!stalled) this.#referee.expire(time - this.#grace);
    this.#settle();
  }

  /** The ms from `time` until the next miss may be raised. Negative if that is overdue. */
  #toDeadline(time: number): number {
    const since = time - this.#grace;
    return (this.#referee.nextDeadline(since) - since) * 1000;
  }

  /** Sets the alarm for the next miss, and announces what has been judged. */
  #settle(): void {
    const time = this.#catchUp();
    const running = time !== undefined && this.#view?.running;
    const wait = running ? this.#toDeadline(time) : Infinity;
    if (wait > 0) this.#waitUntil = undefined;
    this.#alarm.set(Math.max(1, wait, (this.#waitUntil ?? 0) - performance.now()));
    const { made } = this.#referee;
    // One at a time, since a listener may call back in.
    for (let next = made.shift(); next; next = made.shift()) {
      this.#events.emit(next.rating === 'miss' ? 'miss' : 'hit', next as Judgement<N>);
    }
    if (!this.#ending || this.#approach.open.length) return;
    this.#ending = false;
    this.#events.emit('end', this.score);
  }
}
