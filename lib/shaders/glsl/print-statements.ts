/** Prints lowered statements and functions. */
import type { FunctionNode, Global, Statement, StatementOf } from '../tree.js';
import type { NumericType } from '../types.js';
import { ASSIGNMENT, printExpression, printScalar } from './print-expressions.js';
import type { Printer } from './printer.js';

const MAX_INDENT = 32;

/** `vec2 name = value;`. */
export function printDeclaration(printer: Printer, { variable, value }: Global): string {
  const head = printer.declarator(variable.type, printer.nameOf(variable), variable.at);
  if (!value) return `${head};`;
  return `${variable.constant && !printer.old ? 'const ' : ''}${head} = ${printExpression(printer, value, ASSIGNMENT)};`;
}

/** Statements on lines of their own, each of which starts with a line break. */
export function printLines(printer: Printer, body: readonly Statement[], depth: number): string {
  const indent = lineStart(depth);
  let text = '';
  for (const node of body) text += indent + printStatement(printer, node, depth);
  return text;
}

function lineStart(depth: number): string {
  return `\n${'  '.repeat(Math.min(depth, MAX_INDENT))}`;
}

function printBlock(printer: Printer, body: readonly Statement[], depth: number): string {
  return `{${printLines(printer, body, depth + 1)}${lineStart(depth)}}`;
}

function printSwitch(printer: Printer, node: StatementOf<'switch'>, depth: number): string {
  const { scalar } = node.selector.type as NumericType;
  const cases = node.cases.map(({ labels, body }, position) => {
    const heads = labels.map((label) =>
      label === 'default' ? 'default:' : `case ${printScalar(scalar, label)}:`,
    );
    // Drivers drop an empty block, and then miss a statement after the last label.
    const ending = position === node.cases.length - 1 ? ' break;' : '';
    return `${lineStart(depth)}${heads.join(' ')} ${printBlock(printer, body, depth)}${ending}`;
  });
  return `switch (${printExpression(printer, node.selector)}) {${cases.join('')}${lineStart(depth)}}`;
}

function printStatement(printer: Printer, node: Statement, depth: number): string {
  const block = (body: readonly Statement[]): string => printBlock(printer, body, depth);
  switch (node.kind) {
    case 'declare':
      return printDeclaration(printer, node);
    case 'expression':
      return `${printExpression(printer, node.expression)};`;
    case 'block':
      return block(node.body);
    case 'if': {
      const text = `if (${printExpression(printer, node.condition)}) ${block(node.whenTrue)}`;
      return node.whenFalse.length > 0 ? `${text} else ${block(node.whenFalse)}` : text;
    }
    case 'loop': {
      const init = node.init.length > 0 ? printStatement(printer, node.init[0], depth) : ';';
      const parts = [node.condition, node.step].map(
        (part) => part && printExpression(printer, part),
      );
      return `for (${init} ${parts.join('; ')}) ${block(node.body)}`;
    }
    case 'do':
      return `do ${block(node.body)} while (${printExpression(printer, node.condition)});`;
    case 'switch':
      return printSwitch(printer, node, depth);
    case 'return':
      return node.value ? `return ${printExpression(printer, node.value)};` : 'return;';
    default:
      return `${node.kind};`;
  }
}

/** Prints `lowered` under the name by which calls know `original`. */
export function printFunction(
  printer: Printer,
  original: FunctionNode,
  lowered: FunctionNode,
): string {
  const parameters = lowered.parameters.map((parameter) => {
    const { type, direction, at } = parameter;
    return `${direction} ${printer.declarator(type, printer.nameOf(parameter), at)}`;
  });
  const head = `${printer.typeName(lowered.returns, lowered.at)} ${printer.nameOf(original)}`;
  printer.sizeParameters = new Map();
  const body = printBlock(printer, lowered.body, 0);
  const sizes = [...printer.sizeParameters.values()];
  printer.sizesWanted.set(original, sizes);
  const all = [...parameters, ...sizes.map(({ glName }) => `vec2 ${glName}`)];
  return `${head}(${all.join(', ')}) ${body}`;
}
