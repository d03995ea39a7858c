import { TapTempo } from '../../time/tap-tempo.js';
import { UsageError } from '../faults.js';
import { showStatus } from './print.js';

/** Q, Escape, Ctrl-C and Ctrl-D. */
const FINISH_KEYS = ['q', '\x1b', '\x03', '\x04'];
const PIPE_HINT = 'piped input counts each empty line as a tap; to pipe a list of taps, pass --file -';

/** Times the user's key presses, or the lines of a pipe, and gives the latest run of them, in ms. */
export async function tapLive(): Promise<number[]> {
  const { stdin } = process;
  const tapper = new TapTempo();
  let run: number[] = [];
  // Raw mode passes each key on at once, unechoed. Node undoes it on exit.
  if (stdin.isTTY) stdin.setRawMode(true);
  process.stderr.write(stdin.isTTY ? 'Tap Space or Enter on each beat. R starts again; Q finishes.\n' : '');
  for await (const input of stdin.setEncoding('utf8')) {
    const time = performance.now();
    if (!stdin.isTTY && input.trim()) throw new UsageError(PIPE_HINT);
    // An arrow or function key arrives as Escape and more.
    const keys: string[] = input.startsWith('\x1b') ? [input] : [...input.toLowerCase()];
    if (keys.some((key) => FINISH_KEYS.includes(key))) break;
    if (keys.includes('r')) tapper.reset();
    else tapper.tap(time);
    // After a pause, the tapper starts a new run.
    if (tapper.count <= 1) run = [];
    if (tapper.count > 0) run.push(time);
    const tempo = tapper.tempo ? `${tapper.tempo.toFixed(2)} BPM` : 'keep tapping';
    showStatus(`${run.length} ${run.length === 1 ? 'tap' : 'taps'}: ${tempo}`);
  }
  showStatus('');
  return run;
}
