/** Parses expressions. */
import { show } from '../../wording.js';
import { failSyntax, failType } from '../diagnostics.js';
import { precedenceOf } from '../precedence.js';
import type { BinaryOperator, Constant, Expression } from '../tree.js';
import { arrayOf, type ShaderType } from '../types.js';
import { childrenOf, hasEffects } from '../walk.js';
import { isKeyword } from './keywords.js';
import { integerValue, isName, type Token } from './lexer.js';
import { checkLimit } from './limits.js';
import { measure } from './measure.js';
import { blockMember, call, checkWritable, variableNamed } from './names.js';
import * as nodes from './nodes.js';
import type { Meaning, Parser } from './parser.js';

const FLOAT = /^((?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?|\d+e[+-]?\d+)f?$/i;
const ASSIGNMENT = /^([-+*/%&|^]|<<|>>)?=$/;
const NEW_OPERATOR = /^([%&|^~]|<<|>>)=?$/;

function checkDepth(node: Expression, depth: number): void {
  checkLimit('nesting', depth, node.at);
  for (const child of childrenOf(node)) checkDepth(child, depth + 1);
}

/** A chain of operators is parsed in a loop, but makes a deep tree: this bounds it. */
function bounded(node: Expression): Expression {
  checkDepth(node, 1);
  return node;
}

/** Counts the work of folding arrays and structs. */
function counted(p: Parser, node: Expression): Expression {
  if (node.constant && node.type.kind !== 'numeric') p.countData(node.constant.length, node.at);
  return node;
}

function takeOperator(p: Parser): Token {
  const token = p.next();
  if (p.dialect(token) === 100 && NEW_OPERATOR.test(token.text)) p.needs(300, token.text, token);
  return token;
}

function parseNumber(p: Parser): Expression {
  const token = p.next();
  const digits = FLOAT.exec(token.text)?.[1];
  if (digits !== undefined) return nodes.literal('float', Number(digits), token);
  const value = integerValue(token) ?? failSyntax(`${show(token.text)} is not a number`, token);
  const isUnsigned = /u$/i.test(token.text);
  if (isUnsigned) p.needs(300, 'uint', token);
  return nodes.literal(isUnsigned ? 'uint' : 'int', value, token);
}

function parseArguments(p: Parser): Expression[] {
  const args: Expression[] = [];
  p.expect('(');
  if (p.peek(1).text === ')') p.accept('void');
  if (p.accept(')')) return args;
  do args.push(p.nested(parseAssignment));
  while (p.accept(','));
  p.expect(')');
  return args;
}

/** Parses a constant integer, such as an array's length. */
export function parseInteger(p: Parser, what: string): Expression {
  const node = bounded(p.constant(() => p.nested(parseAssignment)));
  if (!node.constant || !nodes.isIntegerScalar(node.type)) {
    failType(`${what} must be a constant integer, such as 4, a const int or a macro`, node.at);
  }
  return node;
}

/** Parses `[4]` or `[]`, if it is there. An array whose length is left out has the length 0. */
export function parseArraySuffix(p: Parser, element: ShaderType): ShaderType {
  const opening = p.peek();
  if (!p.accept('[')) return element;
  let length = 0;
  if (!p.sees(']')) {
    [length] = parseInteger(p, "an array's length").constant!;
    if (length < 1) failType(`an array's length must be at least 1, got ${length}`, opening);
  }
  p.expect(']');
  if (element.kind === 'array' || p.sees('[')) {
    failType('GLSL ES has no arrays of arrays; use one long array, or a struct', opening);
  }
  if (element.kind === 'void') failType('there are no arrays of void', opening);
  const type = arrayOf(element, length);
  const { words, samplers } = measure(type);
  checkLimit('valueSize', words + samplers, opening);
  return type;
}

function parseFieldName(p: Parser): Token {
  return isName(p.peek()) ? p.next() : p.unexpected("a field's name");
}

/** Whether a block's instance comes next. It is no value, but may stand in parentheses: `(b[0]).x`. */
function seesBlock(p: Parser): boolean {
  if (p.blocks.size === 0) return false;
  let ahead = 0;
  while (p.peek(ahead).text === '(') checkLimit('nesting', ++ahead, p.peek());
  if (p.lookUp(p.peek(ahead).text)?.kind !== 'block') return false;
  let open = ahead++;
  for (; open > 0; open--) {
    ahead = p.pastBrackets(ahead);
    if (p.peek(ahead++).text !== ')') return false;
  }
  return true;
}

function parseBlockMember(p: Parser): Expression {
  let open = 0;
  while (p.accept('(')) open++;
  const skipClosing = (): void => {
    while (open > 0 && p.accept(')')) open--;
  };
  const { blocks, isArray } = p.lookUp(p.next().text) as Meaning & { kind: 'block' };
  let position = 0;
  skipClosing();
  if (isArray && p.sees('.') && p.peek(1).text === 'length') {
    p.next();
    const at = p.next();
    if (parseArguments(p).length > 0) failType('.length() takes no arguments', at);
    return nodes.literal('int', blocks.length, at);
  }
  if (isArray) {
    p.expect('[');
    const index = parseInteger(p, 'an index into an array of blocks');
    nodes.checkIndex(index, blocks.length, 'this array of blocks');
    [position] = index.constant!;
    p.expect(']');
    skipClosing();
  }
  p.expect('.');
  return blockMember(blocks[position], parseFieldName(p));
}

function parsePrimary(p: Parser): Expression {
  const token = p.peek();
  if (token.kind === 'number') return parseNumber(p);
  if (seesBlock(p)) return parseBlockMember(p);
  if (p.accept('(')) {
    const inner = p.nested(parseSequence);
    p.expect(')');
    return inner;
  }
  if (p.accept('true') || p.accept('false')) {
    return nodes.literal('bool', Number(token.text === 'true'), token);
  }
  const named = p.typeNamed(token);
  if (!named && (!isName(token) || isKeyword(token.text, undefined))) p.unexpected('a value');
  p.next();
  if (named) {
    const type = parseArraySuffix(p, named);
    if (type.kind === 'array') p.needs(300, 'array constructors', token);
    return counted(p, nodes.construct(type, parseArguments(p), token));
  }
  if (p.sees('(')) return call(p, token, parseArguments(p));
  return variableNamed(p, token);
}

function step(p: Parser, token: Token, target: Expression, prefix: boolean): Expression {
  const { type } = target;
  if (type.kind !== 'numeric' || type.scalar === 'bool') {
    failType(`${token.text} cannot take ${type.name}`, token);
  }
  checkWritable(p, target);
  return { kind: 'step', type, at: token, operator: token.text as '++' | '--', prefix, target };
}

function parseMember(p: Parser, object: Expression): Expression {
  const name = parseFieldName(p);
  if (name.text !== 'length' || !p.accept('(')) return nodes.select(object, name.text, name);
  p.accept('void');
  p.expect(')');
  p.needs(300, '.length()', name);
  if (object.type.kind !== 'array') {
    failType(`only arrays have .length(), got ${object.type.name}; did you mean length(x)?`, name);
  }
  const right = nodes.literal('int', object.type.length, name);
  if (!hasEffects(bounded(object))) return right;
  return { kind: 'comma', type: right.type, at: name, left: object, right };
}

function parsePostfix(p: Parser): Expression {
  let node = parsePrimary(p);
  for (;;) {
    const token = p.peek();
    if (p.accept('.')) {
      node = counted(p, parseMember(p, node));
    } else if (p.accept('[')) {
      node = counted(p, nodes.element(node, p.nested(parseSequence), token));
      p.expect(']');
    } else if (p.accept('++') || p.accept('--')) {
      node = step(p, token, node, false);
    } else {
      return node;
    }
  }
}

function parseUnary(p: Parser): Expression {
  const { text } = p.peek();
  if (text === '++' || text === '--') return step(p, p.next(), p.nested(parseUnary), true);
  if (text !== '-' && text !== '+' && text !== '!' && text !== '~') return parsePostfix(p);
  const token = takeOperator(p);
  return nodes.unary(text, p.nested(parseUnary), token);
}

function parseBinary(p: Parser, lowest: number): Expression {
  let left = parseUnary(p);
  while (precedenceOf(p.peek().text) >= lowest) {
    const token = takeOperator(p);
    const right = p.nested(() => parseBinary(p, precedenceOf(token.text) + 1));
    left = nodes.binary(token.text as BinaryOperator, counted(p, left), right, token);
  }
  return left;
}

function parseAssignment(p: Parser): Expression {
  const left = parseBinary(p, 1);
  const token = p.peek();
  if (p.accept('?')) {
    const whenTrue = p.nested(parseSequence);
    p.expect(':');
    return counted(p, nodes.ternary(left, whenTrue, p.nested(parseAssignment), token));
  }
  const match = ASSIGNMENT.exec(token.text);
  if (!match) return left;
  takeOperator(p);
  checkWritable(p, left);
  return nodes.assignment(left, p.nested(parseAssignment), token, match[1] as BinaryOperator);
}

function parseSequence(p: Parser): Expression {
  let left = parseAssignment(p);
  while (p.sees(',')) {
    const at = p.next();
    const right = parseAssignment(p);
    if (measure(right.type).samplers > 0) failType('a comma cannot give a sampler', at);
    // Only ES 1.00 allows a comma in a constant expression.
    const folds = p.needsConstant && p.dialect(at) !== 300 && left.constant;
    const constant: Constant | undefined = folds ? right.constant : undefined;
    left = { kind: 'comma', type: right.type, constant, at, left, right };
  }
  return left;
}

export function parseExpression(p: Parser): Expression {
  return bounded(parseSequence(p));
}

/** An expression that ends at a comma. */
export function parseInitializer(p: Parser): Expression {
  return bounded(parseAssignment(p));
}
