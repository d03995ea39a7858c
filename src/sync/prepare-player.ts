import type { Howl } from 'howler';
import { invalid } from '../check/invalid.js';
import { FollowedPlayer } from '../follow/followed-player.js';
import { type ExternalPlayer, isListening, type Listening } from '../loading/source.js';
import { controlLevel } from '../media/element-level.js';
import type { Level } from '../page/howler-internals.js';
import { contentsOf } from '../page/howler-levels.js';
import type { Preparation, Prepared } from '../playback/player.js';
import { howlLoaded, howlPlayer, isHowl } from '../players/howl-player.js';
import { feedGrid, type Listener } from '../players/live-grid.js';
import { checkPlayer, PlayerRemote } from '../players/player-remote.js';
import type { Loader } from './loader.js';
import type { Setup } from './settings.js';

function follow(player: ExternalPlayer, level: Level, preparation: Preparation, heardLater = false): Prepared {
  const { context, voice, host, signal, howl } = preparation;
  return {
    fader: null,
    open() {
      const obeysHowler = false;
      controlLevel(level, voice, { volume: howl.volume, muted: howl.mute }, signal, obeysHowler);
      return new FollowedPlayer(new PlayerRemote(player, host, preparation.report, heardLater), context, host);
    },
  };
}

/** A level that passes each change on to a player's `setVolume`. If the player has none, `complain` is called, once. */
function levelOf(player: ExternalPlayer, complain: () => void): Level {
  const level = { volume: 1, muted: false };
  let sent = 1;
  let hasComplained = false;
  function send(volume: number): void {
    if (player.setVolume) player.setVolume(volume);
    else if (!hasComplained) {
      hasComplained = true;
      complain();
    }
  }
  return new Proxy(level, {
    set(_level, name, value) {
      Reflect.set(level, name, value);
      const volume = level.muted ? 0 : level.volume;
      if (volume !== sent) send(volume);
      sent = volume;
      return true;
    },
  });
}

async function prepareHowl(howl: Howl, { toFind }: Setup, preparation: Preparation, loader: Loader): Promise<Prepared> {
  const { signal } = preparation;
  const loaded = await howlLoaded(howl, signal);
  signal.throwIfAborted();
  if (!loaded)
    preparation.report(new Error('The Howl has not loaded in 30 s; check its src. It is followed if it does'));
  const { files, sounds } = contentsOf(howl);
  if (toFind) await loader.adopt(await loader.fetch(files));
  const player = howlPlayer(howl, signal);
  // A Howl that plays through Web Audio reports what is being rendered, which is heard one output latency later.
  const heardLater = !!sounds[0]?.context;
  return follow(player, player.level, preparation, heardLater);
}

/** Live music cannot be held or moved. A pause only silences the cues, which go on from wherever the music then is. */
function prepareListener(listener: Listener, { detection }: Setup, preparation: Preparation): Prepared {
  const isOpen = (): boolean => listener.state === 'searching' || listener.state === 'tracking';
  if (!isOpen()) throw new Error(`This listener's state is '${listener.state}'; call listen() again`);
  let pausedAt: number | undefined;
  const player: ExternalPlayer = {
    position: () => pausedAt ?? listener.now().position,
    playing: () => isOpen() && pausedAt === undefined,
    play() {
      pausedAt = undefined;
    },
    pause() {
      pausedAt = listener.now().position;
    },
  };
  const complain = (): void =>
    preparation.report(new Error('A listener only listens, and has no volume; set that on what it hears'));
  if (detection) feedGrid(listener, preparation, ({ position }) => ({ position, rate: 1 }));
  return follow(player, levelOf(player, complain), preparation);
}

/** Gets ready to follow a player object, the page's own Howl or a live listener. */
export async function preparePlayer(
  source: ExternalPlayer | Howl | Listening,
  setup: Setup,
  preparation: Preparation,
  loader: Loader,
): Promise<Prepared> {
  if (isHowl(source)) return prepareHowl(source, setup, preparation, loader);
  if (isListening(source)) return prepareListener(source as unknown as Listener, setup, preparation);
  checkPlayer(source);
  if (setup.detection) {
    throw invalid(
      'settings.tempo',
      'a number for another player, whose sound cannot be analysed, unless there is a grid or an analysis',
      'auto',
    );
  }
  const complain = (): void =>
    preparation.report(new TypeError("This player has no setVolume(); give it one, or use the player's own controls"));
  return follow(source, levelOf(source, complain), preparation);
}
