import { BeatGrid } from 'beatlock';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';

const place = (grid, position) => `${grid.at(position).bar}.${grid.at(position).beatInBar}`;

const changing = BeatGrid.fromChanges(
  [
    { beat: 8, tempo: 60, signature: '3/4' },
    { beat: 0, tempo: 120 },
    { beat: 4, stop: 1000 },
  ],
  { firstBeat: 100 },
);
const measured = BeatGrid.fromBeats([0, 500, 1000, 1600, 2200, 2800, 3400, 4000, 4600, 5200], {
  downbeats: [500, 2800, 4600],
  signature: '4/4',
});

describe('a constant grid', () => {
  const grid = BeatGrid.constant({ tempo: 120, firstBeat: 100 });

  test('maps both ways, before the first beat too', () => {
    expect([grid.beatAt(1350), grid.beatAt(-400), grid.positionOf(3)]).toEqual([2.5, -1, 1600]);
    expect(grid.positionOf('bar 2 beat 3')).toBe(3100);
    expect(grid.at(-25)).toEqual({
      position: -25,
      beat: -0.25,
      bar: 0,
      beatInBar: 4,
      phase: 0.75,
      barPhase: 0.9375,
      tempo: 120,
    });
  });

  test('finds the nearest beat or line', () => {
    expect([grid.nearest(840), grid.nearest(860), grid.nearest(860, '1/8'), grid.nearest(1200, '4/4')]).toEqual([
      600, 1100, 850, 2100,
    ]);
  });

  test('counts eighths in 6/8 and 7/8', () => {
    const [six, seven] = ['6/8', '7/8'].map((signature) => BeatGrid.constant({ tempo: 120, signature }));
    expect([250, 1250, 1500].map((ms) => place(six, ms))).toEqual(['1.2', '1.6', '2.1']);
    expect([1500, 1750, 3500].map((ms) => place(seven, ms))).toEqual(['1.7', '2.1', '3.1']);
    expect(seven.positionOf('bar 2 beat 7')).toBe(3250);
    expect(() => six.positionOf('bar 2 beat 7')).toThrow('A beat of bar 2 must be within 6/8; got 7');
  });

  test('gives whole beats back exactly at an awkward tempo', () => {
    const awkward = BeatGrid.constant({ tempo: 133.337, firstBeat: 12.3 });
    const beats = Array.from({ length: 5000 }, (_, beat) => beat);
    expect(beats.map((beat) => awkward.beatAt(awkward.positionOf(beat)))).toEqual(beats);
  });
});

test('changes set tempos, signatures and stops', () => {
  expect([4, 5, 8, 9].map((beat) => changing.positionOf(beat))).toEqual([2100, 3600, 5100, 6100]);
  expect([2100, 2600, 3100, 3350].map((ms) => changing.beatAt(ms))).toEqual([4, 4, 4, 4.5]);
  expect([5100, 8100].map((ms) => place(changing, ms))).toEqual(['3.1', '4.1']);
  expect([changing.at(0).tempo, changing.at(5100).tempo]).toEqual([120, 60]);
});

test('measured beats have a pickup, bars as long as measured, and carry on at both ends', () => {
  expect([0, 500, 2800, 4000, 4600].map((ms) => place(measured, ms))).toEqual(['0.4', '1.1', '2.1', '2.3', '3.1']);
  expect([measured.beatAt(1300), measured.positionOf(-1), measured.positionOf(10)]).toEqual([2.5, -500, 5800]);
  expect(BeatGrid.fromBeats([0, 1, 2, 3, 4, 5, 6], { downbeats: [0, 3, 6] }).signature).toBe('3/4');
});

test('halve, double and shift make new grids, and keep the downbeat on a beat', () => {
  const grid = BeatGrid.constant({ tempo: 120, firstBeat: 100, pickup: 3 });
  expect(grid.halve()).toMatchObject({ tempo: 60, firstBeat: 600 });
  expect(grid.halve().positionOf('bar 1')).toBe(1600);
  expect([grid.double().tempo, grid.double().at(1600).beatInBar]).toEqual([240, 1]);
  expect([grid.shift(-30).firstBeat, grid.firstBeat]).toEqual([70, 100]);
  expect(measured.halve().toJSON().beats).toEqual([500, 1600, 2800, 4000, 5200]);
  expect([measured.double().positionOf(5), measured.shift(5).positionOf(3)]).toEqual([1300, 1605]);
  expect(changing.double().positionOf(18)).toBe(changing.positionOf(9));
});

