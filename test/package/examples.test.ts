import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

const checkout = join(import.meta.dirname, '../..');
const read = (file) => readFileSync(join(checkout, file), 'utf8');
const filesIn = (folder, extension) =>
  readdirSync(join(checkout, folder), { recursive: true })
    .filter((name) => name.endsWith(extension))
    .map((name) => `${folder}/${name}`);

/** The blocks of code in the README and the guides whose language matches, each with a file name of its own. */
function printedIn(languages) {
  const block = new RegExp(`^\`\`\`(${languages})(?: live)?\\n(.*?)^\`\`\``, 'gms');
  return ['README.md', ...filesIn('docs', '.md')].flatMap((page) =>
    [...read(page).matchAll(block)].map(([, language, code], i) => [
      `${page.replaceAll('/', '-')}.${i + 1}.${language}`,
      code,
    ]),
  );
}

/** What TypeScript finds wrong. The files are placed in the checkout, where `beatlock` is the built package. */
function errorsIn(examples, moreOptions, isExpected = (_error) => false) {
  const files = new Map(examples.map(([name, code]) => [join(checkout, name), `${code}\nexport {};`]));
  const options = {
    noEmit: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    jsx: ts.JsxEmit.ReactJSX,
    skipLibCheck: true,
    types: ['node'],
    ...moreOptions,
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => files.get(path) ?? ts.sys.readFile(path);
  const errors = ts.getPreEmitDiagnostics(ts.createProgram([...files.keys()], options, host));
  return ts.formatDiagnostics(
    errors.filter((error) => !isExpected(error)),
    host,
  );
}

/** What a fragment may take for granted. The page is left untyped, since it is the calls of beatlock that are checked. */
const GIVEN = `declare global {
  const sync: import('beatlock').AudioSync;
  const spectrum: import('beatlock/bands').Spectrum;
  const judge: import('beatlock/game').Judge;
  const lyrics: { at: string; text: string }[];
  interface Document { querySelector(selectors: string): any }
  interface Window { showFrame: any }
}`;
const isUnknownName = ({ code }) => [2304, 2552].includes(code);

test('the TypeScript in the guides type-checks against the built package', () => {
  const examples = printedIn('tsx?');
  expect(examples.length).toBeGreaterThan(20);
  expect(errorsIn(examples, { strict: true })).toBe('');
});

test('and so does the JavaScript, in which only a fragment may use names that it does not define', () => {
  const examples = printedIn('js');
  const isInFragment = (error) => isUnknownName(error) && !/^import /m.test(error.file.text);
  expect(examples.length).toBeGreaterThan(20);
  expect(
    errorsIn([...examples, ['given.ts', GIVEN]], { strict: false, allowJs: true, checkJs: true }, isInFragment),
  ).toBe('');
});

test('and so do the examples in the doc comments', () => {
  const imports = [...read('test/package/api-report.txt').matchAll(/^## (beatlock\S*)\n\nexports (.*)/gm)];
  const entryOf = new Map(imports.flatMap(([, entry, names]) => names.split(', ').map((name) => [name, entry])));
  const examples = filesIn('src', '.ts').flatMap((file) =>
    [...read(file).matchAll(/@example.*\n((?: *\*(?!\/| @).*\n)+)/g)].map(([, lines], i) => {
      const code = lines.replace(/^ *\* ?(```.*)?/gm, '');
      const used = new Set(code.match(/\w+/g).filter((word) => word !== 'default' && entryOf.has(word)));
      const header = /^import /m.test(code)
        ? []
        : [...used].map((name) => `import { ${name} } from '${entryOf.get(name)}';`);
      return [`${file.replaceAll('/', '-')}.${i + 1}.ts`, [...header, code].join('\n')];
    }),
  );
  expect(examples.length).toBeGreaterThan(20);
  expect(errorsIn([...examples, ['given.ts', GIVEN]], { strict: false }, isUnknownName)).toBe('');
});
