import { Deck, PitchShifter, stretch } from 'beatlock/deck';
import { Howler } from 'howler';
import stockUrl from '../../node_modules/signalsmith-stretch/SignalsmithStretch.mjs?url';
import { bufferOf, clickSamples } from '../../test/support/signals.js';
import { record, tapClicks } from '../../test/support/tap.js';
import { compare, measure, seeded, sleep } from '../measure.js';

const { context } = new Deck();
const { sampleRate } = context;

async function clickDeck(tempo, ms, onBeat) {
  const clicks = bufferOf(clickSamples({ ms, every: 60_000 / tempo, sampleRate }), sampleRate);
  const deck = new Deck(clicks, { tempo, interval: '1/4', onBeat });
  await deck.ready;
  return deck;
}

/** Two minutes of stereo chords and noise. */
function music() {
  const random = seeded(1);
  const buffer = new AudioBuffer({ numberOfChannels: 2, length: 120 * sampleRate, sampleRate });
  for (const channel of [0, 1]) {
    const sample = (_, i) =>
      0.05 * (random() - 0.5) + 0.1 * (Math.sin(i / 19) + Math.sin(i / (15 + channel)) + Math.sin(i / 12.7));
    const second = Float32Array.from({ length: sampleRate }, sample);
    for (let start = 0; start < buffer.length; start += sampleRate) buffer.copyToChannel(second, channel, start);
  }
  return buffer;
}

/** A node that has died costs nothing, and would flatter whichever side it is on. */
async function expectSound(node) {
  const [analyser, samples] = [new AnalyserNode(context), new Float32Array(2048)];
  node.connect(analyser);
  await sleep(700);
  analyser.getFloatTimeDomainData(samples);
  node.disconnect(analyser);
  if (!samples.some((sample) => sample > 0.05)) throw new Error('What is being measured makes no sound');
}

async function decks(count, start) {
  const buffer = music();
  const made = Array.from({ length: count }, () => new Deck(buffer, { tempo: 120, interval: '1/4' }));
  await Promise.all(made.map((deck) => deck.ready));
  made.forEach(start);
  await Promise.all(made.map((deck) => deck.stopped || expectSound(deck.output)));
  return made;
}

const stretching = (options) => (deck) => Object.assign(deck, { rate: 1.25, ...options }).play();

/** Each sets four of something going, and leaves it. */
const loads = {
  async nothing() {
    // Any worklet moves rendering to another thread, and that cost is not a deck's.
    await tapClicks(new GainNode(context));
  },
  deck: () => decks(4, stretching()),
  cheap: () => decks(4, stretching({ quality: 'cheap' })),
  shifted: () => decks(4, stretching({ pitchShiftCents: 200 })),
  plain: () => decks(4, (deck) => deck.play()),
  paused: () => decks(4, () => {}),
  async 'silent shifter'() {
    for (let i = 0; i < 4; i++) {
      const shifter = new PitchShifter(context, { pitchShiftCents: 300 });
      shifter.output.connect(context.destination);
      await shifter.ready;
    }
  },
  async stock() {
    // Loaded as it is published, since it builds its worklet from its own source text.
    const { default: SignalsmithStretch } = await import(/* @vite-ignore */ stockUrl);
    const buffer = music();
    for (let i = 0; i < 4; i++) {
      const node = await SignalsmithStretch(context);
      await node.addBuffers([0, 1].map((channel) => buffer.getChannelData(channel)));
      node.connect(context.destination);
      await node.schedule({ active: true, input: 0, rate: 1.25 });
      await expectSound(node);
    }
  },
};

const pack = (samples) => new Uint8Array(samples.buffer).toBase64();
const unpack = (text) => new Float32Array(Uint8Array.fromBase64(text).buffer);

const parts = {
  async rate(rate, ms) {
    let call = () => {};
    const deck = await clickDeck(240, ms * rate + 5000, () => call());
    return measure(deck.output, async (onBeat) => {
      call = onBeat;
      deck.rate = rate;
      deck.play();
      // Half a beat more, so as not to stop on a click.
      await sleep(ms + 125 / rate);
      deck.pause();
    });
  },

  async pair(ms) {
    let call = () => {};
    const [leader, follower] = [await clickDeck(128, 1.1 * ms, () => call()), await clickDeck(97.3, 1.5 * ms)];
    const taps = await Promise.all([leader, follower].map(({ output }) => tapClicks(output)));
    const calls = await measure(leader.output, async (onBeat) => {
      call = onBeat;
      leader.rate = 1.04;
      follower.follow(leader);
      for (const deck of [leader, follower]) deck.play();
      await sleep(ms);
      for (const deck of [leader, follower]) deck.pause();
    });
    const lastMinute = taps.map(({ times }) => times.slice(0, -1).filter((time) => time > taps[0].times.at(-1) - 60.2));
    return { calls, gap: compare(...lastMinute.map((times) => times.map((time) => time * 1000))) };
  },

  /** Samples cross to and from the page as bytes in base 64, which is many times quicker than as numbers. */
  async offline(channels, options) {
    const stretched = await stretch({ channels: channels.map(unpack), sampleRate: 44_100 }, options);
    return stretched.channels.map(pack);
  },

  /** What a deck plays of `samples`, from when it is told to start. */
  async live(samples, { rate, quality }) {
    const buffer = bufferOf(unpack(samples), 44_100);
    const deck = new Deck(buffer, { tempo: 120, quality });
    await Promise.all([deck.ready, context.resume()]);
    const recording = await record(deck.output);
    const [from, to] = [context.currentTime, context.currentTime + buffer.duration / rate];
    Object.assign(deck, { rate }).play();
    await recording.reach(to);
    return pack(Float32Array.from(recording.between(from, to)));
  },

  async load(name) {
    await context.resume();
    window.kept = await loads[name]();
    // Howler would suspend a context in which none of its voices plays.
    Howler.autoSuspend = false;
  },

  /** How many ms the sound has fallen behind the page's clock: each dropout adds a device buffer. */
  lag() {
    const { contextTime, performanceTime } = context.getOutputTimestamp();
    return performanceTime - contextTime * 1000;
  },
};

window.run = (name, ...args) => parts[name](...args);
