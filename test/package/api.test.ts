import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, inject, test } from 'vitest';
import { apiReport } from '../../tools/api-report.js';

const checkout = join(import.meta.dirname, '../..');

test('the public API is as recorded; after a change that breaks nothing, record it with `npm run test:package -- -u`', async () => {
  const report = apiReport(join(inject('installs').projects.tarball, 'node_modules/beatlock'));
  expect(report.match(/.*[:<|,] ?any\b.*/g)).toBeNull();
  await expect(report).toMatchFileSnapshot('api-report.txt');
});

test('the examples in the docs type-check against the built package', () => {
  const pages = ['README.md', ...readdirSync(join(checkout, 'docs')).map((name) => `docs/${name}`)].filter((name) =>
    name.endsWith('.md'),
  );
  // Inside the checkout, `beatlock` resolves through the package's own exports.
  const examples = new Map(
    pages.flatMap((page) =>
      [...readFileSync(join(checkout, page), 'utf8').matchAll(/^```(tsx?)\n(.*?)^```/gms)].map(([, kind, code], i) => [
        join(checkout, `${page}.${i + 1}.${kind}`),
        `${code}\nexport {};`,
      ]),
    ),
  );
  const options = {
    strict: true,
    noEmit: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
    jsx: ts.JsxEmit.ReactJSX,
    skipLibCheck: true,
    types: ['node'],
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => examples.get(path) ?? ts.sys.readFile(path);
  const program = ts.createProgram([...examples.keys()], options, host);
  expect(examples.size).toBeGreaterThan(20);
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host)).toBe('');
});
