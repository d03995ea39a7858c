import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { engines } from '../../tools/engines.js';
import { openSite } from '../../tools/site.js';
import { STEMS, writeStemsFile } from '../support/media.js';
import { readmePage, TEMPO, writeSong } from '../support/readme.js';

const sites = {};

beforeAll(async () => {
  const folder = mkdtempSync(join(tmpdir(), 'beatlock-readme-'));
  writeFileSync(join(folder, 'index.html'), readmePage());
  sites.readme = await openSite(folder);
  sites.jobs = await openSite(join(import.meta.dirname, 'page'));
  rmSync(folder, { recursive: true });
  for (const site of Object.values(sites)) writeSong(site.folder);
  writeStemsFile(sites.jobs.folder, 'song.stem.mp4', { seconds: 10 });
});

afterAll(() => Promise.all(Object.values(sites).map((site) => site.close())));

describe.each(Object.keys(engines))('in %s', (engine) => {
  let tab = null;

  /** Opens the page in a new browser, and says whether that got as far as knowing its output latency. */
  async function open() {
    await tab?.close();
    tab = await engines[engine]();
    await tab.goto(sites.jobs.url);
    await tab.click(20, 20);
    return Promise.race([tab.evaluate(() => window.learnLatency()), sleep(30_000, false, { ref: false })]);
  }

  /** Runs one of the page's jobs just after a click, and clicks again if the job asks for that. */
  async function run(name, argument = null) {
    await tab.click(20, 20);
    await tab.evaluate(
      ([job, given]) => {
        window.outcome = undefined;
        const settle = (outcome) => Object.assign(window, { outcome });
        window[job](given).then(
          (value) => settle({ value }),
          (error) => settle({ thrown: String(error) }),
        );
      },
      [name, argument],
    );
    for (; ; await sleep(100)) {
      const { outcome, wantsClick } = await tab.evaluate(() => {
        const { outcome = null, wantsClick = false } = window;
        window.wantsClick = false;
        return { outcome, wantsClick };
      });
      if (wantsClick) await tab.click(20, 20);
      if (outcome?.thrown) throw new Error(outcome.thrown);
      if (outcome) return outcome.value;
    }
  }

  beforeAll(async () => {
    // On a busy machine Firefox can still deadlock over its first reading of the latency: see src/clock/latency.ts.
    if (!(await open()) && !(await open())) throw new Error(`${engine} twice made no sound, or hung`);
  });

  afterAll(() => tab?.close());

  test.each(['known', 'auto', 'stream', 'deck'])('the %s job gives its beats', async (job) => {
    expect(await run('run', job)).toEqual({ tempo: TEMPO, beats: [0, 1, 2, 3] });
  });

  test('live input finds the tempo', async () => {
    expect(await run('run', 'live')).toBe(true);
  });

  test.each([
    ['AudioSync', 0.2],
    ['Deck', 1.5],
  ])("%s's ticks are within %d ms of the rendered clicks", async (name, limit) => {
    const distances = await run('distances', name);
    expect([distances.length, distances.filter((ms) => !(ms < limit))]).toEqual([6, []]);
  });

  test('a stems file opens with its names and colours, and each stem can be played alone', async () => {
    expect(await run('soloStems')).toEqual({
      tempo: expect.closeTo(TEMPO, 0),
      stems: STEMS.map(({ hertz, ...label }) => ({ ...label, hertz: expect.closeTo(hertz, -2) })),
    });
  });

  test('neither a seek nor a loop clicks', async () => {
    expect(await run('largestStep')).toBeLessThan(0.03);
  });

  test.each(['stream', 'element'])('cues follow an MP3 %s through seeks and a pause', async (kind) => {
    expect(await run('seeks', kind)).toEqual({
      starts: [0, 20_000, 5000],
      events: ['play', 'seek', 'seek', 'pause', 'play'],
    });
  });

  test('a stream starts after a count-in that outlasts the gesture', async () => {
    expect(await run('longCountIn')).toEqual({ first: [0, 100, 200, 300], events: ['seek', 'play'] });
  });

  test('an animation keeps the phase', async () => {
    expect(await run('animationError')).toBeLessThan(0.03);
  });

  test('a sound gives way only to one that really starts', async () => {
    expect(await run('givingWay')).toEqual(['playing', 'ended']);
  });

  test.runIf(engine === 'firefox')('followWithTone says why it cannot run', async () => {
    expect(await run('toneRefusal')).toMatch(/^Tone cannot share.*which Firefox lacks/);
  });

  // Last, since it leaves the page of jobs.
  test("the README's example, as printed, gives every beat of an MP3 from the first", async () => {
    await tab.goto(sites.readme.url);
    await tab.click(200, 300);
    await expect
      .poll(() => tab.evaluate(() => window.seen.length), { timeout: 60_000, interval: 200 })
      .toBeGreaterThan(9);
    const seen = await tab.evaluate(() => window.seen.slice(0, 10));
    expect(seen.map(({ beat }) => beat)).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    expect(seen.map(({ colour }) => colour)).toEqual(seen.map(({ beatInBar }) => (beatInBar === 1 ? 'gold' : 'teal')));
    // None is called before it has been rendered, or held back until the next is due.
    expect(seen.filter(({ lag }) => lag < 0 || lag > 60 / TEMPO)).toEqual([]);
    expect(await tab.evaluate(() => window.sync.grid.tempo)).toBeCloseTo(TEMPO, 1);
  });
});
