import { spawn } from 'node:child_process';

const RATE = 44_100;
/** The level, of 32,768, from which a sample is a click, and the frames for which it then counts as the same one. */
const [THRESHOLD, HOLD] = [6000, RATE / 50];
/** Arrival times are compared over this many frames. */
const NEARBY = RATE;

/**
 * Records what the sound server of tools/with-sound.sh plays. The function that is returned stops it, and gives the time
 * of each click on the `Date.now()` scale.
 */
export function recordClicks() {
  const format = ['--format=s16le', '--channels=1', `--rate=${RATE}`, '--latency-msec=2'];
  const recorder = spawn('parec', ['--device=@DEFAULT_MONITOR@', ...format], { stdio: ['ignore', 'pipe', 'inherit'] });
  const [pieces, arrivals] = [[], []];
  let bytes = 0;
  recorder.stdout.on('data', (piece) => {
    pieces.push(piece);
    bytes += piece.length;
    arrivals.push({ frame: bytes / 2, origin: performance.timeOrigin + performance.now() - (500 * bytes) / RATE });
  });
  return () => {
    recorder.kill();
    const sound = Buffer.concat(pieces);
    const times = [];
    for (let frame = 0; frame < sound.length / 2 - 1; frame++) {
      if (Math.abs(sound.readInt16LE(2 * frame)) < THRESHOLD) continue;
      // A piece can only be delayed on its way here, so the quickest tells the truth.
      const origins = arrivals.filter((each) => Math.abs(each.frame - frame) < NEARBY).map(({ origin }) => origin);
      times.push(Math.min(...origins) + (1000 * frame) / RATE);
      frame += HOLD;
    }
    return times;
  };
}
