import { AudioSync } from 'beatlock';
import { bufferOf, clickSamples } from '../../test/support/signals.js';
import { measure, sleep } from '../measure.js';

/** A bar at a tempo whose beats fall between frames. */
const TEMPO = 131.7;
const { sampleRate } = new AudioSync().context;
const clicks = bufferOf(clickSamples({ ms: 8000, every: 60_000 / TEMPO, sampleRate }), sampleRate);
let [call, ticks] = [() => {}, 0];
const sync = new AudioSync(clicks, { tempo: TEMPO, interval: '1/4', catchUp: true, onBeat: () => call(ticks++) }, true);
sync.loop('bar 2', 'bar 3');

/** Measures half a minute of the loop, which plays on between calls. */
window.run = async () => {
  const { median, p95, bias } = await measure(sync.output, async (onBeat) => {
    call = onBeat;
    await sleep(30_000);
    call = () => {};
  });
  return { median, p95, bias, ticks };
};
