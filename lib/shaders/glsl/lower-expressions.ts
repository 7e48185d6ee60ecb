/**
 * Turns into statements what WebGL refuses or gets wrong: indices that must be constant, `?:` and
 * commas on structs and arrays, operands that change each other, and in ES 1.00 arrays as values.
 */
import { checkLimit } from '../front/limits.js';
import { measure } from '../front/measure.js';
import * as nodes from '../front/nodes.js';
import type { Expression, ExpressionOf } from '../tree.js';
import { numeric, VOID } from '../types.js';
import { childrenOf, hasEffects, withChildren, writtenBy } from '../walk.js';
import type { Lowering } from './lowering.js';

/** Longer chains of `else if` or `?:` are laid flat: deep nesting is refused, or computed wrongly. */
const MAX_CHAIN = 32;

function chainOf(first: Expression): ExpressionOf<'ternary'>[] {
  const chain = [];
  for (let link = first; link.kind === 'ternary'; link = link.whenFalse) chain.push(link);
  return chain;
}

const isShortCircuit = (node: Expression): boolean =>
  node.kind === 'binary' && (node.operator === '&&' || node.operator === '||');

const holdsSampler = ({ type }: Expression): boolean =>
  type.kind !== 'numeric' && measure(type).samplers > 0;

/** Whether an index is made of constants and loop indices alone. */
function isSteady(l: Lowering, node: Expression): boolean {
  if (node.constant) return true;
  if (node.kind === 'variable') return l.loopIndices.has(node.variable);
  const isPlain =
    node.kind === 'unary' ||
    (node.kind === 'construct' && node.type.kind === 'numeric') ||
    (node.kind === 'binary' && node.operator !== '%');
  return isPlain && childrenOf(node).every((child) => isSteady(l, child));
}

/** Whether the target refuses this index, so that each of its values has to be tried in turn. */
function needsSearch(l: Lowering, node: ExpressionOf<'index'>): boolean {
  const { object, index } = node;
  if (index.constant) return false;
  if (holdsSampler(node)) return true;
  const isUniform = object.kind === 'variable' && object.variable.storage === 'uniform';
  return l.old && !(isUniform && l.stage === 'vertex') && !isSteady(l, index);
}

function isRefused(l: Lowering, node: Expression): boolean {
  switch (node.kind) {
    case 'ternary':
      return node.type.kind !== 'numeric' || chainOf(node).length > MAX_CHAIN;
    case 'comma':
      return node.type.kind !== 'numeric' || node.left.type.kind !== 'numeric';
    case 'index':
      return needsSearch(l, node);
    case 'binary':
      return l.isBulky(node.left.type);
    case 'assign':
      return l.isBulky(node.type) || (l.old && node.operator === '%');
    case 'construct':
    case 'call':
      return l.isBulky(node.type);
    default:
      return false;
  }
}

/**
 * Whether the order within a node matters. Drivers read a variable among the operands only after
 * all are worked out, and may pass a variable itself for an `out` parameter instead of a copy.
 */
function isOrdered({ effects }: Lowering, node: Expression): boolean {
  if (node.kind === 'ternary' || node.kind === 'comma' || isShortCircuit(node)) return false;
  if (node.kind === 'assign' && !node.operator && node.target.kind === 'variable') return false;
  if (!effects.within(node)) return false;
  if (node.kind === 'call') {
    const writes = writtenBy(node).length;
    if (writes > (effects.writers.has(node.callee) ? 0 : 1)) return true;
  }
  const varying = childrenOf(node).filter((child) => !child.constant);
  return varying.length > 1 && varying.some((child) => effects.within(child));
}

/** Whether any part of an expression has to become statements. */
export function needsStatements(l: Lowering, node: Expression): boolean {
  if (node.constant && node.type.kind === 'numeric') return false;
  const isNeeded =
    l.refused.has(node) ||
    isRefused(l, node) ||
    isOrdered(l, node) ||
    childrenOf(node).some((child) => needsStatements(l, child));
  if (isNeeded) l.refused.add(node);
  return isNeeded;
}

function keep(l: Lowering, node: Expression): Expression {
  return node.constant ? node : l.temporary(node.type, node.at, node);
}

