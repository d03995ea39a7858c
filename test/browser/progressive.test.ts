import { Deck } from 'beatlock/deck';
import { Howler } from 'howler';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { next, sleep, watched } from '../support/browser.js';
import { pacedContext } from '../support/paced-context.js';
import { compareWithSong } from '../support/same-samples.js';
import { wavOf } from '../support/signals.js';
import { record } from '../support/tap.js';

const RATE = 44_100;
const SETTINGS = { progressive: true, tempo: 120, interval: 100 };
const links = new Map();
let context = null;
let pass = null;

beforeEach(async () => {
  ({ context, pass } = await pacedContext());
  const spy = vi.spyOn(window, 'fetch').mockImplementation(async (url, init) => links.get(url).answer(init));
  return () => spy.mockRestore();
});

/** A WAV at a URL, of which the first `sent` ms come at once and the rest when the test says. */
async function link(ms, sent, { sized = true, pitch = 300, edit = (bytes) => bytes } = {}) {
  const sweep = (i) => 0.5 * Math.sin((2 * Math.PI * (pitch + i / 2000) * i) / RATE);
  const wav = wavOf(
    Float32Array.from({ length: (ms * RATE) / 1000 }, (_, i) => sweep(i)),
    RATE,
  );
  const song = await context.decodeAudioData(wav.slice(0));
  const bytes = edit(new Uint8Array(wav));
  let [body, at] = [null, 0];
  const stream = new ReadableStream({ start: (controller) => (body = controller) });
  const self = {
    url: `/song-${links.size}.wav`,
    song,
    send(upTo = ms) {
      const end = bytes.length - (2 * (ms - upTo) * RATE) / 1000;
      body.enqueue(bytes.slice(at, end));
      at = end;
      if (upTo === ms) body.close();
    },
    cut: () => body.error(new TypeError('network error')),
    answer(init) {
      self.init = init;
      init.signal.addEventListener('abort', () => body.error(init.signal.reason));
      return new Response(stream, { headers: sized ? { 'Content-Length': bytes.length } : {} });
    },
  };
  self.send(sent);
  links.set(self.url, self);
  return self;
}

/** As a recorder writes a WAV: with no size for its data. */
const withoutSize = (bytes) => bytes.fill(0xff, 40, 44);
const steps = (from, to) => Array.from({ length: (to - from) / 100 }, (_, i) => from + 100 * i);
const whole = (sync) => expect.poll(() => sync.buffer).not.toBeNull();

async function recorded() {
  const recording = await record(Howler.masterGain);
  onTestFinished(recording.stop);
  return recording;
}

async function compared(recording, ticks, song) {
  await recording.reach(ticks.at(-1).audioTime);
  return compareWithSong(recording, ticks, song);
}

test('it is ready with an opening, and hands over twice with no sample or tick changed', async () => {
  const [file, recording] = [await link(5000, 2000), await recorded()];
  const { sync, ticks, events, positions, hear } = watched(file.url, SETTINGS, true);
  const progress = [];
  sync.on('progress', (fraction) => progress.push(Math.round(100 * fraction)));
  await sync.ready;
  expect([sync.duration, sync.buffer]).toEqual([5000, null]);
  file.send(4000);
  await hear(25);
  expect(progress).toEqual([40, 80]);
  file.send();
  await next(sync, 'end');
  expect([events, progress]).toEqual([
    ['ready', 'play', 'end'],
    [40, 80, 100],
  ]);
  expect([sync.buffer.length, positions()]).toEqual([file.song.length, steps(0, 5000)]);
  const { worst, broken } = await compared(recording, ticks, file.song);
  expect([worst < 1e-6, broken]).toEqual([true, 0]);
});

test('where the audio runs out, sound and beats wait together, and then go on', async () => {
  const [file, recording] = [await link(3000, 1700), await recorded()];
  const { sync, ticks, events, positions } = watched(file.url, SETTINGS, true);
  await next(sync, 'waiting');
  await pass(0.4);
  const since = ticks.at(-1).audioTime + 0.1;
  expect([sync.state, sync.buffering, sync.now().position, positions()]).toEqual([
    'playing',
    true,
    1600,
    steps(0, 1600),
  ]);
  expect(new Set(recording.between(since, since + 0.2))).toEqual(new Set([0]));
  file.send();
  await expect.poll(() => sync.buffering).toBe(false);
  await next(sync, 'end');
  expect([events, positions()]).toEqual([['ready', 'play', 'waiting', 'end'], steps(0, 3000)]);
  const { worst, broken } = await compared(recording, ticks, file.song);
  expect([worst < 1e-6, broken]).toEqual([true, 1]);
});

