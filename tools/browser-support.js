// Finds the platform APIs that TypeScript source uses, and holds them against MDN's compatibility data.
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';

const data = createRequire(import.meta.url)('@mdn/browser-compat-data');
const root = join(import.meta.dirname, '..');

/** MDN's name for the holder of a member, where TypeScript has another. */
const holderName = (name) =>
  name.replace(/Constructor$|^Readonly/, '').replace(/^(Ui|I|Float)\w*\d+\w*Array$/, 'TypedArray');

/** The name and MDN entry of a member of a type, or of a type that it extends. */
function memberEntry(type, member, isStatic, checker) {
  const holder = holderName(type.getSymbol()?.name ?? '');
  const group = data.api[holder] ?? data.javascript.builtins[holder];
  const entry = (isStatic && group?.[`${member}_static`]) || group?.[member];
  if (entry?.__compat) return [`${holder}.${member}`, entry];
  for (const base of type.isUnionOrIntersection() ? type.types : ((type.target ?? type).getBaseTypes?.() ?? [])) {
    const found = memberEntry(checker.getApparentType(base), member, isStatic, checker);
    if (found) return found;
  }
}

/** The name and MDN entry of what an identifier stands for, if that is part of the platform. */
function entryOf(node, program) {
  const checker = program.getTypeChecker();
  const { parent } = node;
  const isPlatform = (symbol) =>
    symbol?.declarations?.some((each) => program.isSourceFileDefaultLibrary(each.getSourceFile()));
  let holder;
  if (ts.isPropertyAccessExpression(parent) && parent.name === node) holder = parent.expression;
  else if (ts.isBindingElement(parent) && (parent.propertyName ?? parent.name) === node) holder = parent.parent;
  if (holder) {
    const type = checker.getApparentType(checker.getTypeAtLocation(holder).getNonNullableType());
    if (!isPlatform(type.getProperty(node.text))) return;
    // The constructor of a DOM class has a type with no name, but for its prototype.
    const prototype = type.getProperty('prototype');
    const isStatic = !!prototype && type.getSymbol()?.name === '__type';
    // A type that is picked from another has no name, so the one that declares the member is tried too.
    const declaring = checker.getTypeAtLocation(type.getProperty(node.text).declarations[0].parent);
    return (
      memberEntry(isStatic ? checker.getTypeOfSymbol(prototype) : type, node.text, isStatic, checker) ??
      memberEntry(declaring, node.text, false, checker)
    );
  }
  if (!ts.isExpression(node) || ts.isTypeReferenceNode(parent) || !isPlatform(checker.getSymbolAtLocation(node)))
    return;
  const entry = data.api[node.text] ?? data.api.Window[node.text] ?? data.javascript.builtins[node.text];
  return entry?.__compat && [node.text, entry];
}

function isSupported(entry, browser, version) {
  const statements = [entry.__compat.support[browser]].flat();
  return statements.some(
    ({ version_added: added, version_removed: removed, prefix, alternative_name: other, flags }) =>
      !removed && !prefix && !other && !flags && Number.parseFloat(String(added).replace('≤', '')) <= version,
  );
}

/**
 * What `files` use that a version of Safari lacks, on a Mac or an iPhone, as the files that use each API by its name.
 * Also gives how many APIs were checked.
 */
export function missingInSafari(files, version) {
  const config = join(root, 'tsconfig.json');
  const { options } = ts.parseJsonConfigFileContent(
    ts.readConfigFile(config, ts.sys.readFile).config,
    ts.sys,
    dirname(config),
  );
  const program = ts.createProgram(files, { ...options, lib: ['lib.esnext.full.d.ts'] });
  const [checked, missing] = [new Set(), {}];
  for (const file of files) {
    const visit = (node) => {
      const [name, entry] = (ts.isIdentifier(node) && entryOf(node, program)) || [];
      if (entry) checked.add(name);
      if (entry && !['safari', 'safari_ios'].every((browser) => isSupported(entry, browser, version))) {
        missing[name] = [...new Set([...(missing[name] ?? []), relative(root, file)])];
      }
      ts.forEachChild(node, visit);
    };
    visit(program.getSourceFile(file));
  }
  return { checked: checked.size, missing };
}
