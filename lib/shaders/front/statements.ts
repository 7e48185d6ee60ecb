/** Parses the statements of a function. */
import { failSyntax, failType } from '../diagnostics.js';
import type { Expression, Statement, Variable } from '../tree.js';
import { numeric } from '../types.js';
import { parseExpression, parseInitializer, parseInteger } from './expressions.js';
import { isKeyword } from './keywords.js';
import { isName, type Token } from './lexer.js';
import { assignment, expectType, isIntegerScalar, reference } from './nodes.js';
import type { Parser } from './parser.js';
import {
  allowOnly,
  parseDefaultPrecision,
  parseQualifiers,
  parseType,
  qualifierAhead,
} from './specifiers.js';
import { parseVariables } from './variables.js';

/** Tells `vec2 a`, `float[2] a` and `Misspelt a` from `vec2(a)` and `float[2](a, b)`. */
function seesDeclaration(p: Parser): boolean {
  const first = p.peek();
  if (first.text === 'struct' || qualifierAhead(p)) return true;
  if (!p.typeNamed(first)) {
    const isUnknown = isName(first) && !p.lookUp(first.text) && !isKeyword(first.text, undefined);
    return isUnknown && isName(p.peek(1));
  }
  return p.peek(p.pastBrackets(1)).text !== '(';
}

function parseSimple(p: Parser): Statement[] {
  const at = p.peek();
  if (p.accept(';')) return [];
  if (p.accept('precision')) {
    parseDefaultPrecision(p);
    return [];
  }
  if (seesDeclaration(p)) {
    const declared = parseVariables(p, parseQualifiers(p), parseType(p));
    return declared.map(({ variable, value }) => {
      return { kind: 'declare', at: variable.at, variable, value };
    });
  }
  const expression = parseExpression(p);
  p.expect(';');
  return [{ kind: 'expression', at, expression }];
}

function asCondition(condition: Expression): Expression {
  expectType(condition, numeric('bool'), 'a condition');
  return condition;
}

function parseEnclosed(p: Parser): Expression {
  p.expect('(');
  const inner = parseExpression(p);
  p.expect(')');
  return inner;
}

/** Parses statements up to and with the `}` that closes `opening`, in the current scope. */
function parseUntilClosed(p: Parser, opening: Token): Statement[] {
  const lists: Statement[][] = [];
  while (!p.accept('}')) {
    if (p.peek().kind === 'end') failSyntax('this { is never closed; add }', opening);
    lists.push(p.nested(parseStatement));
  }
  return lists.flat();
}

/** Parses the body of a function or a loop, which in ES 3.00 shares the scope of its head. */
export function parseSharedBody(p: Parser): Statement[] {
  const opening = p.peek();
  const parse = (): Statement[] =>
    p.accept('{') ? parseUntilClosed(p, opening) : p.nested(parseStatement);
  return p.dialect(opening) === 300 ? parse() : p.scoped(parse);
}

function parseBranch(p: Parser): Statement[] {
  return p.scoped(() => parseSharedBody(p));
}

function parseLoopBody(p: Parser, parse: (p: Parser) => Statement[]): Statement[] {
  p.within.loops++;
  const body = parse(p);
  p.within.loops--;
  return body;
}

/** Parses `bool b = c` as a loop's condition: `b` is declared in `init`, and `b = c` is left. */
function parseDeclaredCondition(p: Parser, init: Statement[]): Expression {
  const qualifiers = parseQualifiers(p);
  allowOnly(qualifiers, ['constant'], 'a condition');
  const type = parseType(p);
  const at = p.name();
  p.expect('=');
  const value = asCondition(parseInitializer(p));
  const variable: Variable = { name: at.text, type, storage: 'local', at };
  p.declare(at, { kind: 'variable', variable, readOnly: qualifiers.words.has('constant') });
  init.push({ kind: 'declare', at, variable });
  return assignment(reference(variable), value, at);
}

