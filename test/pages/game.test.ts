import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { clickWav } from '../support/signals.js';
import { steppedContext } from '../support/stepped-context.js';
import { chooseSong, SONG_NAME, useDemo } from './game-and-editor.js';

/** Runs in the page. Time stands still there but for `nextFrame()`, which renders 46 ms of sound and draws once. */
function takeOverTime({ context, step }) {
  const onFrame = requestAnimationFrame.bind(window);
  let now = 1000;
  // biome-ignore lint/complexity/useArrowFunction: it is called with `new`.
  window.AudioContext = function () {
    return context;
  };
  performance.now = () => now;
  window.requestAnimationFrame = (callback) => onFrame(() => callback(now));
  window.nextFrame = async () => {
    await step(16);
    now = 1000 + context.currentTime * 1000;
    await new Promise(onFrame);
  };
}

/** The game with its time in the test's hands, so that the machine's speed changes nothing. */
const demo = useDemo(`(${takeOverTime})((${steppedContext})())`);
const open = (options) => demo.open('/game.html', options);

/**
 * Runs in the page. Plays the notes that it sees falling, each so many real ms late as `plan` says in turn, or not at
 * all for null. As with real input, an event arrives some time after the time that it carries.
 */
async function playAlong({ plan, rate }) {
  const read = (element, name) => Number(element.style.getPropertyValue(`--${name}`));
  const track = document.querySelector('#notes');
  const [seen, played] = [new Set(), []];
  const send = (event, target, timeStamp) =>
    target.dispatchEvent(Object.defineProperty(event, 'timeStamp', { value: timeStamp }));
  for (; !document.querySelector('#stage').hidden; await nextFrame()) {
    for (const note of track.children) {
      const [error, lane] = [plan[seen.size % plan.length], read(note, 'lane')];
      const wait = (read(note, 'at') - read(track, 'now')) / rate + (error ?? 0);
      if (seen.has(note) || wait > 0) continue;
      seen.add(note);
      played.push({ error, hold: read(note, 'duration') > 0 });
      if (error === null) continue;
      // Keys and touches take turns. Nothing is let go, so holds run to their end.
      const [code, time] = [`Key${'DFJK'[lane]}`, performance.now() + wait];
      if (seen.size % 2) send(new KeyboardEvent('keydown', { code }), document, time);
      else send(new PointerEvent('pointerdown'), document.querySelectorAll('.lane')[lane], time);
    }
  }
  return played;
}

const countsOn = async (page) => (await page.locator('#counts dd').allTextContents()).map(Number);

test('a dropped song is charted, played at a practice speed, and scored', async () => {
  const page = await open();
  await chooseSong(page);
  await page.waitForSelector('#start:enabled');
  expect(await page.textContent('#picker [role=status]')).toBe(SONG_NAME);
  expect(await page.textContent('#tempo')).toBe('150.0 BPM');
  const total = Number(await page.textContent('#note-count'));
  expect(total).toBeGreaterThan(15);

  await page.fill('#speed', '1.25');
  await page.click('#start');
  const played = await page.evaluate(playAlong, { plan: [0, 0, 0, -67, 112, 0, null], rate: 1.25 });
  expect(played).toHaveLength(total);
  expect(played.some(({ hold }) => hold)).toBe(true);

  const ratings = played.flatMap(({ error, hold }) => {
    const rating = error === null ? 3 : Math.floor(Math.abs(error) / 45);
    return hold ? [rating, rating === 3 ? 3 : 0] : rating;
  });
  const counts = [0, 1, 2, 3].map((rating) => ratings.filter((each) => each === rating).length);
  const streaks = ratings.join('').split('3');
  expect(await countsOn(page)).toEqual([...counts, Math.max(...streaks.map(({ length }) => length))]);
  const accuracy = (counts[0] + (2 * counts[1] + counts[2]) / 3) / ratings.length;
  expect(await page.textContent('#final')).toBe(`${(100 * accuracy).toFixed(1)}%`);

  const bars = await page.$$eval('#histogram div', (all) => all.map(({ title }) => Number.parseInt(title, 10)));
  const pressed = (error) => played.filter((note) => note.error === error).length;
  // Bins are 15 ms wide, and the tenth is for 0.
  expect(bars).toEqual(Object.assign(Array(19).fill(0), { 5: pressed(-67), 9: pressed(0), 16: pressed(112) }));
});

