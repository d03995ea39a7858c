import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

/** A folder may import only from rows above its own. Biome forbids cycles between files. */
const LAYERS = [
  ['check'],
  ['configure', 'events'],
  ['time', 'loading', 'workers'],
  ['clock', 'page', 'analysis', 'maps', 'hacktimer'],
  ['cues', 'playback'],
  ['follow', 'progressive'],
  ['media', 'capture'],
  ['players', 'live'],
  ['sync'],
  ['animation', 'deck', 'bands', 'game', 'tone', 'offline', 'node'],
  ['index.ts', 'react', 'cli', 'vite'],
];

const src = join(import.meta.dirname, '../../src');
const folderOf = (path) => relative(src, path).split(sep)[0];
const layerOf = (folder) => LAYERS.findIndex((row) => row.includes(folder));
const imports = readdirSync(src, { recursive: true })
  .filter((name) => /\.tsx?$/.test(name))
  .flatMap((name) => {
    const file = join(src, name);
    return ts
      .preProcessFile(readFileSync(file, 'utf8'))
      .importedFiles.map(({ fileName }) => ({ file, target: fileName }));
  });

test('every folder of src has a layer', () => {
  expect(readdirSync(src).sort()).toEqual(LAYERS.flat().sort());
});

test('imports run one way', () => {
  // A worker's entry is imported as text or as a URL, not as code.
  const local = imports.filter(({ target }) => target.startsWith('.') && !/\?(source|thread)$/.test(target));
  const upward = local.filter(({ file, target }) => {
    const [from, to] = [folderOf(file), folderOf(join(dirname(file), target))];
    return from !== to && !(layerOf(to) >= 0 && layerOf(to) < layerOf(from));
  });
  expect([local.length > 100, upward]).toEqual([true, []]);
});

test('the demo imports only the public API', () => {
  const demo = join(src, '../demo');
  const targets = readdirSync(demo, { recursive: true })
    .filter((name) => /\.tsx?$/.test(name))
    .flatMap((name) => ts.preProcessFile(readFileSync(join(demo, name), 'utf8')).importedFiles)
    .map(({ fileName }) => fileName);
  expect(targets).toContain('beatlock');
  expect(targets.filter((target) => /(^|\/)(src|workers)\//.test(target))).toEqual([]);
});

test('only what runs in Node uses its modules, and only its own entry point uses a peer', () => {
  const owners = [
    [/^node:/, 'cli', 'node', 'vite'],
    [/^react/, 'react'],
    [/^tone$/, 'tone'],
    [/^hacktimer/, 'hacktimer'],
  ];
  const stray = imports.filter(({ file, target }) =>
    owners.some(([pattern, ...folders]) => pattern.test(target) && !folders.includes(folderOf(file))),
  );
  expect(stray).toEqual([]);
});
