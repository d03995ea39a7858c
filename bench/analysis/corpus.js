import { execFileSync } from 'node:child_process';
import { createReadStream, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { chromium } from 'playwright';
import { launchOptions } from '../../tools/chromium.js';
import { openSite } from '../../tools/site.js';

const audioIn = (folder) =>
  readdirSync(folder)
    .filter((name) => /\.(ogg|opus|mp3|flac|wav)$/i.test(name))
    .sort();

/** The sets of music in `folder`: itself if it holds audio, and each folder within it that does. */
export function findSets(folder) {
  if (!folder || !existsSync(folder)) throw new Error(`Name a folder of music, or of folders of music; got ${folder}`);
  const within = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const sets = [resolve(folder), ...within.map(({ name }) => resolve(folder, name))]
    .map((path) => ({ name: basename(path), path, files: audioIn(path) }))
    .filter(({ files }) => files.length);
  if (!sets.length) throw new Error(`There is no audio in ${folder} or in the folders within it`);
  return sets;
}

/** Lends `use` the trackers' page, which can fetch `paths[n]` as /audio/n, under a policy that may refuse things. */
export async function withTrackers(paths, { wasm = true, workers = true }, use) {
  const policy = `script-src 'self'${wasm ? " 'wasm-unsafe-eval'" : ''}; worker-src ${workers ? 'blob:' : "'none'"}`;
  const site = await openSite(join(import.meta.dirname, 'page'), (request, response, next) => {
    const path = paths[request.url.match(/^\/audio\/(\d+)$/)?.[1]];
    if (path) return createReadStream(path).pipe(response);
    response.setHeader('Content-Security-Policy', policy);
    next();
  });
  const options = launchOptions();
  const browser = await chromium.launch({ ...options, args: [...options.args, '--js-flags=--expose-gc'] });
  try {
    const page = await browser.newPage();
    await page.goto(site.url);
    return await use(page);
  } finally {
    await browser.close();
    await site.close();
  }
}

/** Runs the named trackers in Chromium on every file. Gives for each set and each tracker a list of results. */
export function runTrackers(sets, names, policy = {}) {
  const paths = sets.flatMap(({ path, files }) => files.map((file) => join(path, file)));
  return withTrackers(paths, policy, async (page) => {
    const results = sets.map(() => Object.fromEntries(names.map((name) => [name, []])));
    for (const [i, { path, files }] of sets.entries()) {
      for (const file of files) {
        await page.evaluate((url) => globalThis.load(url), `/audio/${paths.indexOf(join(path, file))}`);
        const found = await page.evaluate((given) => globalThis.measure(given), names);
        for (const name of names) results[i][name].push({ file, ...found[name] });
      }
    }
    return { results, browser: `Chromium ${page.context().browser().version()}` };
  });
}

/** One of the corpus's own scorers: the nearest of that name in or above the set's folder. */
function findScorer(folder, name) {
  if (existsSync(join(folder, name))) return join(folder, name);
  return dirname(folder) === folder ? undefined : findScorer(dirname(folder), name);
}

function runScorer(name, labels, path, results) {
  const scorer = findScorer(path, name);
  if (!scorer || !readdirSync(path).some((file) => labels.test(file))) return undefined;
  const folder = mkdtempSync(join(tmpdir(), 'beatlock-score-'));
  try {
    const file = join(folder, 'results.jsonl');
    writeFileSync(file, results.map((result) => JSON.stringify(result)).join('\n'));
    const lines = execFileSync(process.execPath, [scorer, path, file, '--each'], { encoding: 'utf8' })
      .trim()
      .split('\n');
    const means = JSON.parse(lines.pop());
    const each = new Map(
      lines.map((line) => line.match(/^(.*?) (\{.*)$/)).map(([, id, json]) => [id, JSON.parse(json)]),
    );
    return { means, each };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The scores of a set, as `means` and for `each` track by its name. Undefined if it has no known beats or no scorer. */
export const scoreSet = ({ path }, results) => runScorer('score.mjs', /\.beats$/, path, results);

/** The mean scores of a set's hits and sections. Undefined if it has no labels for them, or no scorer. */
export const scoreDetails = ({ path }, results) =>
  runScorer('score-events.mjs', /\.(hits|sections|peaks)$/, path, results)?.means;
