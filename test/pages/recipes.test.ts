import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openSite } from '../../tools/site.js';
import { printed } from '../support/docs.js';
import { usePages } from '../support/pages.js';

/** A page with the recipes of the docs, as printed. */
async function recipesSite() {
  const folder = mkdtempSync(join(tmpdir(), 'beatlock-recipes-'));
  const files = {
    'youtube.ts': printed('players.md', 'followYouTube'),
    'spotify.ts': printed('players.md', 'followSpotify'),
    'phaser.ts': printed('players.md', 'followPhaser'),
    'gsap.ts': `${printed('animation.md', 'gsap.timeline')}\nObject.assign(window, { sync, dance, gsap });`,
    'index.html': `<!doctype html><div class="dancer"></div><script type="module">
      import * as youtube from './youtube.ts'; import * as spotify from './spotify.ts'; import * as phaser from './phaser.ts';
      import * as rest from '${join(import.meta.dirname, 'recipes/expose.ts')}';
      Object.assign(window, youtube, spotify, phaser, rest, { loadGsap: () => import('./gsap.ts') });</script>`,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  symlinkSync(join(import.meta.dirname, '../../node_modules'), join(folder, 'node_modules'));
  return openSite(folder).finally(() => rmSync(folder, { recursive: true }));
}

const rig = usePages(recipesSite);

test.each(['YouTube', 'Spotify', 'Phaser'])(
  'the recipe for %s gives each beat through a pause and a seek',
  async (name) => {
    const page = await rig.visit();
    const { beats, state, contexts } = await page.evaluate(async (which) => {
      const sync = window[`follow${which}`](...(await players[which]()));
      const heard = [];
      sync.on('beat', ({ beat }) => heard.push(beat));
      sync.play();
      await until(() => heard.length === 3);
      sync.pause();
      await new Promise((resolve) => setTimeout(resolve, 700));
      sync.play();
      await until(() => heard.length === 5);
      sync.seek(sync.grid.positionOf(19.5));
      await until(() => heard.length === 7);
      return { beats: heard, state: sync.state, contexts: contextsMade() };
    }, name);
    expect([beats, state, contexts]).toEqual([[0, 1, 2, 3, 4, 20, 21], 'playing', 1]);
  },
);

test("in Phaser's context, a song and a deck sound through its volume, and wait while it is suspended", async () => {
  const page = await rig.visit();
  await page.evaluate(async () => {
    const [manager, music] = await players.Phaser();
    configure({ context: manager.context, destination: manager.destination });
    manager.volume = 0.5;
    const meter = manager.masterVolumeNode.connect(new AnalyserNode(manager.context));
    const samples = new Float32Array(128);
    const syncs = [AudioSync, Deck].map((Kind) => new Kind(music.audioBuffer, { tempo: 600, howl: { volume: 0.5 } }));
    Object.assign(window, { manager, syncs, beats: 0 });
    window.level = () => meter.getFloatTimeDomainData(samples) ?? Math.round(samples[0] * 1000) / 1000;
    syncs[0].on('beat', () => beats++);
    syncs[0].sound.stereo(0);
    syncs[0].volume = 0.5;
    syncs[1].muted = true;
    for (const sync of syncs) sync.play();
  });
  await expect.poll(() => page.evaluate(() => level())).toBeCloseTo(0.8 * 0.125 * Math.SQRT1_2, 2);
  await page.evaluate(() => Object.assign(syncs[0], { muted: true }) && Object.assign(syncs[1], { muted: false }) && 0);
  await expect.poll(() => page.evaluate(() => level())).toBe(0.2);

  // Phaser suspends its context when the game loses the focus. It resumes it at the first key, and when the page is shown.
  await page.keyboard.press('a');
  await page.waitForFunction(() => !manager.locked);
  await page.evaluate(() => {
    manager.pauseOnBlur = true;
    manager.game.events.off('visible').off('focus').emit('blur');
  });
  await page.waitForFunction(() => manager.context.state === 'suspended');
  await page.waitForTimeout(300);
  const before = await page.evaluate(() => beats);
  await page.keyboard.press('a');
  await page.mouse.click(5, 5);
  await page.evaluate(() => {
    document.dispatchEvent(new Event('visibilitychange'));
    syncs[0].seek(2000);
    syncs[1].rate = 1.5;
    syncs[0].queue(syncs[0].buffer);
  });
  await page.waitForTimeout(1300);
  const read = () => [manager.context.state, syncs[0].state, beats, contextsMade()];
  expect(await page.evaluate(read)).toEqual(['suspended', 'interrupted', before, 1]);
  await page.evaluate(() => syncs[0].play());
  await page.waitForFunction((count) => beats > count + 2, before);
  await page.evaluate(() => syncs.map((sync) => sync.dispose()));
  expect(await page.evaluate(() => manager.context.state)).toBe('running');
});

test('the recipe for GSAP starts its timeline on the bar line, in a song with a pickup', async () => {
  const page = await rig.visit();
  const times = await page.evaluate(async () => {
    const clock = new ManualClock({ tempo: 120 });
    configure({ clock });
    await loadGsap();
    sync.grid = BeatGrid.constant({ tempo: 120, pickup: 1 });
    sync.play();
    const read = [];
    for (const ms of [500, 1000, 1000]) {
      await clock.advance(ms);
      gsap.ticker.tick();
      read.push(dance.progress());
    }
    return read;
  });
  expect(times).toEqual([0, 0.5, 0]);
});
