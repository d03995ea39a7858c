import { HIGHEST_PITCH, type Quality, type Shift } from './stretcher.js';

/** A segment of the playhead as the audio thread gets it. Times and positions are in frames, and may be fractional. */
export interface Line {
  readonly frame: number;
  readonly position: number;
  /** 0 at rest, and negative in reverse. */
  readonly rate: number;
  /** In whole frames. Equal when there is no loop. */
  readonly loopFrom: number;
  readonly loopTo: number;
  /** One for each stem. */
  readonly gains: Float64Array;
  /** Null to play straight from the samples, with pitch following speed. */
  readonly quality: Quality | null;
  readonly shift: Shift;
  /** Set if it rests where the audio itself is over. Nothing is cut off there, so nothing is faded. */
  readonly isOver?: boolean;
}

/** A line as part of a take. */
export interface Leg extends Line {
  /** How far along its take it starts. */
  readonly distance: number;
  /** The ratios by which its frequencies and its formants are changed. */
  readonly pitch: number;
  readonly formants: number;
}

const pitchOn = ({ quality, shift, rate }: Line): number => (quality ? shift.pitch : Math.abs(rate));

/** A stretcher reads every frame of the tape, unless the pitch is beyond its range. Then it reads one in so many. */
export function strideFor(line: Line): number {
  return 2 ** Math.max(0, Math.ceil(Math.log2(pitchOn(line) / HIGHEST_PITCH)));
}

/** The position of a line at a frame, with its loop applied. */
export function positionOn({ frame, position, rate, loopFrom, loopTo }: Line, at: number): number {
  const straight = position + (at - frame) * rate;
  const length = loopTo - loopFrom;
  if (!length || (rate > 0 ? straight < loopTo : straight >= loopFrom)) return straight;
  return straight - length * Math.floor((straight - loopFrom) / length);
}

/**
 * An unbroken run of sound in one direction. Think of its loops as unrolled onto a tape: distance along that tape
 * only grows, so a stretcher can read behind and ahead across a wrap or a change of rate.
 */
export class Take {
  /** In order, and never empty. The first also reaches back before the start, and the last on past the end. */
  readonly legs: Leg[];
  readonly direction: number;
  /** Whether it is played through a stretcher, and if so, the distance between the frames that the stretcher reads. */
  readonly isStretched: boolean;
  readonly stride: number;
  /** The first frame at full level. It fades in just before. */
  readonly start: number;
  /** The first frame after it has faded out. */
  end = NEVER;
  fadeIn = 0;
  fadeOut = 0;

  constructor(line: Line) {
    this.direction = Math.sign(line.rate);
    this.isStretched = line.quality !== null;
    this.stride = strideFor(line);
    this.start = Math.ceil(line.frame - 1e-6);
    // Whole distances then fall on whole samples, which at normal speed are passed on untouched.
    const position = Math.round(line.position + (this.start - line.frame) * line.rate);
    this.legs = [legOf({ ...line, frame: this.start, position }, 0)];
  }

  /** Makes a stretched take fade in at the speed and pitch of the plain one before it, so that the two stay in phase. */
  fadeInAt(rate: number): void {
    const leadIn = { ...this.legs[0], rate, quality: null };
    if (Math.sign(rate) === this.direction && strideFor(leadIn) === this.stride) this.legs.unshift(legOf(leadIn, 0));
  }

  /** Goes on with `line`, from exactly where the take has got to. */
  extend(line: Line): void {
    const last = this.legs[this.legs.length - 1];
    const reached = positionOn(last, line.frame);
    const position = reached + Math.round(line.position - reached);
    this.legs.push(legOf({ ...line, position }, last.distance + (line.frame - last.frame) * Math.abs(last.rate)));
  }
}

/** A frame that is never reached. */
export const NEVER = Number.MAX_SAFE_INTEGER;

/** Every leg is built here, so that all have one shape and the code that reads them stays optimised. */
function legOf(line: Line, distance: number): Leg {
  const { frame, position, rate, loopFrom, loopTo, gains, quality, shift } = line;
  const pitch = pitchOn(line);
  const formants = quality && shift.formantCorrection ? pitch ** (1 - shift.formantCorrection) : pitch;
  return { frame, position, rate, loopFrom, loopTo, gains, quality, shift, distance, pitch, formants };
}
