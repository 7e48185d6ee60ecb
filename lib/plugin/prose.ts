/**
 * Shortens the error messages of drawlist's own files to their values. A text is cut only if all that
 * it can reach is an error's reason, so codes, places, shader code and `explain` stay as they are.
 *
 * Where that cannot be seen within one file, the comment `@__ADVICE__` before a declaration says so.
 * The texts of such a constant are cut, and such a function loses its body, with all that only it uses.
 */
import type { Binding, NodePath } from '@babel/traverse';
import type * as t from '@babel/types';
import type MagicString from 'magic-string';
import { importOf, isWrapper, type Script } from './scripts.js';

/** The arguments that become part of a reason, for the functions that files import from each other. */
const REASONS: Readonly<Record<string, readonly number[]>> = {
  DrawlistError: [1],
  shaderError: [1],
  failSyntax: [0],
  failType: [0],
  expectType: [2],
  refuse: [0],
  needFeature: [2],
  needWithin: [3],
  wrongType: [2, 5],
  custom: [0, 2],
  valueSchema: [0],
};

/** The start and end of a piece of text are kept if they are shorter than this, as `got ` is. */
const MIN_WORDS = 3;
const GAP = '...';

function isAdvice(declaration: NodePath): boolean {
  const { node } = declaration.parentPath!.isExportNamedDeclaration()
    ? declaration.parentPath!
    : declaration;
  return node.leadingComments?.some(({ value }) => value.trim() === '@__ADVICE__') ?? false;
}

class Flow {
  /** A cycle adds no way out, so a name that is being followed counts as fitting. */
  readonly #open = new Set<Binding>();

  /** Whether the value of an expression can end up nowhere but in a reason. */
  isReason(path: NodePath): boolean {
    const parent = path.parentPath!;
    if (isWrapper(parent)) return this.isReason(parent);
    switch (parent.node.type) {
      case 'CallExpression':
      case 'NewExpression':
        return path.listKey === 'arguments' ? this.#isReasonArgument(path) : this.isReason(parent);
      case 'TemplateLiteral':
      case 'LogicalExpression':
      case 'ArrayExpression':
        return this.isReason(parent);
      case 'BinaryExpression':
        return parent.node.operator === '+' && this.isReason(parent);
      case 'ConditionalExpression':
        return path.key === 'test' || this.isReason(parent);
      case 'IfStatement':
        return true;
      case 'UnaryExpression':
        return parent.node.operator === '!';
      case 'ObjectProperty':
        return path.key === 'value' && this.isReason(parent.parentPath!);
      case 'MemberExpression':
      case 'OptionalMemberExpression':
        return path.key === 'object' && this.#isPlainRead(parent) && this.isReason(parent);
      case 'VariableDeclarator':
        return isAdvice(parent.parentPath!) || this.#areReasons(parent.get('id') as NodePath);
      case 'AssignmentPattern':
        return this.#areReasons(parent.get('left') as NodePath);
      case 'ArrowFunctionExpression':
        return this.isReason(parent);
      case 'ReturnStatement':
        return this.#givesReasons(parent.getFunctionParent()!);
      default:
        return false;
    }
  }

  /** A method or `length` could depend on the words. */
  #isPlainRead(member: NodePath): boolean {
    const { computed } = member.node as t.MemberExpression;
    return computed && member.key !== 'callee';
  }

  #givesReasons(owner: NodePath): boolean {
    if (!owner.isFunctionDeclaration()) return owner.isExpression() && this.isReason(owner);
    return this.#isAlwaysReason(owner.parentPath.scope.getBinding(owner.node.id!.name));
  }

  #isReasonArgument(argument: NodePath): boolean {
    const callee = argument.parentPath!.get('callee') as NodePath;
    const position = argument.key as number;
    const imported = importOf(callee);
    if (imported) {
      const isOurs = imported.specifier.startsWith('.') && Object.hasOwn(REASONS, imported.name);
      return isOurs && REASONS[imported.name].includes(position);
    }
    const declaration = callee.isIdentifier() && callee.scope.getBinding(callee.node.name)?.path;
    if (!declaration) return false;
    const called = declaration.isVariableDeclarator() ? declaration.get('init') : declaration;
    const parameter = called.isFunction() ? called.get('params')[position] : undefined;
    return parameter !== undefined && this.#areReasons(parameter);
  }

  #areReasons(pattern: NodePath): boolean {
    const names = Object.keys(pattern.getBindingIdentifiers());
    return names.every((name) => this.#isAlwaysReason(pattern.scope.getBinding(name)));
  }

  /** An export counts as a reference, and is no reason. */
  #isAlwaysReason(binding: Binding | undefined): boolean {
    if (!binding || this.#open.has(binding)) return binding !== undefined;
    this.#open.add(binding);
    const fits = binding.referencePaths.every((use) => this.isReason(use));
    this.#open.delete(binding);
    return fits;
  }
}

function shortened(text: string): string {
  return text.replace(/.+/g, (line) => {
    if ((line.match(/[a-z]{2,}\b/gi)?.length ?? 0) < MIN_WORDS || !/\S \S/.test(line)) return line;
    // A quote or a bracket around a value stays with it.
    const before = /^([")](?=\W))?[,;:]? ?/.exec(line);
    const after = /( ["(]|(, got)? ?)$/.exec(line);
    return `${before?.[0]}${GAP}${after?.[0]}`;
  });
}

export function cutProse({ program }: Script, edits: MagicString): void {
  const flow = new Flow();
  const replace = ({ start, end }: t.Node, text: string, quote: string): void => {
    const short = shortened(text);
    if (short !== text)
      edits.overwrite(start!, end!, quote + JSON.stringify(short).slice(1, -1) + quote);
  };
  program.traverse({
    FunctionDeclaration(path) {
      if (!isAdvice(path)) return;
      const { start, end } = path.node.body;
      edits.overwrite(start!, end!, `{ return "${GAP}"; }`);
      path.skip();
    },
    StringLiteral(path) {
      if (flow.isReason(path)) replace(path.node, path.node.value, '"');
    },
    TemplateLiteral(path) {
      if (!flow.isReason(path)) return;
      for (const quasi of path.node.quasis) replace(quasi, quasi.value.cooked ?? '', '');
    },
  });
}
