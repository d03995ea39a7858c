import { AudioSync } from 'beatlock';
import { Deck } from 'beatlock/deck';
import { Judge } from 'beatlock/game';
import { Howler } from 'howler';
import { describe, expect, test } from 'vitest';
import { logged, manualClock, stored } from '../../support/manual.js';

const song = (duration, start?) => ({ analysis: stored(duration, start) });
const EVENTS = ['song', 'end', 'play', 'pause', 'stop'];

describe.each([AudioSync, Deck])('the queue of %o', (Kind) => {
  test('plays each song after the last, with its listeners and cues, and ends once', async () => {
    const clock = manualClock();
    const { sync, take } = logged('a', song(1000), EVENTS, Kind);
    const seen = [];
    sync.on('song', () => seen.push([sync.src, sync.state, sync.now().position, sync.duration, Howler._howls.length]));
    sync.schedule(100, () => seen.push(Math.round(sync.context.currentTime * 1000)));
    sync.queue('b', song(1200, { tempo: 100 }));
    sync.queue('c', song(400));
    sync.play();
    await clock.advance(5000);
    expect(take()).toEqual(['play', 0, 500, 'song', 0, 600, 'song', 0, 'end']);
    expect(seen).toEqual([100, ['b', 'playing', 0, 1200, 1], 1100, ['c', 'playing', 0, 400, 1], 2300]);
  });

  test('holds through a pause, a seek, a loop and a rate, which goes on in the next song', async () => {
    const clock = manualClock();
    const { sync, take } = logged('a', song(2000), ['song'], Kind);
    await sync.queue('b', song(9000));
    sync.play();
    await clock.advance(1900);
    sync.pause();
    await clock.advance(3000);
    sync.seek(900);
    sync.loop(1000, 1500, { times: 2 });
    sync.rate = 2;
    sync.offset = 10;
    sync.play();
    await clock.advance(809);
    expect(take()).toEqual([0, 500, 1000, 1500, 1000, 1000, 1500]);
    await clock.advance(251);
    expect([take(), sync.rate, sync.offset]).toEqual([['song', 0, 500], 2, 10]);
  });

  test('follows stopAt, waits through stop(), and is emptied by init()', async () => {
    const clock = manualClock();
    const { sync, take } = logged('a', { tempo: 120 }, ['song', 'end'], Kind);
    sync.queue('b', song(600));
    sync.stopAt(700);
    sync.play();
    await clock.advance(690);
    sync.stop();
    await clock.advance(1000);
    sync.play();
    await clock.advance(800);
    expect(take()).toEqual([0, 500, 0, 500, 'song', 0]);
    const dropped = [sync.queue('c'), sync.queue('d')];
    sync.init('e', song(100), true);
    await clock.advance(1000);
    expect(take()).toEqual([0, 'end']);
    for (const promise of dropped) await expect(promise).rejects.toMatchObject({ name: 'AbortError' });
  });

  test("a crossfade puts the next song's first beat on a beat, and a third song waits until it is over", async () => {
    const clock = manualClock();
    const { sync, take } = logged('a', song(4300), ['song', 'end'], Kind);
    sync.queue('b', song(9000, { firstBeat: 130 }), { crossfade: 'bar' });
    let loaded = false;
    sync.queue('c', song(100)).then(() => (loaded = true));
    sync.play();
    await clock.advance(2500);
    expect(take()).toEqual([0, 500, 1000, 1500, 'song', 130, 630]);
    sync.pause();
    await clock.advance(9000);
    sync.play();
    await clock.advance(1400);
    expect([take(), loaded, Howler._howls.length]).toEqual([[1130, 1630], false, 2]);
    await clock.advance(200);
    expect([loaded, Howler._howls.length, sync.src]).toEqual([true, 2, 'b']);
  });

  test('a crossfade that is queued late starts on the next beat, and one in a loop waits for it', async () => {
    const clock = manualClock();
    const { sync, take } = logged('a', song(4000), ['song'], Kind);
    sync.loop(3000, 3500, { times: 2 });
    sync.seek(2900);
    sync.play();
    await clock.advance(50);
    sync.queue('b', song(9000), { crossfade: '8/4' });
    await clock.advance(1050);
    expect(take()).toEqual([3000, 'song', 0, 500]);
  });

  test('a song that cannot be laid out raises error, and the next plays', async () => {
    const clock = manualClock();
    const { sync, take } = logged('a', song(400), ['song'], Kind);
    const bad = sync.queue('b', { ...song(400), 'bar 1 beat 9': {} });
    sync.queue('c', song(400));
    sync.play();
    await clock.advance(500);
    expect([take(), sync.src]).toEqual([[expect.stringMatching(/within 4\/4/), 0, 'song', 0], 'c']);
    await expect(bad).rejects.toThrow('within 4/4');
  });

  test('goes on after a song that is shorter than its fade, and after the last has ended', async () => {
    const clock = manualClock();
    const { sync } = logged('a', song(10_000), [], Kind);
    const songs = [];
    sync.on('song', () => songs.push([sync.src, Math.round(sync.context.currentTime)]));
    sync.queue('b', song(3000), { crossfade: '8/4' });
    sync.queue('c', song(5000));
    sync.play();
    await clock.advance(15_000);
    sync.queue('d', song(5000));
    await clock.advance(100);
    expect([songs.join(' '), sync.state]).toEqual(['b,6 c,9 d,15', 'playing']);
  });

  test("a schedule that is made as a song takes over has all of that song's items, and none of the last one's", async () => {
    const clock = manualClock();
    const { sync } = logged('a', song(10_000), [], Kind);
    const calls = [];
    const log = ({ at }) => calls.push([at, Math.round(sync.now().position)]);
    sync.on('song', () => [sync.schedule([{ at: 0 }], log), sync.schedule([{ at: 8000 }], log, { lead: 500 })]);
    sync.queue('b', song(9000), { crossfade: '8/4' });
    sync.play();
    await clock.advance(15_000);
    expect(calls.join(' ')).toBe('0,0 8000,7500');
  });

  test('a lead reaches into the next song once, and a rate and an offset that were set go on', async () => {
    const clock = manualClock();
    const { sync } = logged('a', { ...song(4000), offset: 20, howl: { rate: 1 } }, [], Kind);
    const ticks = [];
    await sync.ready;
    sync.stopAt(4000);
    sync.queue('b', undefined);
    sync.seek(1000);
    sync.schedule(200, (_at, tick) => ticks.push(tick), { lead: 1500 });
    sync.play();
    await clock.advance(2000);
    sync.pause();
    await clock.advance(100);
    sync.play();
    Object.assign(sync, { rate: 1.25, offset: 80 });
    await clock.advance(2000);
    expect([sync.src, sync.rate, sync.offset, ticks.map(({ signal }) => signal.aborted)]).toEqual([
      'b',
      1.25,
      80,
      [false],
    ]);
  });

  test('a seek that is made before the handover is heard stays in its song', async () => {
    const clock = manualClock();
    const { sync, take } = logged('a', { ...song(4000), offset: 300 }, ['song'], Kind);
    sync.queue('b', song(4000));
    sync.play();
    await clock.advance(4100);
    take();
    sync.seek(3000);
    await clock.advance(1400);
    expect(take()).toEqual([3000, 3500, 'song', 0]);
  });

  test("a Judge judges a song's last note, and then the next song's notes", async () => {
    const clock = manualClock();
    const { sync } = logged('a', song(3000), [], Kind);
    const judge = new Judge(sync, { notes: [{ at: 0 }, { at: 2950 }] });
    sync.queue('b', song(3000));
    sync.play();
    await clock.advance(7000);
    expect(judge.score.counts.miss).toBe(4);
  });

  test('on a sync with no song, the first that is queued becomes its song', async () => {
    const clock = manualClock();
    const { sync, take } = logged(undefined, undefined, ['song', 'end'], Kind);
    sync.queue('a', song(400));
    sync.queue('b', song(400));
    sync.play();
    await clock.advance(1000);
    expect([take(), sync.src]).toEqual([[0, 'song', 0, 'end'], 'b']);
  });
});