function parseLoop(p: Parser, at: Token): Statement {
  const isFor = at.text === 'for';
  p.expect('(');
  const init = isFor ? parseSimple(p) : [];
  let condition: Expression | undefined;
  if (seesDeclaration(p)) condition = parseDeclaredCondition(p, init);
  else if (!isFor || !p.sees(';')) condition = asCondition(parseExpression(p));
  if (isFor) p.expect(';');
  const step = isFor && !p.sees(')') ? parseExpression(p) : undefined;
  p.expect(')');
  return { kind: 'loop', at, init, condition, step, body: parseLoopBody(p, parseSharedBody) };
}

function seesLabel(p: Parser): boolean {
  return p.sees('default') || (p.sees('case') && !p.lookUp('case'));
}

function parseLabel(p: Parser, selector: Expression): number | 'default' {
  const value = p.next().text === 'case' ? parseInteger(p, 'a case') : undefined;
  if (value) expectType(value, selector.type, 'a case of this switch');
  p.expect(':');
  return value ? value.constant![0] : 'default';
}

function parseSwitch(p: Parser, at: Token): Statement {
  p.needs(300, 'switch', at, 'if');
  const selector = parseEnclosed(p);
  if (!isIntegerScalar(selector.type)) expectType(selector, numeric('int'), "a switch's value");
  const cases: { labels: (number | 'default')[]; body: Statement[] }[] = [];
  const seen = new Set<number | 'default'>();
  p.expect('{');
  p.within.switches++;
  while (!p.accept('}')) {
    if (!seesLabel(p)) p.unexpected('case or default');
    const labels: (number | 'default')[] = [];
    while (seesLabel(p)) {
      const token = p.peek();
      const label = parseLabel(p, selector);
      if (seen.has(label)) failType(`this switch already has the case ${label}`, token);
      seen.add(label);
      labels.push(label);
    }
    if (p.sees('}')) failSyntax('the last case needs a statement; add break;', p.peek());
    const lists: Statement[][] = [];
    while (!seesLabel(p) && !p.sees('}')) lists.push(p.nested(parseStatement));
    cases.push({ labels, body: lists.flat() });
  }
  p.within.switches--;
  return { kind: 'switch', at, selector, cases };
}

function parseReturn(p: Parser, at: Token): Statement {
  const returns = p.within.returns!;
  const value = p.sees(';') ? undefined : parseExpression(p);
  if (returns.kind === 'void') {
    if (value) failType('a void function returns no value; remove it', value.at);
  } else {
    if (!value) failType(`this function must return ${returns.name}`, at);
    expectType(value, returns, 'the returned value');
  }
  p.within.hasReturn = true;
  p.expect(';');
  return { kind: 'return', at, value };
}

function parseJump(p: Parser, at: Token): Statement {
  const kind = at.text as 'break' | 'continue' | 'discard';
  const { loops, switches } = p.within;
  const fault = {
    break: loops + switches === 0 && 'a loop or a switch',
    continue: loops === 0 && 'a loop',
    discard: p.stage === 'vertex' && 'the fragment stage',
  }[kind];
  if (fault) failType(`${kind} belongs in ${fault}`, at);
  p.expect(';');
  return { kind, at };
}

function parseStatement(p: Parser): Statement[] {
  const at = p.peek();
  if (seesLabel(p)) failSyntax(`${at.text} belongs directly in a switch`, at);
  switch (at.text) {
    case '{':
      return [{ kind: 'block', at, body: parseBranch(p) }];
    case 'if': {
      p.next();
      const condition = asCondition(parseEnclosed(p));
      const whenTrue = parseBranch(p);
      const whenFalse = p.accept('else') ? parseBranch(p) : [];
      return [{ kind: 'if', at, condition, whenTrue, whenFalse }];
    }
    case 'for':
    case 'while':
      return [p.scoped(() => parseLoop(p, p.next()))];
    case 'do': {
      p.next();
      const body = parseLoopBody(p, parseBranch);
      p.expect('while');
      const condition = asCondition(parseEnclosed(p));
      p.expect(';');
      return [{ kind: 'do', at, body, condition }];
    }
    case 'switch':
      return [p.scoped(() => parseSwitch(p, p.next()))];
    case 'return':
      return [parseReturn(p, p.next())];
    case 'break':
    case 'continue':
    case 'discard':
      return [parseJump(p, p.next())];
    default:
      return parseSimple(p);
  }
}
