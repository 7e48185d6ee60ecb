/** The public surface, as the TypeScript compiler and so an editor sees it. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../support/child.js';

export const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** Each entry point, such as `drawlist/node`, with the path of its declarations in the package. */
export const ENTRY_POINTS = Object.entries<{ types?: string }>(manifest.exports).flatMap(
  ([path, { types }]) => (types ? [{ entry: `drawlist${path.slice(1)}`, types }] : []),
);

/** All exports, by entry point and name. `locate` gives the file to read for a path of declarations. */
export function readSurface(locate: (types: string) => string, options: ts.CompilerOptions = {}) {
  const program = ts.createProgram(
    ENTRY_POINTS.map(({ types }) => locate(types)),
    { module: ts.ModuleKind.NodeNext, strict: true, types: [], ...options },
  );
  const checker = program.getTypeChecker();
  const exported = ENTRY_POINTS.flatMap(({ entry, types }) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(locate(types))!)!;
    return checker
      .getExportsOfModule(module)
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .map((alias) => {
        const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
        // A class that is exported with `type` cannot be constructed.
        const isTypeOnly = alias.declarations!.some(ts.isTypeOnlyExportDeclaration);
        const kind = symbol.flags & ts.SymbolFlags.Value && !isTypeOnly ? 'value' : 'type';
        return { entry, name: alias.name, kind, symbol };
      });
  });
  return { checker, exported };
}

/**
 * The values, and the options at any depth of their parameters, for which hover and completion
 * would show no comment. `seen` counts the options.
 */
export function findUndocumented({ checker, exported }: ReturnType<typeof readSurface>) {
  const missing = new Set<string>();
  const visited = new Set<ts.Type>();
  const exportedSymbols = new Set(exported.map(({ symbol }) => symbol));
  const hasComment = (symbol: ts.Symbol) => symbol.getDocumentationComment(checker).length > 0;
  const fileOf = (symbol: ts.Symbol) => symbol.declarations?.[0]?.getSourceFile().fileName ?? '';
  const isOurs = (symbol: ts.Symbol) => !/node_modules\/(?!drawlist\/dist)/.test(fileOf(symbol));
  let seen = 0;

  function visit(type: ts.Type, path: string): void {
    if (visited.has(type)) return;
    visited.add(type);
    if (type.isUnion()) return type.types.forEach((member) => visit(member, path));
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return;
    // What a builder or a backend made is passed on as it is: nobody types its fields.
    const isMade = exportedSymbols.has(type.symbol) && !type.symbol.name.endsWith('Options');
    if (isMade || type.getProperty('kind')) return;
    checker.getIndexInfosOfType(type).forEach((index) => visit(index.type, `${path}[]`));
    if (checker.isArrayLikeType(type)) return;
    for (const option of checker.getPropertiesOfType(type).filter(isOurs)) {
      seen++;
      if (!hasComment(option)) missing.add(`${path}.${option.name} (${fileOf(option)})`);
      visit(checker.getTypeOfSymbol(option), `${path}.${option.name}`);
    }
  }

  for (const { entry, name, kind, symbol } of exported) {
    if (kind === 'value' && !hasComment(symbol))
      missing.add(`${entry} ${name} (${fileOf(symbol)})`);
    // Its types are written by the user, and the parameters of their methods are only read.
    if (entry === 'drawlist/backend' && kind === 'type') continue;
    const types =
      kind === 'value'
        ? [checker.getTypeOfSymbol(symbol)]
        : checker
            .getPropertiesOfType(checker.getDeclaredTypeOfSymbol(symbol))
            .filter((member) => member.flags & ts.SymbolFlags.Method && isOurs(member))
            .map((method) => checker.getTypeOfSymbol(method));
    for (const signature of types.flatMap((type) => type.getCallSignatures())) {
      for (const parameter of signature.parameters) {
        visit(checker.getTypeOfSymbol(parameter), `${name}(${parameter.name})`);
      }
    }
  }
  return { missing: [...missing], seen };
}
