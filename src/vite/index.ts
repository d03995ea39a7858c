/// <reference path="./imports.ts" preserve="true" />
import { join, resolve } from 'node:path';
import { checkObject } from '../check/values.js';
import { type AnalyzeFileOptions, analyzeFile, type FileAnalysis } from '../node/index.js';
import { checkPath } from '../node/options.js';
import type { GridJSON } from '../time/grid-data.js';
import { optionsIn, splitQuery } from './query.js';

/** Options of `beatlock()`. An import may set its own: `./song.mp3?minTempo=140&beats`. */
export interface BeatlockOptions extends Omit<AnalyzeFileOptions, 'cache' | 'onWarning' | 'onProgress' | 'signal'> {
  /**
   * The folder in which analyses are kept, from the project's root, or false for none. Default: `beatlock` in Vite's
   * `cacheDir`.
   */
  cache?: string | false;
}

/** What an import with `?beats` gives: `new AudioSync(song.src, { analysis: song.analysis })`. */
export interface AnalyzedSong {
  /** The file's URL, as Vite gives that of any asset. */
  readonly src: string;
  /** Its analysis, as plain data. */
  readonly analysis: Omit<FileAnalysis, 'grid'> & { grid: GridJSON | null };
}

/** A Vite plugin. It is spelled out, so that these types need no Vite and fit each of its versions. */
export interface BeatlockPlugin {
  name: string;
  enforce: 'pre';
  configResolved(config: { root: string; cacheDir: string }): void;
  load(
    this: { addWatchFile(path: string): void; warn(message: string): void },
    id: string,
  ): Promise<string | undefined>;
}

/**
 * Makes `import song from './song.mp3?beats'` give `{ src, analysis }`: the file's URL, and its stored analysis. The page
 * then never loads the detector. A file that cannot be read fails the build, with its name and the cause.
 *
 * @example
 * export default defineConfig({ plugins: [beatlock()] });
 */
export function beatlock(options: BeatlockOptions = {}): BeatlockPlugin {
  checkObject('beatlock() options', options);
  const { cache, ...usual } = options;
  if (cache !== undefined && cache !== false) checkPath('cache', cache);
  let folder: string | undefined;
  return {
    name: 'beatlock',
    // Vite would take the file for an asset, and give only its URL.
    enforce: 'pre',
    configResolved({ root, cacheDir }) {
      if (cache !== false) folder = cache === undefined ? join(cacheDir, 'beatlock') : resolve(root, cache);
    },
    async load(id) {
      const [path, query] = splitQuery(id);
      if (id.startsWith('\0') || !query.has('beats')) return;
      this.addWatchFile(path);
      const onWarning = (message: string): void => this.warn(`${path}: ${message}`);
      const analysis = await analyzeFile(path, { ...usual, ...optionsIn(query), cache: folder, onWarning });
      return [
        `import src from ${JSON.stringify(`${path}?url`)};`,
        `const analysis = ${JSON.stringify(analysis)};`,
        'export { src, analysis };',
        'export default { src, analysis };',
      ].join('\n');
    },
  };
}

export default beatlock;
