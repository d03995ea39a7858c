import { HIGHEST_PITCH, type Quality, type Shift } from './stretcher.js';

/** A segment of the playhead as the audio thread gets it. Times and positions are in frames, and may be fractional. */
export interface FrameSegment {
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

/** A segment as part of a take, with what is worked out for it in advance. */
export interface Leg extends FrameSegment {
  /** How far along its take it starts. */
  readonly distance: number;
  /** The ratios by which its frequencies and its formants are changed. */
  readonly pitch: number;
  readonly formants: number;
}

/** A time in seconds that is turned into frames may be out by this much. */
const ROUNDING = 1e-6;

/** The first whole frame of a segment. */
export function firstFrameOf({ frame }: FrameSegment): number {
  return Math.ceil(frame - ROUNDING);
}

const pitchOn = ({ quality, shift, rate }: FrameSegment): number => (quality ? shift.pitch : Math.abs(rate));

/** A stretcher reads every frame of the tape, unless the pitch is beyond its range. Then it reads one in so many. */
export function strideFor(segment: FrameSegment): number {
  return 2 ** Math.max(0, Math.ceil(Math.log2(pitchOn(segment) / HIGHEST_PITCH)));
}

/** The position of a segment at a frame, with its loop applied. */
export function positionOn({ frame, position, rate, loopFrom, loopTo }: FrameSegment, at: number): number {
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

  constructor(segment: FrameSegment) {
    this.direction = Math.sign(segment.rate);
    this.isStretched = segment.quality !== null;
    this.stride = strideFor(segment);
    this.start = firstFrameOf(segment);
    // Whole distances then fall on whole samples, which at normal speed are passed on untouched.
    const position = Math.round(segment.position + (this.start - segment.frame) * segment.rate);
    this.legs = [legOf({ ...segment, frame: this.start, position }, 0)];
  }

  /** Makes a stretched take fade in at the speed and pitch of the plain one before it, so that the two stay in phase. */
  fadeInAt(rate: number): void {
    const leadIn = { ...this.legs[0], rate, quality: null };
    if (Math.sign(rate) === this.direction && strideFor(leadIn) === this.stride) this.legs.unshift(legOf(leadIn, 0));
  }

  /** Goes on with `segment`, from exactly where the take has got to. */
  extend(segment: FrameSegment): void {
    const last = this.legs[this.legs.length - 1];
    const reached = positionOn(last, segment.frame);
    const position = reached + Math.round(segment.position - reached);
    this.legs.push(legOf({ ...segment, position }, last.distance + (segment.frame - last.frame) * Math.abs(last.rate)));
  }
}

/** A frame that is never reached. */
export const NEVER = Number.MAX_SAFE_INTEGER;

/** Every leg is built here, so that all have one shape and the code that reads them stays optimised. */
function legOf(segment: FrameSegment, distance: number): Leg {
  const { frame, position, rate, loopFrom, loopTo, gains, quality, shift } = segment;
  const pitch = pitchOn(segment);
  const formants = quality && shift.formantCorrection ? pitch ** (1 - shift.formantCorrection) : pitch;
  return { frame, position, rate, loopFrom, loopTo, gains, quality, shift, distance, pitch, formants };
}