test('a seek past what has come waits there, through a pause, and a seek back plays at once', async () => {
  const file = await link(20_000, 2000);
  const { sync, events, positions, hear } = watched(file.url, SETTINGS, true);
  await hear(1);
  sync.seek(9000);
  await next(sync, 'waiting');
  sync.seek(500);
  await expect.poll(() => sync.buffering).toBe(false);
  sync.seek(9000);
  await next(sync, 'waiting');
  sync.pause();
  expect([sync.state, sync.buffering]).toEqual(['paused', false]);
  sync.play();
  await pass(0.2);
  expect([sync.buffering, sync.now().position]).toEqual([true, 9000]);
  file.send(12_000);
  await hear(2);
  expect([positions().filter((ms) => ms > 2000)[0], sync.buffer]).toEqual([9000, null]);
  expect(events.join(' ')).toBe('ready play seek waiting seek seek waiting pause waiting play');
});

const ARRANGEMENTS = {
  'a rate': (sync) => Object.assign(sync, { rate: 1.5 }),
  'a start between two frames of the song': (sync) => sync.seek(105),
  'a count-in': (sync) => sync.seek(-700),
  'a loop': (sync) => sync.loop(100, 300, { times: 4 }),
  'a loop that ends beyond the opening': (sync) => sync.loop(2000, 2600, { times: 2 }),
  'an end': (sync) => sync.stopAt(2500),
  'a repeat': (sync) => sync.sound.loop(true),
};

async function arranged(source, arrange) {
  const player = watched(source, SETTINGS);
  await player.sync.ready;
  arrange(player.sync);
  const recording = await record(player.sync.output);
  onTestFinished(recording.stop);
  return { ...player, recording };
}

test('with any rate, start, loop or end, it sounds just as the whole song does', async () => {
  // They all play at once, each recorded at its own output.
  const pairs = [];
  for (const [name, arrange] of Object.entries(ARRANGEMENTS)) {
    const file = await link(3000, 2000);
    pairs.push({ name, file, early: await arranged(file.url, arrange), late: await arranged(file.song, arrange) });
  }
  const start = (Math.ceil((context.currentTime * RATE) / 128) * 128) / RATE + 0.5;
  for (const { early, late } of pairs) for (const { sync } of [early, late]) sync.playAt(start);
  await Promise.all(pairs.map(({ early, file }) => early.hear(1).then(() => file.send())));

  for (const { name, early, late } of pairs) {
    for (const { recording } of [early, late]) await recording.reach(start + 3.8);
    const [heard, wanted] = [early, late].map(({ recording }) => recording.between(start, start + 3.7));
    const worst = heard.reduce((most, sample, i) => Math.max(most, Math.abs(sample - wanted[i])), 0);
    expect.soft(worst, name).toBeLessThan(1e-6);
    const [got, due] = [early, late].map(({ ticks }) =>
      ticks
        .filter(({ audioTime }) => audioTime < start + 3.55)
        .map(({ position, audioTime }) => [position, audioTime.toFixed(6)]),
    );
    expect.soft([got, early.events.includes('waiting')], name).toEqual([due, false]);
  }
});

test('a jump whose line lies beyond a wait is still made', async () => {
  const file = await link(4000, 1800);
  const { sync, positions, hear } = watched(file.url, SETTINGS, true);
  await hear(2);
  sync.seek(3500, { at: 'bar' });
  await next(sync, 'waiting');
  await pass(0.6);
  file.send();
  await next(sync, 'end');
  expect(positions()).toEqual([...steps(0, 2000), ...steps(3500, 4000)]);
});

test('with no size known, neither a repeat nor a loop takes the end of the download for that of the song', async () => {
  const file = await link(3000, 1700, { sized: false, edit: withoutSize });
  const { sync, positions, events } = watched(file.url, { ...SETTINGS, howl: { loop: true } }, true);
  await sync.ready;
  expect(sync.duration).toBe(1700);
  sync.loop(2500, 9000, { times: 2 });
  await next(sync, 'waiting');
  file.send();
  await expect.poll(() => positions().length).toBeGreaterThan(36);
  expect(positions().slice(0, 37)).toEqual([...steps(0, 3000), ...steps(2500, 3000), 0, 100]);
  expect([sync.duration, events]).toEqual([3000, ['ready', 'play', 'waiting', 'loop', 'loop']]);
});

