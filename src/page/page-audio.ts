// The one owner of what the whole page shares: the contexts, when they run, and the audio session. Every other module
// only says here what it needs, with a signal that aborts when it no longer does.
import { configuration } from '../configure/configure.js';
import { whenAborted } from '../loading/signals.js';
import { setAudioSession } from './audio-session.js';
import { allowAutoSuspend, cancelAutoSuspend, howlerOutput, isHowlerContext } from './howler-internals.js';

/** How often (ms) a running context's clock is checked for movement. */
const MOVEMENT_CHECK = 1000;

/** How many users there are of each kind. `holding` counts those who keep the playback context from being suspended. */
const users = { holding: 0, playing: 0, recording: 0 };

/** Counts one more user of a kind until `signal` aborts, and calls `update` after each change of the count. */
function enrol(kind: keyof typeof users, signal: AbortSignal, update: () => void): void {
  users[kind]++;
  update();
  whenAborted(signal, () => {
    users[kind]--;
    update();
  });
}

/** The node that songs and sounds play into. Its context is the playback context. */
export function speakers(): AudioNode {
  // This starts to fetch the code for Safari's audio session, so that it has come before there is any sound.
  setAudioSession(users);
  return configuration.clock?.output ?? configuration.destination ?? howlerOutput();
}

/** The context that songs and sounds play in, which is made on first use. */
export function playbackContext(): AudioContext {
  return speakers().context as AudioContext;
}

/** Calls `retry` inside each gesture that can unlock sound, until `signal` aborts. */
export function onGestures(retry: () => void, signal: AbortSignal): void {
  for (const type of ['click', 'keydown', 'touchend'])
    document.addEventListener(type, retry, { capture: true, signal });
}

/** Resumes a context, once, unless it is the one that the page has configured. Call it inside a gesture if you can. */
export function wake(context: AudioContext): void {
  if (context !== configuration.destination?.context) wakeToPlay(context);
}

/** Resumes any context, once. Only a call of `play()` may do so. */
export function wakeToPlay(context: AudioContext): void {
  if (isHowlerContext(context)) cancelAutoSuspend();
  // A refusal leaves this pending, and a closed context is reported by whoever uses it.
  if (context.state !== 'running') context.resume().catch(() => {});
}

/** Keeps a context from being suspended for lack of use. If the page or the system suspends it, it stays so. */
export function hold(context: AudioContext, signal: AbortSignal): void {
  if (!isHowlerContext(context)) return;
  cancelAutoSuspend();
  enrol('holding', signal, () => allowAutoSuspend(!users.holding));
}

/** Resumes a context now. One of ours is also resumed whenever it has stopped and the browser may allow it again. */
export function keepRunning(context: AudioContext, signal: AbortSignal, isOurs = isHowlerContext(context)): void {
  const resume = (): void => wake(context);
  resume();
  if (!isOurs) return;
  hold(context, signal);
  onGestures(resume, signal);
  const resumeIfShown = (): void => {
    if (!document.hidden) resume();
  };
  // A page that comes back from a call, a lock screen or the browser's history may resume without a gesture.
  document.addEventListener('visibilitychange', resumeIfShown, { signal });
  restartWhenFrozen(context, signal);
}

/** iOS is reported to leave a context `running` with its clock frozen, until it is suspended and resumed. */
function restartWhenFrozen(context: AudioContext, signal: AbortSignal): void {
  let [time, stuck] = [context.currentTime, 0];
  const timer = setInterval(() => {
    stuck = context.state === 'running' && context.currentTime === time ? stuck + 1 : 0;
    time = context.currentTime;
    // It must be stuck at two checks in a row, since a device that is starting up can take a second.
    if (stuck === 2) context.suspend().then(() => wake(context), console.error);
  }, MOVEMENT_CHECK);
  whenAborted(signal, () => clearInterval(timer));
}

/** Says that Web Audio is being played, or that a microphone is open or about to be. */
export function declare(activity: 'playing' | 'recording', signal: AbortSignal): void {
  enrol(activity, signal, () => setAudioSession(users));
}
