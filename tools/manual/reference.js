import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { Application, Comment, Converter } from 'typedoc';
import { inCheckout, PAGES } from './places.js';

/** What each entry point is for, as the reference's first page lists it. */
const SUMMARIES = {
  beatlock: 'Play a song and follow its beat: `AudioSync`, `BeatGrid`, `animate` and `bindCss`.',
  'beatlock/analysis': 'Find the tempo, beats, bars, drum hits and sections of audio.',
  'beatlock/bands': 'Drive visuals from the spectrum.',
  'beatlock/deck': 'Stretch, scratch and mix.',
  'beatlock/game': "Judge a player's timing, calibrate it, and play sounds in time.",
  'beatlock/hacktimer': "Keep the page's own timers running in a hidden tab.",
  'beatlock/live': 'Follow the beat of a microphone or a stream.',
  'beatlock/maps': 'Read the notes and the timing of game charts, MIDI files and labels.',
  'beatlock/node': 'Read and analyse audio files in Node.',
  'beatlock/offline': 'Move time by hand, for tests and for rendering video.',
  'beatlock/react': 'Hooks for React.',
  'beatlock/tone': "Keep Tone's Transport in time with a song.",
  'beatlock/vite': 'Analyse songs at build time.',
};

/** The source of each entry point, with the name that users import it by. */
function entryPoints() {
  const { exports } = JSON.parse(readFileSync(inCheckout('package.json'), 'utf8'));
  const subpaths = Object.keys(exports).filter((subpath) => exports[subpath].types);
  return new Map(subpaths.map((subpath) => [inCheckout('src', subpath, 'index.ts'), `beatlock${subpath.slice(1)}`]));
}

/**
 * Writes the API reference from the doc comments, as Markdown.
 * @returns {Promise<Map<string, string>>} The page of each export, by a key such as `src/sync/audio-sync.ts#AudioSync`.
 */
export async function writeReference() {
  const entries = entryPoints();
  const app = await Application.bootstrapWithPlugins({
    plugin: ['typedoc-plugin-markdown', 'typedoc-vitepress-theme'],
    entryPoints: [...entries.keys()],
    tsconfig: inCheckout('tools/tsconfig.types.json'),
    name: 'API reference',
    readme: 'none',
    out: join(PAGES, 'api'),
    docsRoot: PAGES,
    logLevel: 'Warn',
    skipErrorChecking: true,
    excludeInternal: true,
    excludeExternals: true,
    excludeProtected: true,
    disableSources: true,
    sort: ['kind', 'source-order'],
    groupOrder: ['Classes', 'Functions', 'Constructors', 'Methods', '*'],
    navigation: { includeFolders: false, includeGroups: true },
    useCodeBlocks: true,
    expandObjects: true,
    indexFormat: 'table',
    pageTitleTemplates: { member: '{name}' },
    hideBreadcrumbs: true,
    parametersFormat: 'table',
    typeDeclarationFormat: 'table',
    tableColumnSettings: { hideDefaults: true },
  });

  const sourceOf = new Map();
  app.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
    const file = context.getSymbolFromReflection(reflection)?.declarations?.[0].getSourceFile().fileName;
    if (file) sourceOf.set(reflection, join(file));
  });
  const project = await app.convert();
  if (!project) throw new Error('TypeDoc could not read the sources; run `npm run typecheck`');
  for (const entry of project.children) {
    entry.name = entries.get(sourceOf.get(entry));
    if (SUMMARIES[entry.name]) entry.comment = new Comment([{ kind: 'text', text: SUMMARIES[entry.name] }]);
  }
  // Entry points and their exports are listed by name. The members of each keep the order of the source.
  const lists = [project, ...project.children].flatMap(({ groups }) => groups);
  for (const { children } of lists) children.sort((a, b) => a.name.localeCompare(b.name));

  const pages = new Map();
  app.renderer.on('endPage', ({ model, url }) => {
    const file = sourceOf.get(model);
    if (file) pages.set(`${relative(inCheckout(), file).replaceAll('\\', '/')}#${model.name}`, `api/${url}`);
  });
  await app.generateOutputs(project);
  if (app.logger.hasErrors()) throw new Error('TypeDoc could not write the reference');
  return pages;
}
