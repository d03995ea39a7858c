// Decides where each grain comes from and when it is heard. Grains follow the playhead, except near an attack. That is
// played by one grain only, at its own speed and on time, and the grains on either side keep clear of it.
import { attackAfter, CLOSEST_ATTACKS } from './attacks.as';
import { framesIn, layout } from './layout.as';
import { positionAt, timeAt, trajectory } from './trajectory.as';

/** How far (s) other grains stay from an attack, where there is room: further from one behind, which is still loud. */
const CLEARANCE_BEHIND = 0.02;
const CLEARANCE_AHEAD = 0.0025;
/** Where attacks are crowded, the clearance ahead shrinks to this share of a hop. */
const CLEARANCE_AHEAD_SHARE = 0.125;
/** The stretch between two attacks is at least this many hops, which leaves room for a grain that touches neither. */
const HOPS_BETWEEN_ATTACKS = 3;
/** Once nothing is being stretched, phases take this long (s) to return to the source's. That is a detuning of 1 Hz. */
export const SETTLING = 0.5;

/** The latest grain. Times and positions are whole numbers. */
@unmanaged
class Grain {
  /** The time and the position of its centre. */
  time: f64 = 0;
  position: f64 = 0;
  /** By how many frames each has moved since the grain before. */
  hop: i32 = 0;
  advance: i32 = 0;
  /** The grain before gives way to it over `fade` frames, which end `lead` frames ahead of its centre. */
  fade: i32 = 0;
  lead: i32 = 0;
  playsAttack: bool = false;
  /** The positions of the nearest attacks that must not be heard in it. They are infinite if there are none. */
  attackBehind: f64 = 0;
  attackAhead: f64 = 0;
  /** For how many seconds its hop is heard, and for how many nothing has been stretched. */
  duration: f64 = 0;
  unstretchedFor: f64 = 0;
}

export const grain = new Grain();

/** The position of the last attack that has had its turn. */
let passed: f64 = 0;
/** Whether `grain` is the first since the start. */
let isFirst = false;

/** The longest hop. It shrinks with the pitch, so that a change never waits longer to be heard. */
export function usualHop(): f64 {
  return ceil(framesIn(trajectory.hop) * min(1, trajectory.pitch));
}

/** An attack may be found again a little later after the source is fed anew, and must not then be played twice. */
function attackFollowing(attack: f64): f64 {
  return attackAfter(attack + framesIn(CLOSEST_ATTACKS / 2));
}

function moveTo(time: f64, position: f64): void {
  grain.hop = i32(time - grain.time);
  grain.advance = i32(position - grain.position);
  grain.time = time;
  grain.position = position;
  grain.fade = grain.hop;
  grain.lead = 0;
  grain.playsAttack = false;
  grain.attackBehind = -Infinity;
  grain.attackAhead = Infinity;
}

/** Whether the speed differs from the pitch, now or before the next grain is over. */
function isStretching(): bool {
  return (
    trajectory.rate !== trajectory.pitch ||
    (trajectory.nextRate !== trajectory.nextPitch && trajectory.untilChange < 2 * layout.reach)
  );
}

/** Plans a grain that is never heard. It ends ahead of the first attack, so the first grain can be predicted from it. */
export function planPrimer(): void {
  // A start that is this close to an attack, as from a cue point, is a start on it.
  const start = nearest(positionAt(0)) + layout.splice / 2;
  passed = -Infinity;
  while (attackFollowing(passed) <= start) passed = attackFollowing(passed);
  grain.time = 0;
  grain.position = min(nearest(positionAt(0)), attackFollowing(passed) - layout.window / 2);
  moveTo(grain.time, grain.position);
}

/** The first grain is the source as it is at time 0, so that it is in phase with whatever played up to there. */
export function planFirstGrain(): void {
  moveTo(0, nearest(positionAt(0)));
  grain.attackAhead = attackFollowing(passed);
  grain.unstretchedFor = isStretching() ? 0 : SETTLING;
  isFirst = true;
}

/** Plans the one grain that plays the attack at the position `attack`, so that it is heard at the time `due`. */
function planAttack(attack: f64, due: f64): void {
  const next = attackFollowing(attack);
  const room = min((next - attack) / HOPS_BETWEEN_ATTACKS, (timeAt(next) - due) / 2);
  const lead = max(1, ceil(min(usualHop(), room)));
  moveTo(due + lead, attack + lead);
  grain.lead = i32(lead);
  grain.fade = min(layout.splice, grain.hop - grain.lead);
  grain.playsAttack = true;
  grain.attackAhead = next;
  passed = attack;
}

/** Plans a grain that is as near the playhead as it can be without touching the attack that has passed or the one `ahead`. */
function planBetweenAttacks(ahead: f64, due: f64, longestHop: f64): void {
  const wait = due - grain.time;
  // Two even hops lead up to an attack, and the grain that is fading out must not run into it.
  const hop = max(1, min(min(longestHop, ceil(wait / 2)), ahead - grain.position));
  const time = grain.time + hop;
  const earliest = passed + hop + min(f64(framesIn(CLEARANCE_BEHIND)), longestHop);
  const latest =
    ahead -
    min(longestHop, due - time) -
    min(f64(framesIn(CLEARANCE_AHEAD)), floor(longestHop * CLEARANCE_AHEAD_SHARE));
  // A start on an attack plays that attack at its own speed like any other.
  const startsOnAttack = isFirst && grain.position - passed < longestHop;
  const wanted = startsOnAttack ? grain.position + hop : max(earliest, nearest(positionAt(time)));
  moveTo(time, min(latest, wanted));
  if (!startsOnAttack) grain.attackBehind = passed;
  grain.attackAhead = ahead;
}

/** Moves `grain` on to the next one. */
export function planGrain(): void {
  let ahead = attackFollowing(passed);
  while (nearest(timeAt(ahead)) < grain.time) {
    passed = ahead;
    ahead = attackFollowing(passed);
  }
  const due = nearest(timeAt(ahead));
  const longestHop = min(usualHop(), ceil((ahead - passed) / HOPS_BETWEEN_ATTACKS));
  if (!isStretching() && grain.unstretchedFor >= SETTLING) {
    const time = grain.time + usualHop();
    moveTo(time, nearest(positionAt(time)));
  } else if (due - grain.time <= min(longestHop, max(f64(layout.splice), ahead - grain.position))) {
    planAttack(ahead, due);
  } else {
    planBetweenAttacks(ahead, due, longestHop);
  }
  grain.duration = grain.hop / trajectory.pitch / layout.sampleRate;
  grain.unstretchedFor = isStretching() ? 0 : grain.unstretchedFor + grain.duration;
  isFirst = false;
}
