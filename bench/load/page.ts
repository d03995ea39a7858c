import { AudioSync } from 'beatlock';
import { Howl, Howler } from 'howler';
import { tapClicks, watchOutput } from '../../test/support/tap.js';

/** Any sample this loud is the song, which opens with noise. */
const AUDIBLE = 0.01;

/** The ms from the call until plain Howler has loaded the song. */
async function howler(url: string): Promise<object> {
  const start = performance.now();
  await new Promise((onload, onloaderror) => new Howl({ src: [url], onload, onloaderror }));
  return { loaded: performance.now() - start };
}

/** The ms from the call until the song is heard and until it is whole, and how often it waited in between. */
async function beatlock(url: string): Promise<object> {
  const output = watchOutput(Howler.ctx);
  const sound = await tapClicks(Howler.masterGain, AUDIBLE);
  const start = performance.now();
  const sync = new AudioSync(url, { tempo: 120, progressive: true }, true);
  let waits = 0;
  sync.on('waiting', () => waits++);
  await new Promise((resolve, reject) => {
    sync.on('progress', (fraction) => fraction === 1 && resolve(null));
    sync.on('error', reject);
  });
  const loaded = performance.now() - start;
  return { heard: output.heardAt(sound.times[0]) - start, loaded, waits };
}

async function run(player: 'howler' | 'beatlock', url: string): Promise<object> {
  // Both find the context running, which the tap needs. Howler settles on one with its first Howl.
  new Howl({ src: [url], preload: false });
  await Howler.ctx.resume();
  return { howler, beatlock }[player](url);
}

Object.assign(window, { run });
