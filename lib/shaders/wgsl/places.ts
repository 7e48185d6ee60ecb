/** Parts of variables and of uniforms. Finding one evaluates its indices, once and in order. */
import type { Expression, ExpressionOf, Variable } from '../tree.js';
import type { ArrayType, StructType } from '../types.js';
import { rootVariable } from '../walk.js';
import { AXES, fieldName } from './module.js';
import { elementAddress, fieldAddress, uniformAddress, type Address } from './uniforms.js';
import type { Writer } from './writer.js';

/** Gives the text of an expression. */
export type Evaluate = (out: Writer, node: Expression) => string;

export interface Place {
  readonly root: Variable;
  /** A WGSL reference. */
  readonly text: string;
  /** Two or more components of that vector, to which WGSL cannot assign at once. */
  readonly components?: readonly number[];
}

export const swizzleText = (components: readonly number[]): string =>
  components.map((component) => AXES[component]).join('');

export function variableText({ module }: Writer, variable: Variable): string {
  const name = module.variable(variable);
  return variable.storage === 'parameter' && variable.direction !== 'in' ? `(*${name})` : name;
}

export function fieldText(object: string, node: ExpressionOf<'field'>): string {
  return `${object}.${fieldName(node.object.type as StructType, node.name)}`;
}

/** Browsers' WebGL clamps an index to its range. WGSL would take a negative one as too large. */
export function indexText(index: Expression, text: string): string {
  return index.constant || index.type.name === 'uint' ? text : `max(${text}, 0)`;
}

/** An index that later side effects cannot change. */
function heldIndex(out: Writer, index: Expression, evaluate: Evaluate): string {
  return index.constant
    ? String(index.constant[0])
    : out.hold(indexText(index, evaluate(out, index)));
}

export function placeOf(out: Writer, node: Expression, evaluate: Evaluate): Place {
  if (!('object' in node)) {
    const { variable } = node as ExpressionOf<'variable'>;
    return { root: variable, text: variableText(out, variable) };
  }
  const { root, text, components } = placeOf(out, node.object, evaluate);
  if (node.kind === 'field') return { root, text: fieldText(text, node) };
  if (node.kind === 'swizzle') {
    const picked = node.components.map((component) => components?.[component] ?? component);
    if (picked.length > 1) return { root, text, components: picked };
    return { root, text: `${text}.${AXES[picked[0]]}` };
  }
  const index = heldIndex(out, node.index, evaluate);
  if (!components) return { root, text: `${text}[${index}]` };
  return { root, text: `${text}[vec${components.length}i(${components.join(', ')})[${index}]]` };
}

export function read({ text, components }: Place): string {
  return components ? `${text}.${swizzleText(components)}` : text;
}

export function store(out: Writer, { root, text, components }: Place, value: string): void {
  out.effects.noteWrite(root);
  if (!components) return out.line(`${text} = ${value};`);
  const whole = out.hold(value);
  components.forEach((to, from) => out.line(`${text}.${AXES[to]} = ${whole}.${AXES[from]};`));
}

/** Whether a node is a uniform, or is reached from one through fields and array elements alone. */
export function isUniformPart(node: Expression): boolean {
  if (node.kind === 'variable') return node.variable.storage === 'uniform';
  const step =
    node.kind === 'field' || (node.kind === 'index' && node.object.type.kind === 'array');
  return step && isUniformPart(node.object);
}

/** Whether a node is a part of a variable that the shader can change. */
export function isVariablePart(node: Expression): boolean {
  const root = rootVariable(node);
  return root !== undefined && root.storage !== 'uniform' && !root.constant;
}

/** An index out of range stays within its own array, as WebGL demands. */
export function addressOf(out: Writer, node: Expression, evaluate: Evaluate): Address {
  if (node.kind === 'variable') return uniformAddress(out, node.variable);
  if (node.kind === 'field') return fieldAddress(addressOf(out, node.object, evaluate), node.name);
  const { object, index } = node as ExpressionOf<'index'>;
  const array = addressOf(out, object, evaluate);
  if (index.constant) return elementAddress(array, index.constant[0]);
  const last = (object.type as ArrayType).length - 1;
  return elementAddress(array, out.hold(`clamp(i32(${evaluate(out, index)}), 0, ${last})`));
}
