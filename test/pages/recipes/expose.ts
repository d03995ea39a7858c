import { bufferOf } from '../../support/signals.js';

export { AudioSync, BeatGrid, configure } from 'beatlock';
export { Deck } from 'beatlock/deck';
export { ManualClock } from 'beatlock/offline';

let contexts = 0;
window.AudioContext = new Proxy(AudioContext, {
  construct(Real, args) {
    contexts++;
    return new Real(...args);
  },
});
export const contextsMade = () => contexts;

export async function until(test) {
  while (!test()) await new Promise((resolve) => setTimeout(resolve, 5));
}

/** What plays inside another frame. Commands and news cross by messages, and so come late. */
function framed() {
  const inside = { from: 0, since: undefined };
  const position = () => inside.from + (inside.since === undefined ? 0 : performance.now() - inside.since);
  const send = (from, playing) =>
    new Promise((resolve) => setTimeout(resolve, 10)).then(() => {
      Object.assign(inside, {
        from: from ?? position(),
        since: (playing ?? inside.since !== undefined) ? performance.now() : undefined,
      });
    });
  return { position, send, isPlaying: () => inside.since !== undefined };
}

/** Each gives the arguments of its recipe. */
export const players = {
  /** By the IFrame Player API's reference: times in seconds, getters that answer at once from the frame's last message. */
  YouTube() {
    const { position, send, isPlaying } = framed();
    const PlayerState = { UNSTARTED: -1, ENDED: 0, PLAYING: 1, PAUSED: 2, BUFFERING: 3, CUED: 5 };
    const news = { seconds: 0, state: PlayerState.CUED };
    const tell = () => Object.assign(news, { seconds: position() / 1000, state: isPlaying() ? 1 : 2 });
    window.YT = { PlayerState };
    setInterval(() => isPlaying() && tell(), 250);
    const player = {
      getCurrentTime: () => news.seconds,
      getPlayerState: () => news.state,
      getPlaybackRate: () => 1,
      getDuration: () => (news.state === PlayerState.CUED ? 0 : 200),
      playVideo: () => void send(undefined, true).then(tell),
      pauseVideo: () => void send(undefined, false).then(tell),
      seekTo: (seconds) => void send(seconds * 1000).then(tell),
    };
    return [player];
  },
  /** By the Web Playback SDK's reference: whole ms, and a promise from every method. */
  Spotify() {
    const { position, send, isPlaying } = framed();
    const player = {
      getCurrentState: () =>
        send().then(() => ({ paused: !isPlaying(), loading: false, position: Math.floor(position()) })),
      resume: () => send(undefined, true),
      pause: () => send(undefined, false),
      seek: (ms) => send(ms),
    };
    return [player];
  },
  /** The real one, with a sound that is a constant 0.8. */
  async Phaser() {
    const Phaser = await import('phaser');
    const game = new Phaser.Game({ type: Phaser.HEADLESS, banner: false, scene: {} });
    await until(() => game.isRunning);
    const { context } = game.sound;
    await context.resume();
    game.sound.pauseOnBlur = false;
    game.cache.audio.add('music', bufferOf(new Float32Array(30 * context.sampleRate).fill(0.8), context.sampleRate));
    return [game.sound, game.sound.add('music')];
  },
};
