import { expect, test } from 'vitest';
import { fewerFrames } from '../support/pages.js';
import { chooseSong, SONG_NAME, useDemo } from './game-and-editor.js';

const demo = useDemo(fewerFrames);
const open = () => demo.visit('/editor.html');

/** How many separate marks are drawn along a cue's row, in the cues' colour. */
function marksIn(page, row) {
  return page.$eval(
    '#timeline canvas',
    (canvas, y) => {
      const { data } = canvas.getContext('2d').getImageData(0, y, canvas.width, 1);
      const marked = Array.from({ length: canvas.width }, (_, x) => +(data[4 * x + 1] - data[4 * x] > 60));
      return marked.join('').match(/1+/g)?.length ?? 0;
    },
    44 + 40 * row,
  );
}

test('edits are drawn at once, and mistakes are named while the last good cues stay', async () => {
  const page = await open();
  const problem = () => page.textContent('#problem');
  await page.fill('#settings', '{ "tempo": 120, "0:01": { "interval": "1/8", "duration": "5/8" } }');
  await expect.poll(() => page.locator('#cues span').allTextContents()).toEqual(['main', '0:01']);
  await expect.poll(() => marksIn(page, 1)).toBe(5);
  for (const [text, message] of [
    ['{ "tempo": ', /not JSON/],
    ['{ "interval": 0 }', /interval must be at least 1 ms/],
    ['{ "<b>bpm</b>": 1 }', /has no '<b>bpm<\/b>'/],
    ['{ "bar 1 beat 7": {} }', /within 4\/4/],
  ]) {
    await page.fill('#settings', text);
    await expect.poll(problem).toMatch(message);
  }
  expect(await marksIn(page, 1)).toBe(5);
  expect(page.logged.filter((message) => !message.includes('getImageData'))).toEqual([]);
});

test('cues fire as the song plays, and an edit takes over from where it is', async () => {
  const page = await open();
  const heard = () => page.locator('#cues small').allTextContents();
  await page.fill('#settings', '{ "tempo": "auto", "500": { "interval": 100, "duration": 300, "catchUp": true } }');
  await expect.poll(heard).toHaveLength(2);
  await chooseSong(page);
  await expect.poll(async () => (await heard())[1]).toBe('3');
  expect(await page.textContent('#picker [role=status]')).toBe(SONG_NAME);
  await page.click('#play');
  await page.fill('#seek', '4000');
  const cue = { interval: '1/8', duration: '2/4', catchUp: true };
  await page.fill('#settings', JSON.stringify({ tempo: 'auto', 1000: cue, 4200: cue }));
  await expect.poll(heard).toEqual(['0', '0', '0']);
  await page.click('#play');
  await expect.poll(async () => (await heard()).slice(1)).toEqual(['0', '4']);
});

test('a tempo map becomes the grid, and a bad one is named with its line', async () => {
  const page = await open();
  const choose = (name, text) =>
    page.setInputFiles('#map', { name, mimeType: 'text/plain', buffer: Buffer.from(text) });
  await choose('<i>.sm', '#OFFSET:0;\n#BPMS:0=-1;');
  await expect.poll(() => page.textContent('#problem')).toMatch(/^<i>\.sm: Line 2: #BPMS gives no tempo/);
  await choose('good.sm', '#OFFSET:-0.5;#BPMS:0=90;');
  await expect.poll(async () => JSON.parse(await page.inputValue('#settings')).grid?.firstBeat).toBe(500);
});