/** `a[i].b` with its indices worked out, so that it can be named again and again. */
function pin(l: Lowering, node: Expression): Expression {
  if (node.kind === 'variable' || (node.constant && node.type.kind === 'numeric')) return node;
  if (!('object' in node)) return l.temporary(node.type, node.at, lowerValue(l, node));
  const object = pin(l, node.object);
  if (node.kind !== 'index') return { ...node, object };
  if (!needsSearch(l, node)) {
    const index = isSteady(l, node.index) ? node.index : keep(l, lowerValue(l, node.index));
    return { ...node, object, index };
  }
  const { at } = node;
  const type = numeric('int');
  const bounds = [0, nodes.lengthOf(object.type) - 1].map((n) => nodes.literal('int', n, at));
  const args = [nodes.construct(type, [lowerValue(l, node.index)], at), ...bounds];
  return { ...node, object, index: keep(l, { kind: 'builtin', type, at, name: 'clamp', args }) };
}

function hasSearch(l: Lowering, node: Expression): boolean {
  if (!('object' in node)) return false;
  return (node.kind === 'index' && needsSearch(l, node)) || hasSearch(l, node.object);
}

/** Emits `use` so that it runs once, on a form of a pinned place that the target accepts. */
function search(l: Lowering, node: Expression, use: (place: Expression) => void): void {
  if (!('object' in node) || !hasSearch(l, node)) return use(node);
  search(l, node.object, (object) => {
    if (node.kind !== 'index' || !needsSearch(l, node)) return use({ ...node, object });
    const { at } = node;
    const attempt = (index: Expression, then?: () => void): void =>
      l.when(nodes.binary('==', index, node.index, at), () => {
        use({ ...node, object, index });
        then?.();
      });
    const length = nodes.lengthOf(object.type);
    if (!holdsSampler(node)) {
      return l.repeat(length, at, (index) => attempt(index, () => l.emit({ kind: 'break', at })));
    }
    l.count('copies', length, at);
    for (let index = 0; index < length; index++) attempt(nodes.literal('int', index, at));
  });
}

/** Where the value of `node` is left by whichever of several branches calls `give`. */
function gather(
  l: Lowering,
  node: Expression,
  write: (give: (value: Expression) => void) => void,
): Expression {
  if (node.type.kind === 'void') {
    write((value) => hasEffects(value) && l.run(value));
    return { kind: 'literal', type: VOID, at: node.at };
  }
  const result = l.temporary(node.type, node.at);
  write((value) => l.copy(result, value));
  return result;
}

/** Lowers an operation whose operands are lowered already. */
function finish(l: Lowering, node: Expression): Expression {
  const { at } = node;
  if (!isRefused(l, node)) return node;
  if (node.kind === 'assign') {
    const { target, value, operator } = node;
    if (operator) return nodes.assignment(target, nodes.binary(operator, target, value, at), at);
    l.copy(target, value);
    return target;
  }
  if (node.kind === 'binary') {
    const equal = l.temporary(node.type, at, nodes.literal('bool', 1, at));
    l.eachPart([node.left, node.right], ([a, b]) => {
      l.copy(equal, nodes.binary('&&', equal, nodes.binary('==', a, b, at), at));
    });
    return node.operator === '==' ? equal : nodes.unary('!', equal, at);
  }
  // A function that would return an array fills in one more parameter instead.
  const result = l.temporary(node.type, at);
  l.run({ ...withChildren(node, [...childrenOf(node), result]), type: VOID });
  return result;
}

/** Lowers an operation whose operands are lowered, or pinned places that may need a search. */
function settle(l: Lowering, node: Expression, operands: readonly Expression[]): Expression {
  if (!operands.some((part) => hasSearch(l, part))) return finish(l, withChildren(node, operands));
  return gather(l, node, (give) => {
    const next = (parts: readonly Expression[]): void => {
      const open = parts.findIndex((part) => hasSearch(l, part));
      if (open < 0) give(finish(l, withChildren(node, parts)));
      else search(l, parts[open], (place) => next(parts.with(open, place)));
    };
    next(operands);
  });
}

