// How stretching sounds, beside Rubber Band. That is run through ffmpeg's rubberband filter, with its defaults.
import { execFileSync } from 'node:child_process';
import {
  chordOf,
  coherenceOf,
  DRUMS,
  decibels,
  deepestDip,
  drumTrack,
  impurityOf,
  loudMaster,
  mixOf,
  peakOf,
  rmsOf,
  SAMPLE_RATE,
  worstAttack,
} from '../../test/support/stretch-quality.js';
import { target } from '../browser.js';

const RATES = [0.5, 0.75, 1.25, 2];
const QUALITIES = ['high', 'cheap'];
/** In seconds. The hits are uneven, so that each falls at another place in a stretcher's hop. */
const HITS = [0.3, 0.813, 1.307, 1.83];
const LENGTH = 2.3;
const CHORD = [220, 277.18, 329.63];

const pack = (samples) => Buffer.from(samples.buffer).toString('base64');
const floatsOf = (bytes) => new Float32Array(Uint8Array.from(bytes).buffer);
const unpack = (text) => floatsOf(Buffer.from(text, 'base64'));

function rubberBand(channels, rate) {
  const count = channels.length;
  const input = Float32Array.from(
    { length: count * channels[0].length },
    (_, i) => channels[i % count][Math.floor(i / count)],
  );
  const flags = `-v error -f f32le -ar ${SAMPLE_RATE} -ac ${count} -i - -af rubberband=tempo=${rate} -f f32le -`;
  const output = floatsOf(
    execFileSync('ffmpeg', flags.split(' '), { input: Buffer.from(input.buffer), maxBuffer: Infinity }),
  );
  return channels.map((_, channel) => output.filter((_sample, i) => i % count === channel));
}

/** Each stretcher by its name. They take channels and a rate, and give channels. */
function stretchers(run) {
  const ours = (quality) => async (channels, rate) =>
    (await run('offline', channels.map(pack), { rate, quality })).map(unpack);
  return { high: ours('high'), cheap: ours('cheap'), 'Rubber Band': rubberBand };
}

/** Prints one row, with a cell for each rate, and gives the results. */
async function row(name, measure, describe) {
  const results = [];
  for (const rate of RATES) results.push(await measure(rate));
  console.log(name.padEnd(24) + results.map((result) => describe(result).padEnd(24)).join(''));
  return results;
}

const heading = (text) =>
  console.log(`\n${text}\n${'Rate'.padEnd(24)}${RATES.map((rate) => `${rate}`.padEnd(24)).join('')}`);

/** `run` calls a part of the page. */
export async function compareAttacks(run) {
  const describe = ({ ahead, rise, off }) => `${ahead.toFixed(0)} dB, ${rise.toFixed(1)}, ${off.toFixed(1)}`;
  const timesAt = (rate, delay = 0) => HITS.map((time) => delay + time / rate);
  const ours = [];
  heading('The worst of four attacks: the level ahead of it, its rise (ms), and how far it is from its time (ms)');
  for (const [drum, sound] of Object.entries(DRUMS)) {
    const track = drumTrack(sound, HITS, LENGTH);
    for (const [name, stretch] of Object.entries(stretchers(run))) {
      const measure = async (rate) => worstAttack((await stretch([track], rate))[0], timesAt(rate));
      const results = await row(`${drum}, ${name}`, measure, describe);
      if (QUALITIES.includes(name)) ours.push(...results);
    }
  }
  for (const quality of QUALITIES) {
    const measure = async (rate) => {
      const heard = unpack(await run('live', pack(drumTrack(DRUMS.kick, HITS, LENGTH)), { rate, quality }));
      // These times count from the first kick. The part `rates` measures them against the playhead.
      const delay = heard.findIndex((sample) => Math.abs(sample) > 0.1) / SAMPLE_RATE - HITS[0] / rate;
      return worstAttack(heard, timesAt(rate, delay));
    };
    ours.push(...(await row(`kick, ${quality}, live`, measure, describe)));
  }
  const [ahead, rise] = ['ahead', 'rise'].map((key) => Math.max(...ours.map((result) => result[key])));
  target(`at most -32 dB ahead of an attack: ${ahead.toFixed(0)}`, ahead <= -32);
  target(`a rise of at most 5 ms: ${rise.toFixed(1)}`, rise <= 5);
}

/** Without the start and the end, where a chord is cut off. */
const middleOf = (samples) => samples.subarray(0.15 * samples.length, 0.85 * samples.length);

/** Each gives a figure for a stretcher at a rate, and says whether a figure of ours is good enough. */
const TONE_MEASURES = {
  'What is not the chord in a chord (dB), under -45': {
    measure: async (stretch, rate) => impurityOf(middleOf((await stretch([chordOf(CHORD, LENGTH)], rate))[0]), CHORD),
    isMet: (impurity) => impurity < -45,
  },
  'The deepest dip of a chord that is mixed with kicks (dB), under 1.5': {
    async measure(stretch, rate) {
      const [out] = await stretch([mixOf(chordOf(CHORD, LENGTH), drumTrack(DRUMS.kick, HITS, LENGTH))], rate);
      return deepestDip(middleOf(out), CHORD, 0.1);
    },
    isMet: (dip) => dip < 1.5,
  },
  'The coherence of a panned mix, 1': {
    async measure(stretch, rate) {
      const mix = mixOf(chordOf(CHORD, LENGTH), drumTrack(DRUMS.snare, HITS, LENGTH));
      return coherenceOf(...(await stretch([mix, mix.map((sample) => 0.4 * sample)], rate)));
    },
    isMet: (coherence) => coherence > 0.9999,
  },
  "A loud master's peak (dB), at most 0": {
    measure: async (stretch, rate) => decibels(peakOf((await stretch([loudMaster(LENGTH)], rate))[0])),
    isMet: (peak) => peak <= 0,
  },
  "The change in a loud master's level (dB), above -3.5": {
    measure: async (stretch, rate) =>
      decibels(rmsOf((await stretch([loudMaster(LENGTH)], rate))[0]) / rmsOf(loudMaster(LENGTH))),
    isMet: (change) => change > -3.5,
  },
};

export async function compareTones(run) {
  for (const [title, { measure, isMet }] of Object.entries(TONE_MEASURES)) {
    heading(title);
    const ours = [];
    for (const [name, stretch] of Object.entries(stretchers(run))) {
      const results = await row(
        name,
        (rate) => measure(stretch, rate),
        (figure) => figure.toFixed(2),
      );
      if (QUALITIES.includes(name)) ours.push(...results);
    }
    target(title, ours.every(isMet));
  }
}
