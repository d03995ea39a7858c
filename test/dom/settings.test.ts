import { AudioSync, BeatGrid } from 'beatlock';
import { expect, test } from 'vitest';
import { parseSetup } from '../../src/sync/settings.js';

test.each([
  [
    { '00:5.8': { interval: '1:4' } },
    "settings['00:5.8'].interval must be milliseconds or a note length such as '1/4'; got '1:4'",
  ],
  [{ intreval: 100 }, "settings has no 'intreval'; did you mean 'interval'?"],
  [{ bpm: 100 }, "did you mean 'tempo'?"],
  [{ 100: { onbeat() {} } }, "settings['100'] has no 'onbeat'; did you mean 'onBeat'?"],
  [{ chorus: {} }, "settings has no 'chorus'; expected one of interval,"],
  [{ '1:75': {} }, "The key of a cue must be milliseconds, a clock time such as '1:05.800' or a place"],
  [{ 100: 5 }, "settings['100'] must be an object; got 5"],
  [{ 100: { repeatEvery: 0.001 } }, "settings['100'].repeatEvery must be at least 1 ms"],
  [{ tempo: '120' }, "settings.tempo must be beats a minute or 'auto'; got '120'"],
  [{ tempo: 0 }, 'settings.tempo must be a number from 1 to 10000; got 0'],
  [{ signature: '4/5' }, "settings.signature must be a time signature such as '4/4' or '6/8'; got '4/5'"],
  [{ swing: 2 }, 'settings.swing must be a number from 0 to 1; got 2'],
  [{ onBeat: 'go' }, "settings.onBeat must be a function; got 'go'"],
  [{ firstBeat: 'bar 2' }, 'settings.firstBeat must be milliseconds or a clock time'],
  [{ minTempo: 100, maxTempo: 90 }, 'settings.maxTempo must be a number from 100'],
  [{ offset: Number.NaN }, 'settings.offset must be a number from -2000 to 2000; got NaN'],
  [{ grid: 120 }, 'settings.grid must be a BeatGrid or its JSON; got 120'],
  [{ analysis: { tempo: 120 } }, 'settings.analysis must be what analyze() or'],
  [{ analysis: '{' }, 'settings.analysis must be what analyze() or'],
  [{ analysis: { version: 9 } }, 'format version 9; update beatlock'],
  [{ howl: { sprite: {} } }, 'settings.howl cannot have sprite'],
])('the constructor throws at once for %j', (settings, message) => {
  expect(() => new AudioSync('song.mp3', settings)).toThrow(message);
});

test.each([
  [42, 'src must be a URL, File, Blob, ArrayBuffer or AudioBuffer, a list of those, or a media element; got 42'],
  [['song.mp3', undefined], 'src[1] must be a URL'],
  ['', "got ''"],
  [[], 'null for a metronome'],
])('the constructor throws at once for the source %j', (src, message) => {
  expect(() => new AudioSync(src)).toThrow(message);
});

test('a metronome needs a tempo, and a stored grid skips detection', () => {
  const video = document.createElement('video');
  const grid = JSON.stringify(BeatGrid.constant({ tempo: 97 }));
  expect(() => parseSetup(null, { tempo: 'auto' })).toThrow('a number for a metronome');
  expect(parseSetup(video, { tempo: 'auto', grid })).toMatchObject({
    detection: undefined,
    layout: { grid: { tempo: 97 } },
  });
});

test('without Web Audio the error says so', () => {
  expect(() => new AudioSync('song.mp3')).toThrow('There is no Web Audio here');
});