describe('JSON', () => {
  test('format 1 opens', () => {
    const stored =
      '{"version":1,"firstBeat":100,"pickup":1,"changes":[{"beat":0,"tempo":120,"signature":"3/4"},{"beat":4,"tempo":60,"stop":50}]}';
    const grid = BeatGrid.fromJSON(`\ufeff${stored}\r\n`);
    expect([grid.positionOf('bar 2 beat 2'), JSON.stringify(grid)]).toEqual([3150, stored]);
    expect(BeatGrid.fromJSON({ version: 1, beats: [0, 400, 900], pickup: 0, changes: [] }).beatAt(650)).toBe(1.5);
  });

  test.each([
    [
      '{"version":1,"firstBeat":250,"pickup":0,"changes":[{"beat":0,"tempo":120},{"beat":0,"signature":"4/4"},{"beat":4,"stop":300},{"beat":5.99999,"stop":100},{"beat":8,"tempo":240},{"beat":8,"signature":"7/8"}]}',
      [1250, 2800, 4150, 5525],
    ],
    [
      '{"version":1,"firstBeat":0,"pickup":0,"changes":[{"beat":0,"tempo":120,"signature":"4/4"},{"beat":2,"tempo":200},{"beat":3,"tempo":120,"signature":"3/4"}]}',
      [1000, 2050, 3300, 4300],
    ],
    [
      '{"version":1,"beats":[0,500,1100,1600,2300],"pickup":1,"changes":[{"beat":1,"signature":"3/4"}]}',
      [1100, 2650, 4400, 6500],
    ],
  ])('what the first release imported and stored opens unchanged (%#)', (stored, positions) => {
    const grid = BeatGrid.fromJSON(stored);
    expect([JSON.stringify(grid), [2, 4.5, 7, 'bar 4'].map((beat) => grid.positionOf(beat))]).toEqual([
      stored,
      positions,
    ]);
  });

  test('any grid survives the round trip, and its two maps are inverse', () => {
    const change = fc.record({ beat: fc.nat(64), tempo: fc.integer({ min: 30, max: 300 }), stop: fc.nat(500) });
    const property = fc.property(fc.array(change), fc.integer({ min: -100, max: 1000 }), (changes, eighths) => {
      const grid = BeatGrid.fromChanges([{ beat: 0, tempo: 100 }, ...changes], { firstBeat: 33 });
      const copy = BeatGrid.fromJSON(JSON.stringify(grid));
      expect(copy.beatAt(grid.positionOf(eighths / 8))).toBeCloseTo(eighths / 8, 9);
    });
    fc.assert(property, { seed: 2 });
    expect(BeatGrid.fromJSON(JSON.stringify(measured)).at(4000)).toEqual(measured.at(4000));
  });

  test.each([
    [() => BeatGrid.fromJSON({ version: 3 }), 'format version 3; update beatlock'],
    [() => BeatGrid.fromJSON({ tempo: 120 }), 'grid.version must be 1'],
    [() => BeatGrid.fromJSON('{"version'), 'A stored grid must be the JSON'],
    [() => BeatGrid.fromBeats([0, 500, 400]), 'beats[2] must be a number of 501 or more; got 400'],
    [() => BeatGrid.fromBeats([0]), 'a list of 2 or more'],
    [() => BeatGrid.fromChanges([{ beat: 4, tempo: 90 }]), 'a tempo at beat 0'],
    [() => BeatGrid.constant({ bpm: 120 }), "did you mean 'tempo'?"],
  ])('bad data is refused with its cause (%#)', (make, message) => expect(make).toThrow(message));
});

describe('a grid that skips', () => {
  const grid = BeatGrid.fromChanges([
    { beat: 0, tempo: 120 },
    { beat: 3.5, skip: 2.5 },
  ]);

  test('puts the skipped beats at one position, which counts as the beat that it lands on', () => {
    expect([3, 3.5, 4, 5, 6, 7].map((beat) => grid.positionOf(beat))).toEqual([1500, 1750, 1750, 1750, 1750, 2250]);
    expect([1700, 1750, 2000].map((ms) => grid.beatAt(ms))).toEqual([3.4, 6, 6.5]);
    expect([place(grid, 1749), place(grid, 1750), grid.at(1750).tempo]).toEqual(['1.4', '2.3', 120]);
    expect([1600, 1700, 1900, 2100].map((ms) => grid.nearest(ms))).toEqual([1500, 1750, 1750, 2250]);
  });

  test('rests first if it also stops, there or among the skipped beats', () => {
    const resting = BeatGrid.fromChanges([
      { beat: 0, tempo: 60, stop: 100, skip: 4 },
      { beat: 2, stop: 200 },
    ]);
    expect([-1, 0, 1, 2, 3, 5].map((beat) => resting.positionOf(beat))).toEqual([-1000, 0, 100, 100, 300, 1300]);
    expect([0, 50, 100, 200, 300, 800].map((ms) => resting.beatAt(ms))).toEqual([0, 0, 2, 2, 4, 4.5]);
  });

  test('is stored as version 2, which no other is', () => {
    expect(BeatGrid.fromJSON(JSON.stringify(grid)).toJSON()).toEqual({ ...grid.toJSON(), version: 2 });
    const plain = BeatGrid.fromJSON({ ...grid.toJSON(), changes: [{ beat: 0, tempo: 120, skip: 0 }] });
    expect(JSON.stringify(plain.double())).toBe(
      '{"version":1,"firstBeat":0,"pickup":0,"changes":[{"beat":0,"tempo":240}]}',
    );
    expect(() => BeatGrid.fromChanges([{ beat: 0, tempo: 120, skip: -1 }])).toThrow('changes[0].skip must be');
  });

  test('halves, doubles and shifts', () => {
    expect([grid.halve().positionOf(4), grid.double().positionOf(14), grid.shift(5).positionOf(7)]).toEqual([
      2750, 2250, 2255,
    ]);
  });
});
