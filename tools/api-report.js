// The public API of the built package: every export with its public members, and the command's flags.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

const printer = ts.createPrinter({ removeComments: true });

/** The declarations that `symbols` name, and those of the package that they mention in turn. */
function declarationsOf(symbols, checker, folder) {
  const real = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const isOurs = (node) => node.getSourceFile().fileName.startsWith(folder) && !ts.isSourceFile(node);
  const found = new Set(symbols.flatMap((symbol) => real(symbol).declarations));
  const visit = (node) => {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    for (const declaration of symbol ? (real(symbol).declarations ?? []) : []) {
      const topLevel =
        ts.isVariableDeclaration(declaration) || (declaration.parent && ts.isSourceFile(declaration.parent));
      if (topLevel && isOurs(declaration)) found.add(declaration);
    }
    ts.forEachChild(node, visit);
  };
  for (const declaration of found) visit(declaration);
  return found;
}

function commandFlags(folder) {
  const help = (...args) =>
    execFileSync(process.execPath, [join(folder, 'dist/cli.js'), ...args, '--help'], { encoding: 'utf8' });
  const commands = [
    ...help()
      .split('Commands:')[1]
      .split('\n\n')[0]
      .matchAll(/^ {2}(?!help)(\w+)/gm),
  ].map(([, name]) => name);
  return commands.flatMap((name) =>
    [...help(name).matchAll(/^Usage: .*|^ {2}-\S.*?(?= {2}|$)/gm)].map(([line]) => line),
  );
}

/** The report for the package that is built or installed in `folder`. */
export function apiReport(folder) {
  const { exports } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const entries = Object.entries(exports).filter(([, target]) => target.types);
  const options = { module: ts.ModuleKind.NodeNext, strict: true, skipLibCheck: true, types: [] };
  const program = ts.createProgram(
    entries.map(([, { types }]) => join(folder, types)),
    options,
  );
  const checker = program.getTypeChecker();
  const seen = new Set();
  const sections = entries.map(([path, { types }]) => {
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(join(folder, types))));
    const fresh = [...declarationsOf(symbols, checker, join(folder, 'dist'))].filter(
      (node) => !seen.has(node) && seen.add(node),
    );
    const texts = fresh.map((node) =>
      printer
        .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
        .replace(/^(export )?(declare )?/, '')
        .replace(/ +#private;\n/, ''),
    );
    const names = symbols.map(({ name }) => name).sort();
    return [`## beatlock${path.slice(1)}`, `exports ${names.join(', ')}`, ...texts.sort()].join('\n\n');
  });
  return `${[...sections, ['## The command', ...commandFlags(folder)].join('\n')].join('\n\n')}\n`;
}
