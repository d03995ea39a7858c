import { invalid } from '../check/invalid.js';
import { checkKeys } from '../check/keys.js';
import { configuration } from '../configure/configure.js';
import { parseTiming, type Timing } from '../time/notation.js';
import { type BeatSource, keepDrawn } from './keep-drawn.js';

/** Options of `animate`. Those that are not listed here mean what they do for `element.animate()`. */
export interface AnimateOptions
  extends Pick<KeyframeAnimationOptions, 'easing' | 'direction' | 'composite' | 'pseudoElement' | 'id'> {
  /**
   * How long one run through the keyframes takes. A note length lines up with bar 1, and a number is song ms from the
   * first beat. `'bar'` follows changes of signature. Default `'1/4'`.
   */
  every?: Timing | 'bar';
  /**
   * Real ms by which the picture is made later, or earlier if negative, within ±2000. It adds to the sync's own
   * `offset`. Default 0.
   */
  offset?: number;
}

/** The longest time (ms) between two looks. The audio clock drifts from the page's, and steps when the device does. */
const HORIZON = 256;
/** The step (ms) over which speed is measured. */
const STEP = 1 / 64;
/** How far (ms) the animation may stray from the song before it is aimed again. */
const TOLERANCE = 0.2;
/** Runs added to the count, since an animation shows nothing before its start. Even, so that `alternate` is unmoved. */
const HEAD_START = 10_000;

/** Starts keyframes on an element, or finds its CSS animation of that name. Undefined if it is no element, or has none. */
function animationOn(element: Element, keyframes: object | string | undefined, options: AnimateOptions) {
  if (typeof keyframes === 'string') {
    return element?.getAnimations?.().find((each) => (each as CSSAnimation).animationName === keyframes);
  }
  return keyframes && element?.animate?.(keyframes as Keyframe[], options);
}

/**
 * Runs keyframes in phase with the music, as a Web Animation that the browser plays by itself.
 *
 * - `cancel()` ends it. `pause()` holds it, and after `play()` it is back in phase within a quarter of a second.
 * - While the song is not playing, and once the sync is disposed, its `playbackRate` is 0. With no grid it shows its
 *   first keyframe.
 * - Read its phase from `effect.getComputedTiming().progress`. Its `currentTime` and `currentIteration` start far from
 *   0.
 * - In steady play a timer checks it against the audio clock about four times a second. Script runs for two or three
 *   frames around each jump or change of tempo.
 *
 * @param sync An `AudioSync`, a `Deck` or a live listener.
 * @param keyframes As for `element.animate()`, or the name of one of the element's CSS animations, to take that over.
 * @throws A `TypeError` if the element has no CSS animation of that name, or a `TypeError` or `RangeError` for a bad
 * option.
 * @example
 * const pulse = animate(sync, element, { scale: [1.3, 1] }, { every: 'beat', easing: 'ease-out' });
 * pulse.cancel();
 */
export function animate(
  sync: BeatSource,
  element: Element,
  keyframes: Keyframe[] | PropertyIndexedKeyframes | string,
  options?: AnimateOptions,
): Animation;
/** Takes over an animation, such as one of `element.getAnimations()`. */
export function animate(
  sync: BeatSource,
  animation: Animation,
  options?: Pick<AnimateOptions, 'every' | 'offset' | 'easing' | 'direction'>,
): Animation;
export function animate(
  sync: BeatSource,
  target: Element | Animation,
  keyframes?: object | string,
  options?: AnimateOptions,
): Animation {
  const isAnimation = !!(target as Animation)?.effect;
  const settings = (isAnimation ? (keyframes as AnimateOptions) : options) ?? {};
  checkKeys('animate()', settings, ['every', 'offset', 'easing', 'direction', 'composite', 'pseudoElement', 'id']);
  const { every = '1/4', offset = 0 } = settings;
  const length = parseTiming('every', every);
  const animation = isAnimation ? (target as Animation) : animationOn(target as Element, keyframes, settings);
  if (!animation) throw invalid('The target', 'an element, with keyframes or a running CSS animation', keyframes);
  const effect = animation.effect as AnimationEffect;
  // Any duration will do, since the speed is set to suit it.
  const ownDuration = effect.getTiming().duration as number;
  const duration = ownDuration > 0 ? ownDuration : 1000;
  effect.updateTiming({ ...settings, duration, delay: 0, iterations: Infinity });
  // Setting the start time also starts an animation that its style sheet holds paused.
  animation.startTime = 0;
  // Under a manual clock the page's own timeline must not move it.
  const isHeld = !!configuration.clock;
  if (isHeld) animation.pause();

  const stop = keepDrawn(sync, offset, (grid, positionIn, time) => {
    // The `currentTime` that the animation should have so many ms from now.
    const timeIn = (ms: number): number => {
      const position = positionIn(ms);
      const runs = grid?.linesAt(position, length) ?? (typeof length === 'number' ? position / length : 0);
      return (runs + HEAD_START) * duration;
    };
    const start = timeIn(0);
    const rate = (timeIn(STEP) - start) / STEP;
    // One that its user has cancelled is left alone, and so is one that they have paused, unless we hold it ourselves.
    if (isHeld && animation.playState !== 'idle') animation.currentTime = start;
    else if (animation.playState === 'running') {
      animation.playbackRate = rate;
      if (rate) animation.startTime = time - start / rate;
      else animation.currentTime = start;
    }
    // The animation now runs at a steady speed. A binary search finds how long that will match the song, which is until
    // its next pause, jump, or change of rate or tempo.
    let wait = 0;
    for (let step = HORIZON / 2; step > STEP; step /= 2) {
      if (Math.abs(timeIn(wait + step) - start - rate * (wait + step)) <= TOLERANCE * Math.abs(rate)) wait += step;
    }
    return wait + STEP;
  });
  animation.addEventListener('cancel', stop);
  return animation;
}
