import { Spectrum } from 'beatlock/bands';
import { listen } from 'beatlock/live';
import { createRealtimeBpmAnalyzer, getBiquadFilter } from 'realtime-bpm-analyzer';
import { groove } from '../../../test/node/live/music.js';
import { bufferOf } from '../../../test/support/signals.js';
import { watchOutput } from '../../../test/support/tap.js';

const TEMPO = 128;
const FRAMES = 600;
const context = new AudioContext();
const { sampleRate } = context;
const buffer = bufferOf(groove({ tempo: TEMPO, seconds: 15, sampleRate }), sampleRate);
const music = new AudioBufferSourceNode(context, { buffer, loop: true });
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const quantile = (values, share) => +values.toSorted((a, b) => a - b)[Math.floor(share * values.length)].toFixed(2);
let [start, live] = [];

window.steps = {
  async play() {
    await context.resume();
    start = context.currentTime + 0.1;
    music.connect(context.destination);
    music.start(start);
  },

  async emptyWorklet() {
    const code = "registerProcessor('empty', class extends AudioWorkletProcessor { process() { return true; } })";
    await context.audioWorklet.addModule(URL.createObjectURL(new Blob([code], { type: 'text/javascript' })));
    music.connect(new AudioWorkletNode(context, 'empty')).connect(context.destination);
  },

  async listenWithPeer() {
    const { node } = await createRealtimeBpmAnalyzer(context);
    music.connect(getBiquadFilter(context)).connect(node).connect(context.destination);
  },

  async listen() {
    live = await listen(music);
  },

  async errors() {
    const output = watchOutput(context);
    const raised = [];
    live.on('beat', ({ audioTime }) => raised.push([audioTime, performance.now()]));
    while (raised.length < 40) await sleep(500);
    output.stop();
    live.dispose();
    const period = 60 / TEMPO;
    const errors = raised.map(
      ([near, at]) => at - output.heardAt(start + Math.round((near - start) / period) * period),
    );
    return { median: quantile(errors, 0.5), 'p95 of size': quantile(errors.map(Math.abs), 0.95) };
  },

  async spectrum() {
    const spectrum = new Spectrum();
    await spectrum.listen(music);
    const bands = [24, 48, 72, 96].map((from) => spectrum.band({ from, to: from + 23 }));
    const values = new Float32Array(16);
    for (let frame = 0; frame < FRAMES; frame++) {
      await sleep(16);
      spectrum.update();
      for (const [i, band] of bands.entries()) band(values, 4 * i);
    }
    spectrum.dispose();
    return FRAMES;
  },
};
