/** Parses the scripts of a build, and finds where their names come from. */
import { parse, type ParserPlugin } from '@babel/parser';
import babelTraverse, { type NodePath } from '@babel/traverse';
import type * as t from '@babel/types';

export const SCRIPT = /\.[cm]?[jt]sx?$/;

export interface Script {
  readonly path: string;
  readonly code: string;
  readonly program: NodePath<t.Program>;
}

/** A name as another module exports it. */
export interface Import {
  readonly specifier: string;
  readonly name: string;
}

function syntaxOf(path: string): ParserPlugin[] {
  const decorators: ParserPlugin[] = ['decorators', 'decoratorAutoAccessors'];
  if (/\.[cm]?ts$/.test(path)) return ['typescript', ...decorators];
  return path.endsWith('.tsx') ? ['typescript', 'jsx', ...decorators] : ['jsx', ...decorators];
}

/** Undefined if the code does not parse. To say what is wrong with it is the bundler's job. */
export function parseScript(path: string, code: string): Script | undefined {
  let script: Script | undefined;
  try {
    const file = parse(code, {
      sourceType: 'module',
      errorRecovery: true,
      plugins: syntaxOf(path),
    });
    babelTraverse.default(file, {
      Program(program) {
        script = { path, code, program };
        program.skip();
      },
    });
  } catch {
    return undefined;
  }
  return script;
}

export function nameOf(node: t.Identifier | t.StringLiteral): string {
  return node.type === 'Identifier' ? node.name : node.value;
}

function declarationOf(name: NodePath<t.Identifier>): NodePath | undefined {
  return name.scope.getBinding(name.node.name)?.path;
}

function specifierOf({ parent }: NodePath): string {
  return (parent as t.ImportDeclaration).source.value;
}

/** What an expression imports, if it is an imported name, or a member of an imported namespace. */
export function importOf(path: NodePath): Import | undefined {
  if (path.isMemberExpression()) {
    const object = path.get('object');
    const { property, computed } = path.node;
    const namespace = object.isIdentifier() ? declarationOf(object) : undefined;
    if (!namespace?.isImportNamespaceSpecifier() || computed) return undefined;
    return { specifier: specifierOf(namespace), name: (property as t.Identifier).name };
  }
  const declaration = path.isIdentifier() ? declarationOf(path) : undefined;
  if (declaration?.isImportDefaultSpecifier()) {
    return { specifier: specifierOf(declaration), name: 'default' };
  }
  if (!declaration?.isImportSpecifier()) return undefined;
  return { specifier: specifierOf(declaration), name: nameOf(declaration.node.imported) };
}

/** Parentheses and types around an expression, which leave its value as it is. */
export function isWrapper({ node }: NodePath): boolean {
  return (
    'expression' in node && /^(TS(As|Satisfies|NonNull)Expression|TSTypeAssertion)$/.test(node.type)
  );
}