test('a loop and a seek that turn out to lie beyond the song give an error and its end', async () => {
  const file = await link(3000, 1700, { sized: false, edit: withoutSize });
  const { sync, errors } = watched(file.url, SETTINGS, true);
  await sync.ready;
  sync.loop(5000, 6000);
  sync.seek(4000);
  await next(sync, 'waiting');
  file.send();
  await next(sync, 'end');
  expect(errors.map(({ message }) => message)).toEqual([expect.stringMatching(/loop's start must be within the song/)]);
});

test('a queue waits for the real end, and goes on with no gap into a song that is still arriving', async () => {
  const [first, second] = [await link(2500, 1700), await link(4000, 2000, { pitch: 500 })];
  const recording = await recorded();
  const { sync, ticks, positions, hear } = watched(first.url, SETTINGS, true);
  await Promise.all([sync.queue(second.url), next(sync, 'waiting')]);
  await pass(0.3);
  expect(sync.src).toBe(first.url);
  first.send();
  await next(sync, 'song');
  expect(sync.buffer).toBeNull();
  second.send();
  await hear(25);
  expect(positions().slice(0, 50)).toEqual([...steps(0, 2500), ...steps(0, 2500)]);
  const join = ticks[25].audioTime;
  await recording.reach(join + 2.2);
  const wanted = [...first.song.getChannelData(0).slice(-RATE / 2), ...second.song.getChannelData(0)];
  const errors = recording.between(join - 0.5, join + 2.2).map((sample, i) => Math.abs(sample - wanted[i]));
  expect(errors.flatMap((error, i) => (error < 1e-6 ? [] : i)).join()).toBe('');
});

test('a crossfade waits for the real end too', async () => {
  const [first, second] = [await link(3000, 1700), await link(4000, 2000)];
  const { sync, positions } = watched(first.url, SETTINGS, true);
  await Promise.all([sync.queue(second.url, undefined, { crossfade: 'beat' }), next(sync, 'waiting')]);
  first.send();
  await next(sync, 'song');
  expect(positions().slice(0, 26)).toEqual([...steps(0, 2500), 0]);
});

test('a lost connection fails the song, and the next in the queue plays', async () => {
  const [first, second] = [await link(9000, 2000), await link(9000, 2000)];
  const { sync, errors, hear } = watched(first.url, SETTINGS, true);
  await Promise.all([sync.queue(second.url), hear(1)]);
  first.cut();
  await next(sync, 'song');
  await hear(2);
  second.cut();
  await next(sync, 'error');
  expect(errors.map(({ message }) => /the connection was lost/.test(message))).toEqual([true, true]);
  expect(sync.state).toBe('failed');
});

test('a fallback takes over from a source that fails, before the start or after it', async () => {
  const files = [await link(3000, 100), await link(3000, 1700), await link(3000, 3000)];
  files[0].cut();
  const urls = files.map(({ url }) => url);
  const { sync, errors, positions } = watched(urls, { ...SETTINGS, howl: { xhr: { headers: { a: 'b' } } } }, true);
  await next(sync, 'waiting');
  files[1].cut();
  await next(sync, 'end');
  expect([errors, positions(), files[1].init.headers]).toEqual([[], steps(0, 3000), { a: 'b' }]);
});

test('dispose ends the download, and nothing is heard or raised after it', async () => {
  const [before, after, recording] = [await link(9000, 100), await link(9000, 2000), await recorded()];
  const [loading, playing] = [before, after].map(({ url }) => watched(url, SETTINGS, true));
  await playing.hear(2);
  for (const { sync } of [loading, playing]) sync.dispose();
  await expect(loading.sync.ready).rejects.toMatchObject({ name: 'AbortError' });
  const since = context.currentTime + 0.1;
  await recording.reach(since + 0.2);
  expect(new Set(recording.between(since, since + 0.2))).toEqual(new Set([0]));
  expect([before.init.signal.aborted, after.init.signal.aborted]).toEqual([true, true]);
  expect([loading.events, playing.events]).toEqual([[], ['ready', 'play']]);
});

test.each([
  ["tempo: 'auto'", { tempo: 'auto' }, undefined],
  ['a Deck', {}, Deck],
])('%s loads whole', async (_name, settings, Kind) => {
  const file = await link(4000, 3000);
  const { sync } = watched(file.url, { ...SETTINGS, ...settings }, false, Kind);
  await sleep(500);
  expect(sync.state).toBe('loading');
  file.send();
  await whole(sync);
});

test('bytes load whole, and a file that is not audio gives the usual error', async () => {
  const { sync } = watched(wavOf(new Float32Array(20 * RATE), RATE), SETTINGS);
  await sync.ready;
  expect(sync.buffer.duration).toBe(20);
  const junk = await link(3000, 3000, { edit: (bytes) => bytes.fill(7) });
  await expect(watched(junk.url, SETTINGS).sync.ready).rejects.toThrow(/not audio that this browser can decode/);
});
