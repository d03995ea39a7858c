import { expect, test } from 'vitest';
import { Openings } from '../../../src/progressive/openings.js';
import { wavOf } from '../../support/signals.js';

/** So low that an hour is small. */
const RATE = 100;
const settle = () => new Promise((resolve) => setTimeout(resolve));

/** Feeds a WAV to `Openings`, second by second. Its decoder notes the seconds that it is given. */
function rig(seconds, { fails = false, sized = true } = {}) {
  const bytes = new Uint8Array(wavOf(new Float32Array(seconds * RATE), RATE));
  if (!sized) bytes.fill(0, 40, 44);
  const [decodes, edges] = [[], []];
  async function decodeAudioData({ byteLength }) {
    decodes.push((byteLength - 44) / 2 / RATE);
    if (fails) throw new DOMException('Unable to decode audio data', 'EncodingError');
    return { duration: decodes.at(-1) };
  }
  const openings = new Openings({ decodeAudioData }, ({ edge }) => {
    edges.push(edge);
    openings.need = () => ({ position: edge, within: Infinity, rate: 1 });
  });
  let at = 0;
  async function sendUpTo(second) {
    const end = 44 + 2 * RATE * second;
    openings.add(end, sized ? bytes.length : 0, bytes.subarray(at, end));
    at = end;
    await settle();
  }
  return { decodes, edges, sendUpTo };
}

test('while nothing is needed, all the openings together are less work than the whole', async () => {
  const { decodes, sendUpTo } = rig(240);
  for (let second = 1; second <= 240; second++) await sendUpTo(second);
  expect(decodes).toEqual([2, 8, 32, 128]);
});

test('the first decode is short, however much has come', async () => {
  const { decodes, sendUpTo } = rig(240);
  await sendUpTo(240);
  expect(decodes).toEqual([5]);
});

test('an opening that cannot be decoded is tried again only at twice the length', async () => {
  const { decodes, edges, sendUpTo } = rig(40, { fails: true });
  for (let second = 1; second < 40; second++) await sendUpTo(second);
  expect([decodes, edges]).toEqual([[2, 4, 8, 16, 32], []]);
});

test('a song of over 90 minutes does not start, or if its length was unknown, fails when that is known', async () => {
  const known = rig(5500);
  await known.sendUpTo(100);
  expect(known.decodes).toEqual([]);
  const unknown = rig(5500, { sized: false });
  await unknown.sendUpTo(100);
  await expect(unknown.sendUpTo(5450)).rejects.toThrow(/over 90 minutes.*use stream: true/);
});
