import { AudioSync } from 'beatlock';
import { Deck } from 'beatlock/deck';
import { describe, expect, onTestFinished, test } from 'vitest';
import { drummer, strokesOf } from '../node/analysis/drums.js';
import { beatsAt, PATTERNS } from '../node/analysis/music.js';
import { bufferOf } from '../support/signals.js';

const RATE = 44_100;
const beats = beatsAt(120, 32_000, 0);
const strokes = strokesOf(beats, PATTERNS.house).filter(({ position }) => position >= 16_000);
const song = () => bufferOf(drummer(strokes, beats, RATE), RATE);

describe.each([AudioSync, Deck])('%o', (Kind) => {
  function open(source, settings) {
    const sync = new Kind(source, settings);
    onTestFinished(() => sync.dispose());
    return sync;
  }

  test('finds hits beside a tempo that is given, and raises them once they are heard', async () => {
    const sync = open(song(), { tempo: 60, hits: true });
    const heard = [];
    sync.on('kick', ({ position }) => heard.push([position, sync.now().position]));
    await sync.ready;
    expect([sync.grid.tempo, sync.analysis.sections]).toEqual([60, undefined]);
    sync.seek(17_800);
    sync.play();
    await expect.poll(() => heard.length).toBeGreaterThan(2);
    expect(heard.slice(0, 3).map(([position]) => Math.round(position / 20) * 20)).toEqual([18_000, 18_500, 19_000]);
    for (const [position, now] of heard) expect(now).toBeGreaterThan(position - 2);
  });

  test('announces the section that a seek lands in once that is heard, and keeps it when stored', async () => {
    const first = open(song(), { tempo: 'auto', sections: true });
    await first.ready;
    const sync = open(song(), { analysis: JSON.stringify(first.analysis) });
    const heard = [];
    sync.on('section', ({ label, peak }) => heard.push([label, peak, sync.now().position > 19_990]));
    sync.seek(1000);
    sync.play();
    await expect.poll(() => heard.length).toBe(1);
    sync.seek(20_000);
    await expect.poll(() => heard.length).toBe(2);
    expect(heard).toEqual([
      ['A', false, false],
      ['B', true, true],
    ]);
    expect(sync.now().energy).toBeGreaterThan(0.5);
  });
});
