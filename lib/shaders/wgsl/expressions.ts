/**
 * Expressions. Side effects become statements, in GLSL's order, from left to right; the text that is
 * given back only reads, and is good until the next side effect.
 */
import type { Expression, ExpressionOf } from '../tree.js';
import { numeric, type NumericType } from '../types.js';
import { childrenOf } from '../walk.js';
import { builtin } from './builtins.js';
import { construct } from './constructors.js';
import { literal, namedConstant, scalarLiteral } from './literals.js';
import { binary, unary, type Numeric, type Operand } from './operators.js';
import {
  addressOf,
  fieldText,
  indexText,
  isUniformPart,
  isVariablePart,
  placeOf,
  read,
  store,
  swizzleText,
  variableText,
  type Place,
} from './places.js';
import { textureCall } from './textures.js';
import { load } from './uniforms.js';
import type { Arm, Writer } from './writer.js';

/** Compilers of WGSL limit how deeply an expression nests, so a deep one is cut into pieces. */
const MAX_DEPTH = 12;
/** Up to this many nodes, working out both sides of `?:` is cheaper than a branch. */
const MAX_SELECT_NODES = 8;

function operand(out: Writer, node: Expression): Operand {
  return { text: value(out, node), type: node.type, constant: node.constant };
}

/** Evaluates in order: what stands before a side effect is held, so that it keeps its value. */
function operands(out: Writer, nodes: readonly Expression[]): Operand[] {
  let held = nodes.length - 1;
  while (held > 0 && !out.effects.within(nodes[held])) held--;
  // What the front end did not fold, WGSL must not fold either: it might refuse the result.
  if (nodes.every(({ constant }) => constant)) {
    return nodes.map((node) => ({ text: out.temporary(value(out, node)), type: node.type }));
  }
  return nodes.map((node, at) => {
    const result = operand(out, node);
    return at < held && !node.constant ? { ...result, text: out.hold(result.text) } : result;
  });
}

/** The place that an assignment or a step changes, and the text of its new value. */
function change(out: Writer, node: ExpressionOf<'assign' | 'step'>): [Place, string] {
  const place = placeOf(out, node.target, value);
  const old = { text: read(place), type: node.target.type };
  if (node.kind === 'assign') {
    if (node.operator && out.effects.within(node.value)) old.text = out.hold(old.text);
    const given = operand(out, node.value);
    return [place, node.operator ? binary(out, node.operator, old, given) : given.text];
  }
  const { scalar } = node.type as NumericType;
  const one = { text: scalarLiteral(out.module, scalar, 1), type: numeric(scalar) };
  return [place, binary(out, node.operator === '++' ? '+' : '-', old, one)];
}

function assignment(out: Writer, node: ExpressionOf<'assign' | 'step'>): string {
  const [place, next] = change(out, node);
  const givesOld = node.kind === 'step' && !node.prefix;
  const result = out.temporary(givesOld ? read(place) : next);
  store(out, place, givesOld ? next : result);
  return result;
}

/** `out` and `inout` arguments are copied in and out, so they never alias. */
function call(out: Writer, node: ExpressionOf<'call'>): string {
  const { callee, args } = node;
  const { module, effects } = out;
  const lastEffect = args.findLastIndex((arg) => effects.within(arg));
  const copies: [Place, string][] = [];
  const texts = args.map((arg, at) => {
    const { direction } = callee.parameters[at];
    if (direction === 'in') return at < lastEffect ? out.hold(value(out, arg)) : value(out, arg);
    const place = placeOf(out, arg, value);
    const copy = out.temporary(direction === 'out' ? `${module.type(arg.type)}()` : read(place));
    copies.push([place, copy]);
    return `&${copy}`;
  });
  if (effects.discarders.has(callee)) effects.discards++;
  let text = `${module.name(callee)}(${texts.join(', ')})`;
  if (node.type.kind === 'void') out.line(`${text};`);
  else if (effects.ofNode(node)) text = out.hold(text);
  for (const [place, copy] of copies) store(out, place, copy);
  return text;
}

function builtinCall(out: Writer, { name, args, type }: ExpressionOf<'builtin'>): string {
  const [first, ...rest] = args;
  const result = type as NumericType;
  if (name === 'modf') {
    const parts = out.hold(`modf(${out.hold(value(out, first))})`);
    store(out, placeOf(out, rest[0], value), `${parts}.whole`);
    return `${parts}.fract`;
  }
  if (first.type.kind !== 'sampler') {
    return builtin(out.module, name, operands(out, args) as Numeric[], result);
  }
  const address = isUniformPart(first) ? addressOf(out, first, value) : undefined;
  const known = address?.texture.terms === '' ? address.texture.fixed : undefined;
  const sampler = known ?? out.hold(address ? load(out, address) : value(out, first));
  const isConstant = rest.every(({ constant }) => constant);
  const given = isConstant ? rest.map((arg) => operand(out, arg)) : operands(out, rest);
  return textureCall(out, { name, type: first.type, sampler, args: given as Numeric[], result });
}

