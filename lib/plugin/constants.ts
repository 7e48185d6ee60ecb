/**
 * Works out the values of expressions at build time, without running any code of the program.
 * What it cannot be sure of is `Unknown`, and is left to run time.
 */
import type { NodePath } from '@babel/traverse';
import type * as t from '@babel/types';
import * as shipped from '../shaders/modules/index.js';
import { libraryExportOf } from './library.js';
import { isOnlyRead, PURE_METHODS } from './mutation.js';
import type { FilePlace, Origins } from './origins.js';
import { importOf, isWrapper, nameOf, type Import, type Script } from './scripts.js';

const MAX_QUOTED = 40;

/** Thrown for an expression whose value only running the program would tell. */
export class Unknown extends Error {
  constructor({ node }: NodePath, { code }: Script) {
    const text = code.slice(node.start!, node.end!).replace(/\s+/g, ' ');
    super(text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}...` : text);
  }
}

export interface Evaluation {
  readonly script: Script;
  readonly origins: Origins;
  /** The declarations being worked out, so that one that needs itself comes to an end. */
  readonly open: readonly NodePath[];
  /** The value of another file's export. Undefined if it is unknown. */
  readonly imported: (wanted: Import, from: Evaluation) => Promise<unknown>;
}

const ARITHMETIC: Readonly<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '<<': (a, b) => a << b,
};

const GLOBALS = new Map<string, unknown>([
  ['undefined', undefined],
  ['Math', Object.freeze({ PI: Math.PI, E: Math.E, SQRT2: Math.SQRT2 })],
]);

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

function unknown(path: NodePath, { script }: Evaluation): never {
  throw new Unknown(path, script);
}

/** `skipped` is the width of an opening quote. */
export function placeOf({ loc }: t.Node, { path }: Script, skipped = 0): FilePlace {
  return { path, line: loc!.start.line, column: loc!.start.column + 1 + skipped };
}

function isGlobal(path: NodePath, name: string): boolean {
  return path.matchesPattern(name) && !path.scope.getBinding(name.split('.')[0]);
}

/** An argument, an element or a part of a text, in order, since each may read files. */
async function valuesOf(paths: readonly NodePath[], at: Evaluation): Promise<unknown[]> {
  const values: unknown[] = [];
  for (const path of paths) {
    if (!path.isSpreadElement()) {
      values.push(await valueOf(path, at));
      continue;
    }
    const items = await valueOf(path.get('argument'), at);
    values.push(...(Array.isArray(items) ? items : unknown(path, at)));
  }
  return values;
}

async function textOf(
  path: NodePath<t.TemplateLiteral>,
  form: 'cooked' | 'raw',
  at: Evaluation,
): Promise<string> {
  const values = await valuesOf(path.get('expressions'), at);
  const parts = path.node.quasis.flatMap((quasi, index) => {
    const text = quasi.value[form] ?? unknown(path, at);
    at.origins.noteLiteral(text, placeOf(quasi, at.script), text === quasi.value.raw);
    return index < values.length ? [text, `${values[index]}`] : [text];
  });
  return at.origins.join(parts);
}

async function isRawTag(tag: NodePath, at: Evaluation): Promise<boolean> {
  return (await valueOf(tag, at)) === String.raw;
}

/** The values of the keys in `ignored` need not be known. */
export async function objectOf(
  path: NodePath<t.ObjectExpression>,
  at: Evaluation,
  ignored: readonly string[] = [],
): Promise<object> {
  const entries: [string, unknown][] = [];
  for (const property of path.get('properties')) {
    if (property.isSpreadElement()) {
      entries.push(...Object.entries((await valueOf(property.get('argument'), at)) ?? {}));
      continue;
    }
    if (!property.isObjectProperty()) return unknown(property, at);
    const { key, computed } = property.node;
    const isName = !computed && key.type === 'Identifier';
    const name = isName ? nameOf(key) : String(await valueOf(property.get('key'), at));
    if (name === '__proto__') return unknown(property, at);
    if (!ignored.includes(name)) entries.push([name, await valueOf(property.get('value'), at)]);
  }
  return Object.fromEntries(entries);
}

async function keyOf(path: NodePath<t.MemberExpression>, at: Evaluation): Promise<string> {
  const { property, computed } = path.node;
  return computed
    ? String(await valueOf(path.get('property'), at))
    : nameOf(property as t.Identifier);
}

async function memberOf(path: NodePath<t.MemberExpression>, at: Evaluation): Promise<unknown> {
  if (isGlobal(path, 'String.raw')) return String.raw;
  const object = Object(await valueOf(path.get('object'), at)) as Record<string, unknown>;
  const key = await keyOf(path, at);
  return Object.hasOwn(object, key) ? object[key] : unknown(path, at);
}

async function resultOf(path: NodePath<t.CallExpression>, at: Evaluation): Promise<unknown> {
  const callee = path.get('callee');
  const args = (): Promise<unknown[]> => valuesOf(path.get('arguments'), at);
  if (libraryExportOf(callee, at.script.path) === 'shaderModule') {
    return shipped.shaderModule((await args())[0] as shipped.ShaderModule);
  }
  if (isGlobal(callee, 'Object.freeze')) return Object.freeze((await args())[0]);
  if (!callee.isMemberExpression()) return unknown(path, at);
  const name = await keyOf(callee, at);
  if (!PURE_METHODS.includes(name)) return unknown(path, at);
  const object = await valueOf(callee.get('object'), at);
  const given = await args();
  try {
    return (object as Record<string, (...all: unknown[]) => unknown>)[name](...given);
  } catch {
    return unknown(path, at);
  }
}

async function operationOf(path: NodePath<t.BinaryExpression>, at: Evaluation): Promise<unknown> {
  const { operator } = path.node;
  const [left, right] = await valuesOf([path.get('left'), path.get('right')], at);
  if (typeof left === 'number' && typeof right === 'number') {
    return ARITHMETIC[operator]?.(left, right) ?? unknown(path, at);
  }
  const joinsText = operator === '+' && (typeof left === 'string' || typeof right === 'string');
  return joinsText ? at.origins.join([`${left}`, `${right}`]) : unknown(path, at);
}

/** The value of a name in the scope of `use`. */
export async function constantOf(name: string, use: NodePath, at: Evaluation): Promise<unknown> {
  const binding = use.scope.getBinding(name);
  if (!binding) return GLOBALS.has(name) ? GLOBALS.get(name) : unknown(use, at);
  const { path, kind, referencePaths } = binding;
  const isConstant =
    kind === 'const' && path.isVariableDeclarator() && path.get('id').isIdentifier();
  if (!isConstant || !path.node.init || at.open.includes(path)) return unknown(use, at);
  const value = await valueOf(path.get('init') as NodePath, { ...at, open: [...at.open, path] });
  return staysAsItIs(value, referencePaths, at) ? value : unknown(use, at);
}

function staysAsItIs(value: unknown, uses: readonly NodePath[], { script }: Evaluation): boolean {
  if (!isObject(value) || Object.isFrozen(value)) return true;
  return uses.every((use) => isOnlyRead(use, script.path));
}

async function importedValue(path: NodePath, wanted: Import, at: Evaluation): Promise<unknown> {
  const value =
    wanted.specifier === 'drawlist'
      ? (shipped as Record<string, unknown>)[wanted.name]
      : await at.imported(wanted, at);
  const binding = path.isIdentifier() ? path.scope.getBinding(path.node.name) : undefined;
  const isKnown = value !== undefined && staysAsItIs(value, binding?.referencePaths ?? [], at);
  return isKnown ? value : unknown(path, at);
}

/** Throws `Unknown` if the value is not certain. */
export async function valueOf(given: NodePath, at: Evaluation): Promise<unknown> {
  const imported = importOf(given);
  if (imported) return importedValue(given, imported, at);
  if (isWrapper(given)) return valueOf(given.get('expression') as NodePath, at);
  const { node } = given;
  const path = given as never;
  switch (node?.type) {
    case 'StringLiteral': {
      const isVerbatim = !String(node.extra?.raw).includes('\\');
      return at.origins.noteLiteral(node.value, placeOf(node, at.script, 1), isVerbatim);
    }
    case 'NumericLiteral':
    case 'BooleanLiteral':
      return node.value;
    case 'TemplateLiteral':
      return textOf(path, 'cooked', at);
    case 'TaggedTemplateExpression':
      if (!(await isRawTag(given.get('tag') as NodePath, at))) return unknown(given, at);
      return textOf(given.get('quasi') as never, 'raw', at);
    case 'UnaryExpression': {
      const value = node.operator === '-' && (await valueOf(given.get('argument') as NodePath, at));
      return typeof value === 'number' ? -value : unknown(given, at);
    }
    case 'BinaryExpression':
      return operationOf(path, at);
    case 'ConditionalExpression': {
      const test = await valueOf(given.get('test') as NodePath, at);
      return valueOf(given.get(test ? 'consequent' : 'alternate') as NodePath, at);
    }
    case 'ArrayExpression':
      if (node.elements.includes(null)) return unknown(given, at);
      return valuesOf(given.get('elements') as NodePath[], at);
    case 'ObjectExpression':
      return objectOf(path, at);
    case 'MemberExpression':
      return memberOf(path, at);
    case 'CallExpression':
      return resultOf(path, at);
    case 'Identifier':
      return constantOf(node.name, given, at);
    default:
      return unknown(given, at);
  }
}
