import { AudioSync } from 'beatlock';
import { Deck } from 'beatlock/deck';
import { Sounds } from 'beatlock/game';
import { listen } from 'beatlock/live';
import { Howler } from 'howler';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  clickBuffer,
  endOtherHowl,
  hurryAutoSuspend,
  runningContext,
  sleep,
  urlOf,
  watched,
} from '../support/browser.js';
import { clickWav } from '../support/signals.js';
import { newContext } from './live/support.js';

/**
 * WebKit's rules. `MediaDevices::getUserMedia` rejects a request for audio while the page has set a session type other
 * than 'play-and-record', and the Audio Session specification ends a microphone's tracks when such a type is set.
 */
function webKitSession() {
  const allowsCapture = () => ['auto', 'play-and-record'].includes(type);
  const tracks = [];
  let type = 'auto';
  navigator.audioSession = {
    get type() {
      return type;
    },
    set type(given) {
      type = given;
      if (!allowsCapture()) for (const track of tracks) track.stop();
    },
  };
  const spy = vi.spyOn(MediaDevices.prototype, 'getUserMedia').mockImplementation(async () => {
    if (!allowsCapture()) throw new DOMException('The category is not compatible with capture', 'InvalidStateError');
    const { stream } = new MediaStreamAudioDestinationNode(newContext());
    tracks.push(...stream.getTracks());
    return stream;
  });
  onTestFinished(() => {
    spy.mockRestore();
    Reflect.deleteProperty(navigator, 'audioSession');
  });
  return { session: navigator.audioSession, tracks };
}

describe("under WebKit's rule for the audio session", () => {
  test.each([AudioSync, Deck])('%o plays first, and then the microphone opens', async (Kind) => {
    const { session } = webKitSession();
    const { sync, hear } = watched(clickBuffer(20_000, 100), { interval: 50 }, true, Kind);
    await hear(1);
    expect(session.type).toBe('playback');
    const listener = await listen();
    expect([session.type, listener.stream.active]).toEqual(['play-and-record', true]);
    listener.dispose();
    expect(session.type).toBe('playback');
    sync.dispose();
    expect([session.type, Object.hasOwn(navigator.mediaDevices, 'getUserMedia')]).toEqual(['auto', false]);
  });

  test('the microphone opens first, and outlasts a song', async () => {
    const { session, tracks } = webKitSession();
    const listener = await listen();
    onTestFinished(() => listener.dispose());
    const { sync, hear } = watched(null, { interval: 50 }, true);
    await hear(1);
    sync.dispose();
    expect([tracks[0].readyState, session.type]).toEqual(['live', 'auto']);
  });

  test("the page's own request for a microphone is granted during a song, and outlasts a pause", async () => {
    const { tracks } = webKitSession();
    const { sync, hear } = watched(null, { interval: 50 }, true);
    await hear(1);
    await navigator.mediaDevices.getUserMedia({ audio: true });
    sync.pause();
    sync.play();
    expect(tracks[0].readyState).toBe('live');
    tracks[0].stop();
  });

  test('Sounds overrule the silent switch, and give the session back', async () => {
    const { session } = webKitSession();
    await runningContext();
    const sounds = new Sounds(null, { hit: clickBuffer(500, 100) });
    await sounds.ready;
    sounds.play('hit');
    expect(session.type).toBe('playback');
    sounds.dispose();
    expect(session.type).toBe('auto');
  });

  test('a type that the page has chosen stands', async () => {
    const { session } = webKitSession();
    session.type = 'ambient';
    const { sync, hear } = watched(null, { interval: 50 }, true);
    await hear(1);
    sync.dispose();
    expect(session.type).toBe('ambient');
  });
});

test('a followed element keeps its own mute and volume, whatever is done to all Howls', async () => {
  const video = Object.assign(document.createElement('video'), { muted: true, volume: 0.2 });
  video.src = urlOf(clickWav({ ms: 2000, every: 100 }));
  const { sync } = watched(video);
  onTestFinished(() => Howler.mute(false).volume(1));
  await sync.ready;
  Howler.mute(false).volume(0.9);
  expect([video.muted, video.volume]).toEqual([true, 0.2]);
  Object.assign(video, { muted: false, volume: 0.4 });
  Howler.mute(true);
  expect(video.muted).toBe(true);
  Howler.mute(false).volume(1);
  expect([video.muted, video.volume]).toEqual([false, 0.4]);
});

test('a context that the page has asked for runs while the sync is paused, and may rest once it is disposed', async () => {
  hurryAutoSuspend();
  const { sync, hear } = watched(null, { interval: 50 }, true);
  const { context } = sync;
  await hear(1);
  sync.pause();
  await endOtherHowl();
  await sleep(400);
  expect(context.state).toBe('running');
  sync.dispose();
  await expect.poll(() => context.state).toBe('suspended');
});

test('a stream that has been paused for long plays when a media key starts its element', async () => {
  hurryAutoSuspend();
  const played = vi.spyOn(HTMLMediaElement.prototype, 'play');
  onTestFinished(() => played.mockRestore());
  const url = urlOf(clickWav({ ms: 20_000, every: 100 }));
  const { sync, hear, positions } = watched(url, { stream: true, interval: 100 }, true);
  await hear(2);
  sync.pause();
  await expect.poll(() => Howler.ctx.state).toBe('suspended');
  played.mock.contexts[0].play();
  await hear(3);
  expect([sync.state, Howler.ctx.state]).toEqual(['playing', 'running']);
  expect(positions()).toEqual(positions().map((_, i) => i * 100));
});
