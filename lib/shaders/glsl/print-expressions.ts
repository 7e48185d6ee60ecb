/** Prints lowered expressions, with no more parentheses than they need. */
import { precedenceOf } from '../precedence.js';
import type { Constant, Expression, ExpressionOf } from '../tree.js';
import type { NumericType, Scalar, StructType } from '../types.js';
import { printLookup, sizeOf } from './lookups.js';
import { fromConstant } from './lowering.js';
import { fieldName } from './names.js';
import { polyfill } from './polyfills.js';
import { refuse, type Printer } from './printer.js';

// The levels around those of the binary operators.
const COMMA = -2;
export const ASSIGNMENT = -1;
const TERNARY = 0;
const PREFIX = 12;
const POSTFIX = 13;

const LARGEST_FLOAT = 3.40282346e38;

function printFloat(value: number): string {
  if (value < 0 || Object.is(value, -0)) return `-${printFloat(-value)}`;
  let shortest = value;
  for (let digits = 6; digits <= 9 && String(shortest).length > 7; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) !== value) continue;
    shortest = rounded;
    break;
  }
  // Drivers read any decimal above the largest float as infinity, even one that rounds to it.
  const text = String(Math.min(shortest, LARGEST_FLOAT));
  return /[.e]/.test(text) ? text : `${text}.0`;
}

export function printScalar(scalar: Scalar, value: number): string {
  if (scalar === 'float') return printFloat(value);
  if (scalar === 'bool') return String(value !== 0);
  if (scalar === 'uint') return `${value}u`;
  return value === -(2 ** 31) ? '(-2147483647 - 1)' : String(value);
}

/** Infinity or NaN. ES 1.00 compilers fold any constant division to a finite number. */
function printNotFinite(printer: Printer, value: number): string {
  if (printer.old) printer.preamble.add('float own_zero = 0.0;');
  return `(${Math.sign(value) || 0}.0 / ${printer.old ? 'own_zero' : '0.0'})`;
}

function printConstant(printer: Printer, type: NumericType, constant: Constant): string {
  const { name, scalar, columns } = type;
  const parts = constant.map((value) =>
    Number.isFinite(value) ? printScalar(scalar, value) : printNotFinite(printer, value),
  );
  if (parts.length === 1) return parts[0];
  const isSplat = parts.every((part) => part === (columns > 1 ? '0.0' : parts[0]));
  return `${name}(${isSplat ? parts[0] : parts.join(', ')})`;
}

function printArguments(printer: Printer, args: readonly Expression[]): string[] {
  return args.map((arg) => printExpression(printer, arg, ASSIGNMENT));
}

function printBuiltin(
  printer: Printer,
  node: Pick<ExpressionOf<'builtin'>, 'name' | 'args' | 'type' | 'at'>,
): string {
  const { name, type, at } = node;
  const args = printArguments(printer, node.args);
  // Drivers may round a half either way. WebGPU rounds it to even, so all do.
  if (!printer.old) return `${name === 'round' ? 'roundEven' : name}(${args.join(', ')})`;
  if (node.args[0].type.kind === 'sampler') {
    return printLookup(printer, { ...node, kind: 'builtin' }, args);
  }
  if (name.includes('Bits')) refuse(`${name}()`, at);
  if (/^(dFd.|fwidth)$/.test(name)) printer.require('derivatives', `${name}()`, at);
  const parameters = node.args.map((arg) => arg.type as NumericType);
  return `${polyfill(printer, name, type as NumericType, parameters) ?? name}(${args.join(', ')})`;
}

function printCall(printer: Printer, { callee, args }: ExpressionOf<'call'>): string {
  const sizes = (printer.sizesWanted.get(callee) ?? []).map(({ holder, path }) =>
    sizeOf(printer, args[callee.parameters.indexOf(holder)], path),
  );
  return `${printer.nameOf(callee)}(${[...printArguments(printer, args), ...sizes].join(', ')})`;
}

/** The text of an expression, and how tightly it binds. */
function printNode(printer: Printer, node: Expression): [text: string, level: number] {
  const print = (part: Expression, level: number): string => printExpression(printer, part, level);
  const { type, at } = node;
  if (printer.old && 'operator' in node && /^([~&|^]|<<|>>)$/.test(node.operator ?? '')) {
    refuse(`bit operations such as ${node.operator}`, at);
  }
  switch (node.kind) {
    case 'unary':
      return [node.operator + print(node.operand, POSTFIX), PREFIX];
    case 'step': {
      const target = print(node.target, POSTFIX);
      return [node.prefix ? node.operator + target : target + node.operator, PREFIX];
    }
    case 'binary': {
      const { operator, left, right } = node;
      if (printer.old && operator === '%') {
        return [
          printBuiltin(printer, { name: 'remainder', args: [left, right], type, at }),
          POSTFIX,
        ];
      }
      const level = precedenceOf(operator);
      return [`${print(left, level)} ${operator} ${print(right, level + 1)}`, level];
    }
    case 'assign': {
      const [target, value] = [print(node.target, POSTFIX), print(node.value, ASSIGNMENT)];
      return [`${target} ${node.operator ?? ''}= ${value}`, ASSIGNMENT];
    }
    case 'ternary': {
      const branches = [node.whenTrue, node.whenFalse].map((part) => print(part, TERNARY));
      return [`${print(node.condition, TERNARY + 1)} ? ${branches.join(' : ')}`, TERNARY];
    }
    case 'comma':
      return [`${print(node.left, COMMA)}, ${print(node.right, ASSIGNMENT)}`, COMMA];
    case 'call':
      return [printCall(printer, node), POSTFIX];
    case 'builtin':
      return [printBuiltin(printer, node), POSTFIX];
    case 'construct': {
      const args = printArguments(printer, node.args).join(', ');
      return [`${printer.typeName(type, at)}(${args})`, POSTFIX];
    }
    case 'field': {
      const field = fieldName(node.object.type as StructType, node.name);
      return [`${print(node.object, POSTFIX)}.${field}`, POSTFIX];
    }
    case 'swizzle': {
      const letters = node.components.map((component) => 'xyzw'[component]).join('');
      return [`${print(node.object, POSTFIX)}.${letters}`, POSTFIX];
    }
    case 'index': {
      const index = node.index.constant?.[0] ?? print(node.index, ASSIGNMENT);
      return [`${print(node.object, POSTFIX)}[${index}]`, POSTFIX];
    }
    default:
      return [printer.nameOf((node as ExpressionOf<'variable'>).variable), POSTFIX];
  }
}

/** Prints an expression where what binds less tightly than `level` needs parentheses. */
export function printExpression(printer: Printer, node: Expression, level = COMMA): string {
  const { type, constant } = node;
  printer.checkType(type, node.at);
  if (constant && type.kind === 'numeric') {
    const text = printConstant(printer, type, constant);
    return level > PREFIX && text.startsWith('-') ? `(${text})` : text;
  }
  // A constant constructor that takes a part of another constant crashes Chromium's GPU process.
  const isFolded = constant && node.kind === 'construct';
  const [text, own] = printNode(printer, isFolded ? fromConstant(type, constant, node.at) : node);
  return own < level ? `(${text})` : text;
}
