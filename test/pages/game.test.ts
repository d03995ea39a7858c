import { expect, test } from 'vitest';
import { chooseSong, demoPage, SONG_NAME } from './game-and-editor.js';

const open = await demoPage('game.html');

/**
 * Runs in the page. Plays the notes that it sees falling, each so many real ms late as `plan` says in turn, or not at
 * all for null. Events are sent a little ahead with their own time, so that a slow frame changes nothing.
 */
function playAlong({ plan, rate }) {
  const read = (element, name) => Number(element.style.getPropertyValue(`--${name}`));
  const track = document.querySelector('#notes');
  const [seen, played] = [new Set(), []];
  const send = (event, target, timeStamp) =>
    target.dispatchEvent(Object.defineProperty(event, 'timeStamp', { value: timeStamp }));
  return new Promise((resolve) => {
    const look = (time) => {
      if (document.querySelector('#stage').hidden) return resolve(played);
      requestAnimationFrame(look);
      const now = read(track, 'now');
      for (const note of track.children) {
        const wait = (read(note, 'at') - now) / rate;
        if (seen.has(note) || wait > 300) continue;
        const [error, lane] = [plan[seen.size % plan.length], read(note, 'lane')];
        seen.add(note);
        played.push({ error, hold: read(note, 'duration') > 0 });
        if (error === null) continue;
        // Keys and touches take turns. Nothing is let go, so holds run to their end.
        const code = `Key${'DFJK'[lane]}`;
        if (seen.size % 2) send(new KeyboardEvent('keydown', { code }), document, time + wait + error);
        else send(new PointerEvent('pointerdown'), document.querySelectorAll('.lane')[lane], time + wait + error);
      }
    };
    requestAnimationFrame(look);
  });
}

const countsOn = async (page) => (await page.locator('#counts dd').allTextContents()).map(Number);

// A stall of half a second can take a note off the screen unseen, so such a round is played again.
test('a dropped song is charted, played at a practice speed, and scored', { retry: 2 }, async () => {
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
  const sum = (list) => list.reduce((a, b) => a + b);
  const pressed = (error) => played.filter((note) => note.error === error).length;
  expect([bars.slice(0, 6), bars.slice(6, 13), bars.slice(13)].map(sum)).toEqual([-67, 0, 112].map(pressed));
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
  /** Taps so many ms after the lamp's latest flash, and after each of those to come. */
  const tapByEye = async (delays) => {
    await page.click('#by-eye');
    await page.waitForFunction(
      () => document.querySelector('#lamp').getAnimations()[0]?.effect.getComputedTiming().currentIteration % 100 > 0,
    );
    await page.evaluate((list) => {
      const { progress } = document.querySelector('#lamp').getAnimations()[0].effect.getComputedTiming();
      const flash = document.timeline.currentTime - progress * 600;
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
  expect(audio).toBe(0);
  expect(visual).toBeCloseTo(300, -2);
});
