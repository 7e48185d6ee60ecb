/** Parses what stands outside functions: functions themselves, uniform blocks and globals. */
import { show } from '../../wording.js';
import { failType } from '../diagnostics.js';
import type { FunctionNode, Variable } from '../tree.js';
import { numeric, sameType, VOID, type ShaderType } from '../types.js';
import { signatureOf } from './builtins.js';
import { parseArraySuffix } from './expressions.js';
import { times } from './fold.js';
import { isName, type Token } from './lexer.js';
import { checkLimit } from './limits.js';
import { measure } from './measure.js';
import { variableNamed } from './names.js';
import { isValue, lengthOf } from './nodes.js';
import type { BlockDeclaration, Mutable, Parser } from './parser.js';
import {
  allowOnly,
  checkComplete,
  parseDefaultPrecision,
  parseMembers,
  parseQualifiers,
  parseType,
  precisionFor,
  type Qualifiers,
} from './specifiers.js';
import { parseSharedBody } from './statements.js';
import { parseVariables } from './variables.js';

interface Parameter {
  readonly name: Token | undefined;
  readonly variable: Variable;
  readonly readOnly: boolean;
}

function parseParameter(p: Parser): Parameter {
  const qualifiers = parseQualifiers(p);
  allowOnly(qualifiers, ['constant', 'storage', 'precision'], 'a parameter');
  const start = p.peek();
  const base = parseType(p);
  const name = isName(p.peek()) ? p.name() : undefined;
  const at = name ?? start;
  const type = parseArraySuffix(p, base);
  checkComplete(type, at);
  const direction = qualifiers.words.get('storage')?.text ?? 'in';
  const readOnly = qualifiers.words.has('constant');
  if (direction !== 'in' && direction !== 'out' && direction !== 'inout') {
    failType(`a parameter cannot have ${direction}; remove it`, at);
  }
  if (direction !== 'in' && (readOnly || !isValue(type))) {
    failType(`a const or sampler parameter cannot be ${direction}; use in`, at);
  }
  const variable: Variable = {
    name: name?.text ?? 'unnamed',
    type,
    storage: 'parameter',
    precision: precisionFor(p, qualifiers, type),
    direction,
    at,
  };
  return { name, variable, readOnly };
}

function parseParameters(p: Parser): Parameter[] {
  const parameters: Parameter[] = [];
  p.expect('(');
  if (p.peek(1).text === ')') p.accept('void');
  if (p.accept(')')) return parameters;
  do parameters.push(parseParameter(p));
  while (p.accept(','));
  p.expect(')');
  return parameters;
}

function parseBody(p: Parser, node: Mutable<FunctionNode>): void {
  p.defined.add(node);
  p.within = { returns: node.returns, hasReturn: false, loops: 0, switches: 0 };
  if (!p.sees('{')) p.unexpected('"{" or ";"');
  node.body = parseSharedBody(p);
  if (node.returns.kind !== 'void' && !p.within.hasReturn) {
    failType(`${node.name}() must return ${node.returns.name}; add a return`, node.at);
  }
}

function parseFunction(p: Parser, qualifiers: Qualifiers, returns: ShaderType): void {
  allowOnly(qualifiers, ['precision'], 'a function');
  const at = p.name();
  const name = at.text;
  if (returns.kind !== 'void') {
    checkComplete(returns, at);
    if (!isValue(returns)) failType('a function cannot return a sampler', at);
  }
  const known = p.lookUp(name);
  const overloads = known?.kind === 'function' ? known.overloads : new Map<string, FunctionNode>();
  if (known?.kind !== 'function') p.declare(at, { kind: 'function', overloads });
  const precision = precisionFor(p, qualifiers, returns);
  p.scoped(() => {
    const listed = parseParameters(p);
    const parameters = listed.map(({ variable }) => variable);
    if (name === 'main' && (parameters.length > 0 || returns.kind !== 'void')) {
      failType('main takes and returns nothing; write void main()', at);
    }
    const signature = signatureOf(parameters);
    const node = overloads.get(signature) ?? { name, returns, precision, parameters, body: [], at };
    overloads.set(signature, node);
    const agrees = node.parameters.every(({ type, direction }, index) => {
      return sameType(type, parameters[index].type) && direction === parameters[index].direction;
    });
    if (!agrees || !sameType(node.returns, returns)) {
      const reason = `${name}(${signature}) was declared with another result, or other in and out`;
      failType(`${reason}; make them the same`, at);
    }
    if (p.accept(';')) return;
    if (p.defined.has(node)) {
      const { module } = node.at.source;
      const by = module === undefined ? '' : ` by the module ${show(module)}`;
      failType(`${name}(${signature}) is already defined${by}; rename or remove one`, at);
    }
    // The names hold only in the body, so in `f(B B, B c)` the second B is still the type.
    for (const { name: token, variable, readOnly } of listed) {
      if (token) p.declare(token, { kind: 'variable', variable, readOnly });
    }
    parseBody(p, Object.assign(node, { parameters, at }));
  });
}