function shortCircuit(out: Writer, { operator, left, right }: ExpressionOf<'binary'>): string {
  const first = left.constant ? out.temporary(value(out, left)) : value(out, left);
  const second = out.capture(() => value(out, right));
  if (second.lines.length === 0) return `(${first} ${operator} ${second.result})`;
  const result = out.temporary(first);
  out.block(operator === '&&' ? `if ${result}` : `if !${result}`, () => {
    out.append(second.lines);
    out.line(`${result} = ${second.result};`);
  });
  return result;
}

/** Whether evaluating these nodes is quick and changes nothing. */
function areCheap(nodes: Expression[]): boolean {
  for (let count = 0; count < MAX_SELECT_NODES; count++) {
    const node = nodes.pop() as Expression;
    if (['call', 'builtin', 'assign', 'step'].includes(node.kind) && !node.constant) return false;
    if (!node.constant) nodes.push(...childrenOf(node));
    if (nodes.length === 0) return true;
  }
  return false;
}

/** Runs `use` on the one side that a chain of `?:` picks. */
function choose(out: Writer, node: Expression, use: (side: Expression) => void): void {
  const arms: Arm[] = [];
  let last = node;
  while (last.kind === 'ternary') {
    const { condition, whenTrue, whenFalse } = last;
    arms.push({ condition: () => value(out, condition), body: () => use(whenTrue) });
    last = whenFalse;
  }
  out.branch(arms, () => use(last));
}

function ternary(out: Writer, node: ExpressionOf<'ternary'>): string {
  const { type, condition, whenTrue, whenFalse } = node;
  if (type.kind === 'numeric' && type.columns === 1 && areCheap([whenTrue, whenFalse])) {
    const [test, yes, no] = operands(out, [condition, whenTrue, whenFalse]);
    return `select(${no.text}, ${yes.text}, ${test.text})`;
  }
  const result = out.temporary(`${out.module.type(type)}()`);
  choose(out, node, (side) => out.line(`${result} = ${value(out, side)};`));
  return result;
}

function element(out: Writer, node: ExpressionOf<'index'>): string {
  const { object, index } = node;
  if (out.effects.within(index) && isVariablePart(object)) return read(placeOf(out, node, value));
  const [whole, at] = operands(out, [object, index]);
  return `${whole.text}[${indexText(index, at.text)}]`;
}

/** Firefox looks into an integer vector for a constant that it can refuse as a divisor or a shift. */
function construction(out: Writer, { type, args }: ExpressionOf<'construct'>): string {
  const text = construct(out, type, operands(out, args));
  const isInteger = type.kind === 'numeric' && type.scalar !== 'float';
  return isInteger && args.some(({ constant }) => constant) ? out.temporary(text) : text;
}

function translate(out: Writer, node: Expression): string {
  if (isUniformPart(node)) return load(out, addressOf(out, node, value));
  switch (node.kind) {
    case 'unary':
      return unary(node.operator, operands(out, [node.operand])[0] as Numeric);
    case 'binary': {
      if (node.operator === '&&' || node.operator === '||') return shortCircuit(out, node);
      const [left, right] = operands(out, [node.left, node.right]);
      return binary(out, node.operator, left, right);
    }
    case 'assign':
    case 'step':
      return assignment(out, node);
    case 'ternary':
      return ternary(out, node);
    case 'comma':
      perform(out, node.left);
      return operands(out, [node.right])[0].text;
    case 'call':
      return call(out, node);
    case 'builtin':
      return builtinCall(out, node);
    case 'construct':
      return construction(out, node);
    case 'field':
      return fieldText(value(out, node.object), node);
    case 'swizzle':
      return `${value(out, node.object)}.${swizzleText(node.components)}`;
    case 'index':
      return element(out, node);
    default:
      return variableText(out, (node as ExpressionOf<'variable'>).variable);
  }
}

/** The text of an expression's value. */
export function value(out: Writer, node: Expression): string {
  if (node.kind === 'variable' && node.variable.constant) {
    return namedConstant(out.module, node.variable, node.variable.constant);
  }
  if (node.constant) return literal(out.module, node.type, node.constant);
  out.depth++;
  const text = translate(out, node);
  const isDeep = out.depth-- % MAX_DEPTH === 0 && node.type.kind === 'numeric';
  return isDeep ? out.hold(text) : text;
}

/** Evaluates an expression for its side effects alone. */
export function perform(out: Writer, node: Expression): void {
  if (!out.effects.within(node)) return;
  if (node.kind === 'assign' || node.kind === 'step') store(out, ...change(out, node));
  else if (node.kind === 'ternary') choose(out, node, (side) => perform(out, side));
  else if (node.kind === 'comma') for (const side of childrenOf(node)) perform(out, side);
  else value(out, node);
}