const SIMFILE = `#TITLE:Two charts;#MUSIC:song.wav;#OFFSET:-0.2;#BPMS:0=150,5=-150,6=150;
#NOTES:dance-single::Easy:1::\n1000\n0000;
#NOTES:dance-single::Hard:5::\n1000\n0100\n0020\n0000\n,\n0031\n1000\n1000\n0100\n,\n1001;`;
const fileOf = (name, contents) => ({ name, mimeType: '', buffer: Buffer.from(contents) });
const SONG = clickWav({ ms: 4000, every: 400, first: 200 });

test('a dropped chart waits for its song, and is played as written', async () => {
  const page = await open();
  await page.setInputFiles('#picker input', fileOf('a.sm', SIMFILE));
  await expect.poll(() => page.textContent('#picker [role=status]')).toBe('Two charts: now drop its song, song.wav.');
  await page.setInputFiles('#picker input', fileOf('song.wav', SONG));
  await expect.poll(() => page.textContent('#note-count')).toBe('1');
  await page.selectOption('#chart', 'dance-single, Hard');
  // Two of its nine notes are in the warp.
  await expect.poll(() => page.textContent('#note-count')).toBe('7');
  await page.click('#start');
  expect(await page.evaluate(playAlong, { plan: [0], rate: 1 })).toHaveLength(7);
  expect(await page.textContent('#final')).toBe('100.0%');
});

test('an .osz brings its own song, and a song alone makes a level again', async () => {
  const page = await open();
  const map = `osu file format v14\n[General]\nAudioFilename: song.wav\nMode: 1\n[TimingPoints]\n200,600\n[HitObjects]\n0,0,200,1,0\n0,0,800,1,2\n`;
  await page.setInputFiles(
    '#picker input',
    fileOf('a.osz', zipSync({ 'a.osu': Buffer.from(map), 'song.wav': new Uint8Array(SONG) })),
  );
  await page.waitForSelector('#start:enabled');
  expect([await page.textContent('#note-count'), await page.textContent('#tempo')]).toEqual(['2', '100.0 BPM']);
  await chooseSong(page);
  await expect.poll(() => page.textContent('#tempo')).toBe('150.0 BPM');
  expect([await page.isVisible('#chart'), await page.isVisible('#difficulty'), await page.isEnabled('#start')]).toEqual(
    [false, true, true],
  );
});

test('real keys and touches reach the lanes, and Escape pauses', async () => {
  const page = await open({ hasTouch: true, viewport: { width: 375, height: 667 } });
  await chooseSong(page);
  await page.click('#start');
  await page.keyboard.down('j');
  expect(await page.locator('.lane.down').allTextContents()).toEqual(['J']);
  await page.keyboard.up('j');
  await page.$eval('.lane', (lane) => {
    lane.addEventListener('pointerdown', () => Object.assign(window, { lit: lane.className }));
  });
  await page.tap('.lane');
  expect(await page.evaluate('lit')).toBe('lane down');
  await page.keyboard.press('Escape');
  await expect.poll(() => page.textContent('#pause')).toBe('Resume');
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
  await page.click('#finish');
  await page.waitForSelector('#results');
});

test('calibration finds a delay of 300 ms, keeps it, and turns down scattered taps', async () => {
  const page = await open();
  await page.click('#calibrate');
  /** Taps so many ms after each of the lamp's next flashes. */
  const tapByEye = async (delays) => {
    await page.click('#by-eye');
    await page.evaluate(async (list) => {
      const [lamp] = document.querySelector('#lamp').getAnimations();
      while (!lamp.playbackRate) await nextFrame();
      const period = lamp.effect.getTiming().duration / lamp.playbackRate;
      const flash = lamp.startTime + Math.ceil((performance.now() - lamp.startTime) / period) * period;
      for (const [i, delay] of list.entries()) {
        const event = new KeyboardEvent('keydown', { code: 'KeyF' });
        document.dispatchEvent(Object.defineProperty(event, 'timeStamp', { value: flash + 600 * i + delay }));
      }
    }, delays);
    return page.textContent('#advice');
  };
  expect(await tapByEye([295, 305, 300, 310, 290, 20, 300, 298, 302, 304, 296, 300])).toMatch(/late.*Saved/);
  expect(await tapByEye(Array.from({ length: 12 }, (_, i) => i * 47))).toMatch(/too scattered/);
  await page.reload();
  const [audio, visual] = (await page.textContent('#offsets')).match(/-?\d+/g).map(Number);
  expect([audio, visual]).toEqual([0, 300]);
});
