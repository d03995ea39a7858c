import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { normalizePath, type Plugin, type Rolldown, type UserConfig } from 'vite';
import { detectorHash } from './detector-hash.js';
import { threadScript } from './thread-script.js';
import { vorbisWasm } from './vorbis-wasm.js';
import { workerSource } from './worker-source.js';

const root = (...path: string[]): string => normalizePath(join(import.meta.dirname, '..', ...path));
const manifest = JSON.parse(readFileSync(root('package.json'), 'utf8'));

/** The source of each entry point in the manifest's `exports`, by the name of its built file. */
export const entries: Record<string, string> = { index: root('src/index.ts') };
for (const subpath of Object.keys(manifest.exports)) {
  const entry = root('src', subpath, 'index.ts');
  if (subpath !== '.' && existsSync(entry)) entries[subpath.slice(2)] = entry;
}

/** No entry point imports the command, so it reaches no one's bundle. */
const command = { cli: root('src/cli/bin.ts') };
/** The entry points that run in Node only. */
const NODE_ENTRIES = ['node', 'vite'];

/** What the sources of `beatlock/node` need, built or not. */
export const nodePlugins = (): Plugin[] => [threadScript(), vorbisWasm(), detectorHash()];

/** npm marks a bin as executable only when it links it, and each build makes the file anew. */
const executableBin: Plugin = {
  name: 'beatlock:executable-bin',
  writeBundle: ({ dir = '' }) => chmodSync(join(dir, 'cli.js'), 0o755),
};

/**
 * Keeps all that `AudioSync` loads up front in two files: what is shared with the parts that need no Howler, and the rest.
 * Left to itself the build makes a dozen, and a bundler that splits by file, as esbuild does, then compresses each alone.
 * Such a bundler joins the two again only if each part that is fetched on first use imports both or neither.
 */
function coreChunks(): Rolldown.OutputOptions['codeSplitting'] {
  const names = ['analysis', 'maps', 'hacktimer', 'node', 'vite'];
  const withoutHowler = [...names.flatMap((name) => entries[name] ?? []), root('src/cli/program.ts')];
  const closures = new Map<string, Set<string>>();
  const name = (id: string, graph: Rolldown.ChunkingContext): string | null => {
    const reaches = (entry: string): boolean => {
      const found = closures.get(entry) ?? new Set([entry]);
      if (!closures.has(entry)) {
        for (const module of found) for (const next of graph.getModuleInfo(module)?.importedIds ?? []) found.add(next);
      }
      return closures.set(entry, found).get(entry)?.has(id) ?? false;
    };
    // In a file of its own, it is dropped whole, with all that it imports, from an app that does not animate.
    if (id.includes('/src/animation/')) return 'animation';
    // Node loads each file in turn, and a decoding thread has its caller waiting.
    if (id.includes('/src/node/') && reaches(root('workers/decoding.ts'))) return 'reading';
    if (!reaches(root('src/sync/audio-sync.ts'))) return null;
    return withoutHowler.some(reaches) || id.includes('globals-before') ? 'values' : 'core';
  };
  return { groups: [{ name, debugName: 'core', includeDependenciesRecursively: false }] };
}

const common: Rolldown.RolldownOptions = {
  preserveEntrySignatures: 'allow-extension',
  // It would move what the deck shares with a lazily loaded part into the deck's file, and so load that too.
  experimental: { chunkOptimization: false },
  // 'use client' is kept, at the top of its own entry.
  onLog: (level, log, handle) => log.code === 'MODULE_LEVEL_DIRECTIVE' || handle(level, log),
};

/** The package as bundlers and Node import it. */
export function library(): UserConfig {
  const packages = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  return {
    // So that a thread's script is found from the file that starts it.
    base: './',
    plugins: [workerSource({ emit: true }), ...nodePlugins(), executableBin],
    build: {
      target: 'es2022',
      minify: false,
      reportCompressedSize: false,
      lib: { entry: { ...entries, ...command }, formats: ['es'] },
      rolldownOptions: {
        ...common,
        external: (id) => id.startsWith('node:') || packages.some((name) => `${id}/`.startsWith(`${name}/`)),
        output: {
          // Folds constants, which a bundler leaves alone once they are shared between files. Names and comments stay.
          minify: { compress: true, mangle: false, codegen: { removeWhitespace: false } },
          chunkFileNames: 'chunks/[name].js',
          codeSplitting: coreChunks(),
        },
      },
    },
  };
}

/** The same for a page with no bundler: minified, with Howler and the rest inside. React and Tone stay the page's own. */
export function standalone(): UserConfig {
  return {
    plugins: [workerSource({ emit: false })],
    build: {
      target: 'es2022',
      outDir: 'dist/standalone',
      reportCompressedSize: false,
      license: { fileName: 'LICENSES.md' },
      lib: {
        entry: Object.fromEntries(Object.entries(entries).filter(([name]) => !NODE_ENTRIES.includes(name))),
        formats: ['es'],
      },
      rolldownOptions: {
        ...common,
        external: Object.keys(manifest.peerDependencies),
        output: { chunkFileNames: 'chunks/[name]-[hash].js', codeSplitting: coreChunks(), minify: true },
      },
    },
  };
}