function parseBlock(p: Parser, qualifiers: Qualifiers): void {
  const at = p.name();
  p.needs(300, 'uniform blocks', at);
  if (qualifiers.words.get('storage')?.text !== 'uniform' || qualifiers.location !== undefined) {
    failType('a block must be uniform, and has no location; declare its members one by one', at);
  }
  allowOnly(qualifiers, ['storage', 'layout'], 'a block');
  const members = parseMembers(p, ['precision', 'layout', 'storage']);
  const instance = p.sees(';') ? undefined : p.name();
  const shape = parseArraySuffix(p, numeric('float'));
  checkComplete(shape, at);
  const isArray = shape.kind === 'array';
  checkLimit('blockArray', lengthOf(shape), at);
  p.expect(';');
  if (p.blocks.has(at.text) || p.blocks.has(`${at.text}[0]`)) {
    failType(`the block ${show(at.text)} is already declared; rename or remove one`, at);
  }
  const blocks = times(lengthOf(shape) || 1, (index): BlockDeclaration => {
    const name = isArray ? `${at.text}[${index}]` : at.text;
    const entries = members.map(({ name: token, field, qualifiers: own }) => {
      if (!isValue(field.type)) failType('a block cannot hold a sampler; move it out', token);
      p.countData(measure(field.type).words, token);
      const fullName = instance ? `${name}.${field.name}` : field.name;
      const variable: Variable = { ...field, name: fullName, storage: 'uniform', at: token };
      if (!instance) p.declare(token, { kind: 'variable', variable });
      p.globals.push({ variable });
      const rowMajor = own.rowMajor ?? qualifiers.rowMajor ?? p.rowMajor;
      return [field.name, { variable, rowMajor }] as const;
    });
    return { name, instance: instance?.text, members: new Map(entries), at };
  });
  for (const block of blocks) p.blocks.set(block.name, block);
  if (instance) p.declare(instance, { kind: 'block', blocks, isArray });
}

/** Parses the names in `invariant a, b;`. */
function parseInvariants(p: Parser): void {
  do {
    const name = isName(p.peek()) ? p.next() : p.unexpected('a name');
    const node = variableNamed(p, name);
    const variable = node.kind === 'variable' ? node.variable : undefined;
    const storages = ['output', 'builtin', p.stage === 'fragment' && 'input'];
    if (!variable || !storages.includes(variable.storage)) {
      failType('only a varying or an output can be invariant', name);
    }
    Object.assign(variable, { invariant: true });
  } while (p.accept(','));
  p.expect(';');
}

function parseDeclaration(p: Parser): void {
  if (p.accept('precision')) return parseDefaultPrecision(p);
  const qualifiers = parseQualifiers(p);
  const { words } = qualifiers;
  if (p.accept(';')) {
    p.rowMajor = qualifiers.rowMajor ?? p.rowMajor;
    return;
  }
  const second = p.peek(1).text;
  if (words.has('storage') && second === '{' && !p.sees('struct')) return parseBlock(p, qualifiers);
  if (words.has('invariant') && words.size === 1 && (second === ';' || second === ',')) {
    return parseInvariants(p);
  }
  const type = parseType(p);
  if (p.peek(1).text === '(') return parseFunction(p, qualifiers, type);
  for (const global of parseVariables(p, qualifiers, type)) p.globals.push(global);
}

/** Parses one whole source into the parser's globals and functions. */
export function parseSource(p: Parser, tokens: readonly Token[]): void {
  p.begin(tokens);
  while (p.peek().kind !== 'end') parseDeclaration(p);
}

/** Parses statements as a function that takes and returns nothing. */
export function parseSnippet(p: Parser, name: string, tokens: readonly Token[]): FunctionNode {
  const [at] = tokens;
  const end = tokens[tokens.length - 1];
  const brace = (text: string, place: Token): Token => ({ ...place, kind: 'symbol', text });
  p.begin([brace('{', at), ...tokens.slice(0, -1), brace('}', end), end]);
  const node = { name, returns: VOID, parameters: [], body: [], at };
  p.scoped(() => parseBody(p, node));
  if (p.peek().kind !== 'end') p.unexpected('as many { as }');
  return node;
}
