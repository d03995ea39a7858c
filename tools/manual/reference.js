import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { Application, Converter } from 'typedoc';
import { inCheckout, PAGES } from './places.js';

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
    useCodeBlocks: true,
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
  for (const entry of project.children) entry.name = entries.get(sourceOf.get(entry));

  const pages = new Map();
  app.renderer.on('endPage', ({ model, url }) => {
    const file = sourceOf.get(model);
    if (file) pages.set(`${relative(inCheckout(), file).replaceAll('\\', '/')}#${model.name}`, `api/${url}`);
  });
  await app.generateOutputs(project);
  if (app.logger.hasErrors()) throw new Error('TypeDoc could not write the reference');
  return pages;
}
