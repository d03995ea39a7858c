import { AudioSync, BeatGrid, bindCss } from 'beatlock';
import { Deck } from 'beatlock/deck';
import { describe, expect, test } from 'vitest';
import { manualClock, stored } from '../../support/manual.js';

const sectionsOf = (labels) =>
  [...labels].map((label, i) => ({ start: 4000 * i, end: 4000 * (i + 1), label, energy: 0.5, peak: label === 'B' }));
const beats = Array.from({ length: 24 }, (_, i) => 500 * i);
const analysis = {
  ...stored(12_000),
  beats,
  energy: beats.map((_, i) => i / 100),
  sections: sectionsOf('ABC'),
  hits: [
    { position: 0, drum: 'kick', strength: 1 },
    { position: 250, drum: 'hat', strength: 0.4 },
    { position: 500, drum: 'snare', strength: 0.8 },
    { position: 500, drum: 'kick', strength: 0.5 },
  ],
};

describe.each([AudioSync, Deck])('the details of a stored analysis on %o', (Kind) => {
  async function open(settings = {}, names = ['section']) {
    const clock = manualClock();
    const sync = new Kind('song.mp3', { analysis: JSON.stringify(analysis), ...settings });
    const log = [];
    for (const name of [...names, 'error']) {
      sync.on(name, (what) => log.push(what.message ?? `${what.label ?? name} ${Math.round(sync.now().position)}`));
    }
    await sync.ready;
    const after = (ms) => clock.advance(ms).then(() => log.splice(0));
    return { sync, after };
  }

  test('hits come as they are heard, through a loop, a rate and a new grid', async () => {
    const { sync, after } = await open({}, ['kick', 'snare', 'hat']);
    const snares = [];
    sync.on('snare', (hit, tick) => snares.push([hit, tick.beatInBar]));
    sync.loop(0, 1000);
    sync.play();
    expect(await after(900)).toEqual(['kick 0', 'hat 250', 'snare 500', 'kick 500']);
    expect(snares).toEqual([[analysis.hits[2], 2]]);
    sync.rate = 2;
    sync.grid = BeatGrid.constant({ tempo: 90 });
    expect(await after(200)).toEqual(['kick 0', 'hat 250']);
    sync.dispose();
  });

  test('each section is announced once, and again on the next run', async () => {
    const { sync, after } = await open();
    for (let run = 0; run < 2; run++) {
      sync.play();
      expect(await after(13_000)).toEqual(['A 0', 'B 4000', 'C 8000']);
    }
    sync.dispose();
  });

  test('a start, a seek or a loop announces a section only if it lands in another', async () => {
    const { sync, after } = await open();
    sync.seek(5000);
    expect(await after(100)).toEqual([]);
    sync.play();
    expect(await after(100)).toEqual(['B 5000']);
    sync.seek(4000);
    expect(await after(100)).toEqual([]);
    sync.seek(9000);
    expect(await after(100)).toEqual(['C 9000']);
    sync.seek(1000, { at: 'bar' });
    expect([await after(800), await after(200)]).toEqual([[], ['A 1000']]);
    sync.loop(3000, 5000, { times: 3 });
    expect(await after(8000)).toEqual(['B 4000', 'A 3000', 'B 4000', 'A 3000', 'B 4000']);
    sync.pause();
    sync.seek(100);
    expect(await after(100)).toEqual([]);
    sync.play();
    expect(await after(100)).toEqual(['A 100']);
    sync.dispose();
  });

  test('a queued song brings its own', async () => {
    const { sync, after } = await open();
    await sync.queue('next.mp3', { analysis: { ...analysis, sections: sectionsOf('XYZ') } });
    sync.play();
    expect((await after(17_000)).map((line) => line[0]).join('')).toBe('ABCXY');
    expect(sync.now().section.label).toBe('Y');
    sync.dispose();
  });

  test('now() has the energy and the section, and bindCss the decaying drums', async () => {
    const { sync, after } = await open();
    const css = {};
    const stop = bindCss(sync, { style: { setProperty: (name, value) => Object.assign(css, { [name]: +value }) } });
    sync.play();
    await after(600);
    expect(sync.now()).toMatchObject({ energy: 0.01, section: analysis.sections[0] });
    expect(css).toMatchObject({
      '--energy': 0.01,
      '--kick': expect.closeTo(0.5 / Math.E, 3),
      '--snare': expect.closeTo(0.8 / Math.E, 3),
      '--hat': expect.closeTo(0.4 * Math.exp(-3.5), 3),
    });
    sync.pause();
    await after(0);
    expect([css['--kick'], css['--energy']]).toEqual([0, 0.01]);
    sync.seek(-1000);
    expect(sync.now()).toMatchObject({ energy: 0, section: undefined });
    stop();
    sync.dispose();
  });

  test('false turns stored details off', async () => {
    const { sync, after } = await open({ hits: false, sections: false }, ['kick', 'section']);
    sync.play();
    expect(await after(5000)).toEqual([]);
    expect(sync.now()).not.toHaveProperty('energy');
    sync.dispose();
  });

  test('details that are neither stored nor to be found are an error, and the song plays', async () => {
    const { sync, after } = await open({ analysis: stored(5000), hits: true });
    sync.play();
    expect(await after(100)).toEqual([expect.stringMatching(/settings\.hits .* set analysis .* --hits/)]);
    expect(sync.state).toBe('playing');
    expect(() => sync.init('song.mp3', { sections: 'yes' })).toThrow(/settings\.sections must be a boolean/);
    sync.dispose();
  });
});
