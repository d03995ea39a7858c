import { Spectrum } from 'beatlock/bands';
import { listen } from 'beatlock/live';
import { createRealtimeBpmAnalyzer, getBiquadFilter } from 'realtime-bpm-analyzer';
import { groove } from '../../../test/node/live/music.js';
import { bufferOf } from '../../../test/support/signals.js';
import { watchOutput } from '../../../test/support/tap.js';

const TEMPO = 128;
const context = new AudioContext();
const { sampleRate } = context;
const buffer = bufferOf(groove({ tempo: TEMPO, seconds: 15, sampleRate }), sampleRate);
const music = new AudioBufferSourceNode(context, { buffer, loop: true });
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const quantile = (values, share) => +values.toSorted((a, b) => a - b)[Math.floor(share * values.length)].toFixed(2);
let [start, peer, live] = [];

window.steps = {
  async play() {
    await context.resume();
    start = context.currentTime + 0.1;
    music.connect(context.destination);
    music.start(start);
  },

  async listenWithPeer() {
    peer = { filter: getBiquadFilter(context), analyzer: await createRealtimeBpmAnalyzer(context) };
    music.connect(peer.filter).connect(peer.analyzer.node).connect(context.destination);
  },

  async listen() {
    music.disconnect(peer.filter);
    peer.analyzer.stop();
    peer.analyzer.disconnect();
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
    const times = [];
    while (times.length < 600) {
      await sleep(16);
      const before = performance.now();
      spectrum.update();
      for (const [i, band] of bands.entries()) band(values, 4 * i);
      times.push(performance.now() - before);
    }
    return { median: quantile(times, 0.5) };
  },
};
