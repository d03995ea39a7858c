import { AudioSync, BeatGrid } from 'beatlock';
import { Deck } from 'beatlock/deck';
import { followWithTone } from 'beatlock/tone';
import * as Tone from 'tone';
import { expect, onTestFinished, test, vi } from 'vitest';
import { clickBuffer, next, runningContext, watched } from '../../support/browser.js';
import { pacedContext } from '../../support/paced-context.js';
import { tapClicks } from '../../support/tap.js';

/** A song with a Sequence of eighths over it, and a cue of eighths to say where they belong. */
async function playAlong(source, settings, Kind) {
  const { context, pass } = await pacedContext();
  // Left to itself, Tone would see that this context is offline, and keep a time of its own.
  Tone.setContext(new Tone.Context(context));
  onTestFinished(() => Object.assign(Tone.getContext(), { clockSource: 'offline' }));
  const { sync, ticks, hear } = watched(source, { interval: '1/8', ...settings }, false, Kind);
  onTestFinished(await followWithTone(sync));
  const notes = [];
  const sequence = new Tone.Sequence((time, step) => notes.push({ time, step }), [0, 1, 2, 3, 4, 5, 6, 7], '8n').start(
    0,
  );
  onTestFinished(() => sequence.dispose());
  await sync.ready;
  /** Each tick since `from` has one note within 0.05 ms, of the right step, and there are no other notes. */
  const expectMatch = (from = -1) => {
    const due = ticks.filter(({ audioTime }) => audioTime > from);
    const played = notes.filter(({ time }) => time > from && time < due.at(-1).audioTime + 0.001);
    expect(played.map(({ step }) => step)).toEqual(due.map(({ beat }) => ((beat - sync.grid.pickup) * 2) % 8));
    const errors = played.map(({ time }, i) => Math.round((time - due[i].audioTime) * 1e4) + 0);
    expect(errors).toEqual(due.map(() => 0));
  };
  return { sync, notes, hear, pass, expectMatch };
}

test("Tone is moved onto the song's context, and the page keeps its handler", async () => {
  const context = await runningContext();
  const states = [];
  context.onstatechange = () => states.push(context.state);
  onTestFinished(await followWithTone(watched(null).sync));
  expect(Tone.getContext().rawContext).toBe(context);
  await context.suspend();
  await expect.poll(() => states).toContain('suspended');
});

test("a Tone instrument sounds on the song's own clicks, from the first", async () => {
  const { sync } = await playAlong(clickBuffer(800, 100), { tempo: 300 });
  const output = new GainNode(sync.context);
  const player = new Tone.Player(clickBuffer(20, 100));
  player.connect(output);
  const loop = new Tone.Loop((time) => player.start(time), '8n').start(0);
  onTestFinished(() => void [loop.dispose(), player.dispose()]);
  const [song, tone] = [await tapClicks(sync.output), await tapClicks(output)];
  sync.play();
  await next(sync, 'end');
  await expect.poll(() => song.times.length).toBe(8);
  expect(tone.times.map((time, i) => Math.abs(time - song.times[i]) < 1e-4)).toEqual(Array(8).fill(true));
});

test.each(Object.entries({ AudioSync, Deck }))('no note is lost or doubled round a loop: %s', async (_name, Kind) => {
  const { sync, hear, expectMatch } = await playAlong(clickBuffer(9000, 1000), { tempo: 377.7 }, Kind);
  sync.rate = 1.1;
  sync.loop('bar 1 beat 4', 'bar 2 beat 2', { times: 3 });
  sync.play();
  await hear(20);
  expectMatch();
});

test('it rejoins after a seek, a change of rate and a pause', async () => {
  const { sync, notes, hear, pass, expectMatch } = await playAlong(null, { tempo: 400 });
  sync.play();
  const resume = async () => {
    sync.pause();
    await expect.poll(() => Tone.getTransport().state).toBe('paused');
    await pass(0.15);
    expect(Tone.getTransport().ticks / 192).toBeCloseTo(sync.now().beat, 1);
    sync.play();
  };
  const rate = (value) => () => Object.assign(sync, { rate: value });
  for (const move of [() => sync.seek('bar 9 beat 2'), rate(1.5), resume, rate(0.8)]) {
    await hear(2);
    await move();
    const from = sync.context.currentTime + Tone.getContext().lookAhead + 0.001;
    await pass(0.3);
    await hear(1);
    expectMatch(from);
  }
  expect(Tone.getTransport().bpm.value).toBeCloseTo(320);
  // Time never runs back, which would make a synth throw.
  expect(notes.every(({ time }, i) => !i || time > notes[i - 1].time)).toBe(true);
});

test.each([
  [
    'tempo changes and a stop',
    BeatGrid.fromChanges([
      { beat: 0, tempo: 400 },
      { beat: 1.25, tempo: 555.5 },
      { beat: 3, stop: 120, tempo: 350 },
    ]),
  ],
  ['measured beats', BeatGrid.fromBeats([50, 200, 330, 490, 610, 790, 900])],
])('it keeps to a grid of %s', async (_name, grid) => {
  const { sync, hear, expectMatch } = await playAlong(null, { grid });
  sync.play();
  await hear(12);
  expectMatch();
});

test('bar 1 is 0:0:0, and disposing of the sync gives the Transport back', async () => {
  const grid = BeatGrid.constant({ tempo: 400, pickup: 1, signature: '3/4' });
  const { sync, notes, hear } = await playAlong(null, { grid });
  const downbeats = [];
  sync.cue({ at: 'bar 1', onSchedule: ({ audioTime }) => downbeats.push(audioTime) });
  sync.play();
  await hear(4);
  const transport = Tone.getTransport();
  expect([notes[0].step, transport.timeSignature]).toEqual([0, 3]);
  expect(notes[0].time).toBeCloseTo(downbeats[0], 4);
  sync.dispose();
  await expect.poll(() => transport.state).toBe('stopped');
  const count = notes.length;
  transport.start('+0.1');
  await expect.poll(() => notes.length).toBeGreaterThan(count);
  transport.stop();
});

test('a browser whose listener has no AudioParams is told why', async () => {
  const { sync } = watched(null);
  const spy = vi.spyOn(AudioListener.prototype, 'positionX', 'get').mockReturnValue(undefined);
  onTestFinished(() => spy.mockRestore());
  await expect(followWithTone(sync)).rejects.toThrow(/AudioParams, which Firefox lacks/);
  await expect(followWithTone({})).rejects.toThrow(/an AudioSync/);
});