/** Works out operands from left to right. `out` and `inout` arguments are copied in and out. */
function lowerOperation(l: Lowering, node: Expression): Expression {
  const children = childrenOf(node);
  const written = new Set(writtenBy(node));
  const isCopied = (child: Expression): boolean => 'args' in node && written.has(child);
  const isPlace = (child: Expression): boolean => written.has(child) || holdsSampler(child);
  const searched = children.filter((c) => isPlace(c) && !isCopied(c) && hasSearch(l, c));
  checkLimit('searches', searched.length, node.at);
  const lastHard = children.findLastIndex((c) => needsStatements(l, c) || l.effects.within(c));
  const copies: [place: Expression, copy: Expression][] = [];
  const operands = children.map((child, position) => {
    if (!isPlace(child)) {
      const value = lowerValue(l, child);
      const isKept = searched.length > 0 || position < lastHard || l.effects.within(value);
      return isKept ? keep(l, value) : value;
    }
    const place = pin(l, child);
    if (!isCopied(child)) return place;
    const copy = l.temporary(child.type, child.at);
    const isRead = node.kind === 'call' && node.callee.parameters[position].direction === 'inout';
    if (isRead) search(l, place, (from) => l.copy(copy, from));
    copies.push([place, copy]);
    return copy;
  });
  const rest = settle(l, node, operands);
  if (copies.length === 0) return rest;
  const result = gather(l, node, (give) => give(rest));
  for (const [place, copy] of copies) search(l, place, (to) => l.copy(to, copy));
  return result;
}

/** Emits the first branch whose condition holds, or else the `rest`. */
export function lowerBranches<Branch>(
  l: Lowering,
  chain: readonly { readonly condition: Expression; readonly whenTrue: Branch }[],
  rest: Branch,
  write: (branch: Branch) => void,
): void {
  if (chain.length === 0) return write(rest);
  const [first] = chain;
  if (chain.length <= MAX_CHAIN) {
    return l.when(
      lowerValue(l, first.condition),
      () => write(first.whenTrue),
      () => lowerBranches(l, chain.slice(1), rest, write),
    );
  }
  const { at } = first.condition;
  const isOpen = l.temporary(numeric('bool'), at, nodes.literal('bool', 1, at));
  for (const { condition, whenTrue } of chain) {
    l.when(lowerValue(l, nodes.binary('&&', isOpen, condition, at)), () => {
      l.copy(isOpen, nodes.literal('bool', 0, at));
      write(whenTrue);
    });
  }
  l.when(isOpen, () => write(rest));
}

function lowerChoice(l: Lowering, node: ExpressionOf<'ternary'>): Expression {
  const chain = chainOf(node);
  return gather(l, node, (give) =>
    lowerBranches(l, chain, chain.at(-1)!.whenFalse, (value) => give(lowerValue(l, value))),
  );
}

/** Emits what has to run first, and gives what is left of the expression. */
export function lowerValue(l: Lowering, node: Expression): Expression {
  if (!needsStatements(l, node)) return node;
  const { at } = node;
  if ('object' in node) {
    const place = pin(l, node);
    return hasSearch(l, place) ? gather(l, node, (give) => search(l, place, give)) : place;
  }
  if (node.kind === 'ternary') return lowerChoice(l, node);
  if (node.kind === 'comma') {
    lowerEffects(l, node.left);
    return lowerValue(l, node.right);
  }
  if (node.kind === 'binary' && isShortCircuit(node)) {
    const result = l.temporary(node.type, at, lowerValue(l, node.left));
    const goesOn = node.operator === '&&' ? result : nodes.unary('!', result, at);
    l.when(goesOn, () => l.copy(result, lowerValue(l, node.right)));
    return result;
  }
  if (node.kind === 'assign' && node.operator && l.effects.within(node.value)) {
    // Spelled out, so that the target is read before the value can change it.
    const target = pin(l, node.target);
    const value = nodes.binary(node.operator, target, node.value, at);
    return lowerOperation(l, nodes.assignment(target, value, at));
  }
  if (node.kind !== 'construct' || !l.isBulky(node.type)) return lowerOperation(l, node);
  const result = l.temporary(node.type, at);
  lowerInto(l, result, node);
  return result;
}

/** Emits an expression whose value is not needed. */
export function lowerEffects(l: Lowering, node: Expression): void {
  const rest = lowerValue(l, node);
  if (hasEffects(rest)) l.run(rest);
}

/** Emits `target = node`, for a target that `node` does not read. */
export function lowerInto(l: Lowering, target: Expression, node: Expression): void {
  const { type, at } = node;
  if (node.kind !== 'construct' || !l.isBulky(type)) return l.copy(target, lowerValue(l, node));
  node.args.forEach((arg, position) => {
    const part =
      type.kind === 'struct'
        ? nodes.select(target, type.fields[position].name, at)
        : nodes.element(target, nodes.literal('int', position, at), at);
    lowerInto(l, part, arg);
  });
}
