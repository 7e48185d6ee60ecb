/** Resolves the names in expressions: variables, members of blocks, and called functions. */
import { nearest, oneOf, show, suggest } from '../../wording.js';
import { failType } from '../diagnostics.js';
import type { Expression, Position, Variable } from '../tree.js';
import { sameType } from '../types.js';
import { writtenBy } from '../walk.js';
import {
  BUILTIN_CONSTANTS,
  BUILTIN_VARIABLES,
  createBuiltinVariable,
} from './builtin-variables.js';
import { builtinFunctions, isNewFunction, oldLookup, signatureOf } from './builtins.js';
import { foldBuiltin } from './fold-builtins.js';
import { builtinTypes } from './keywords.js';
import type { Token } from './lexer.js';
import { allConstant, conversionHint, isValue, literal, reference } from './nodes.js';
import type { BlockDeclaration, Parser } from './parser.js';
import { wholePower } from './powers.js';

const READ_ONLY: Readonly<Partial<Record<Variable['storage'], string>>> = {
  uniform: 'a uniform',
  input: 'an input',
};

/** Throws for a name that means nothing here, and suggests the nearest that does. */
export function failUnknown(p: Parser, name: Token, what: string, builtin: string[]): never {
  const near = nearest(name.text, [...p.visibleNames(), ...builtin]);
  const fix =
    near && near !== name.text ? `did you mean ${show(near)}?` : 'declare it before this line';
  failType(`unknown ${what} ${show(name.text)}; ${fix}`, name);
}

/** The built-in variable that a token names. It joins the globals on its first use. */
export function builtinVariable(p: Parser, token: Token): Variable {
  const known = Object.hasOwn(BUILTIN_VARIABLES, token.text) && BUILTIN_VARIABLES[token.text];
  if (!known) failUnknown(p, token, 'name', Object.keys(BUILTIN_VARIABLES));
  if (known.stage && known.stage !== p.stage) {
    failType(`${token.text} exists only in the ${known.stage} stage`, token);
  }
  const name = token.text.replace('EXT', '');
  if (known.version) {
    const instead = name === 'gl_FragDepth' ? name : 'an out variable';
    p.needs(known.version, token.text, token, known.version === 100 ? instead : undefined);
  }
  const earlier = p.top.names.get(name);
  if (earlier?.kind === 'variable') return earlier.variable;
  const variable = createBuiltinVariable(name, token);
  p.top.names.set(name, { kind: 'variable', variable, readOnly: !known.writable });
  p.globals.push({ variable });
  if (variable.type.kind === 'struct') p.structs.push(variable.type);
  return variable;
}

export function variableNamed(p: Parser, token: Token): Expression {
  const { text } = token;
  if (text.startsWith('gl_')) {
    if (text in BUILTIN_CONSTANTS) return literal('int', BUILTIN_CONSTANTS[text], token);
    return reference(builtinVariable(p, token), token);
  }
  const meaning = p.lookUp(text);
  if (meaning?.kind === 'variable') return reference(meaning.variable, token);
  if (meaning || builtinFunctions().has(text)) {
    failType(`${show(text)} is a function; call it with ( )`, token);
  }
  failUnknown(p, token, 'name', []);
}

export function blockMember(block: BlockDeclaration, name: Token): Expression {
  const member = block.members.get(name.text);
  if (member) return reference(member.variable, name);
  const fix = suggest(name.text, [...block.members.keys()]);
  failType(`the block ${block.name} has no member ${show(name.text)}; ${fix}`, name);
}

/** Throws unless `target` is a place that can be written to. */
export function checkWritable(p: Parser, target: Expression): void {
  let part = target;
  for (; 'object' in part; part = part.object) {
    if (part.kind === 'swizzle' && new Set(part.components).size < part.components.length) {
      failType('cannot write to a component twice; name each once', part.at);
    }
  }
  if (part.kind !== 'variable') failType('only a variable can be written to', target.at);
  const { name, storage, constant } = part.variable;
  const meaning = p.lookUp(name);
  const isReadOnly = constant || (meaning?.kind === 'variable' && meaning.readOnly);
  const fault = READ_ONLY[storage] ?? (isReadOnly && 'read-only');
  if (fault) failType(`${show(name)} is ${fault}; copy it to a variable to change it`, part.at);
  if (!isValue(target.type)) failType('a sampler cannot be written to', part.at);
}

function failOverload(name: Token, args: readonly Expression[], known: readonly string[]): never {
  const sameCount = known.filter((signature) => signature.split(', ').length === args.length);
  const asFloats = signatureOf(args).replace(/\bint\b/g, 'float');
  const integer = known.includes(asFloats) && args.find(({ type }) => type.name === 'int');
  const listed = (sameCount.length > 0 ? sameCount : known).map((signature) => `(${signature})`);
  const fix = integer
    ? conversionHint(integer, 'float')
    : `; it takes ${oneOf(listed).replaceAll('"', '')}`;
  failType(`${name.text}() cannot take (${signatureOf(args.slice(0, 20))})${fix}`, name);
}

function checkLookup(p: Parser, name: string, args: readonly Expression[], at: Position): void {
  const hasOffset = name.endsWith('Offset');
  const hasBias = /^texture(Proj)?(Offset)?$/.test(name) && args.length > (hasOffset ? 3 : 2);
  if (hasBias && p.stage === 'vertex') {
    failType('a bias exists only in the fragment stage; use textureLod()', at);
  }
  const offset = args[args.length - (hasBias ? 2 : 1)];
  if (hasOffset && !offset.constant?.every((texels) => texels >= -8 && texels <= 7)) {
    failType('a texel offset must be a constant from -8 to 7', offset.at);
  }
}

function builtinCall(p: Parser, token: Token, args: readonly Expression[]): Expression | undefined {
  const old = oldLookup(token.text);
  const name = old?.name ?? token.text;
  const type = builtinFunctions().get(name)?.get(signatureOf(args));
  if (!type || (old && args[0].type.name !== old.sampler)) return undefined;
  // A struct may have the name of a type that only ES 3.00 has.
  if (args.some((arg) => arg.type.kind === 'struct')) return undefined;
  if (old) p.needs(100, `${token.text}()`, token, `${name}()`);
  else if (p.dialect(token) === 100 && isNewFunction(name)) p.needs(300, `${name}()`, token);
  if (p.stage === 'vertex' && /^(dFd.|fwidth)$/.test(name)) {
    failType(`${name}() exists only in the fragment stage`, token);
  }
  if (args[0].type.kind === 'sampler') checkLookup(p, name, args, token);
  const constant = allConstant(args) && name !== 'modf' ? foldBuiltin(name, args, type) : undefined;
  if (name === 'pow' && !constant && args[1].constant?.some(Number.isInteger)) {
    return wholePower(p, args[0], args[1].constant, token);
  }
  return { kind: 'builtin', type, constant, at: token, name, args };
}

/** A call. The user's own functions come before built-in ones of the same name. */
export function call(p: Parser, name: Token, args: readonly Expression[]): Expression {
  const meaning = p.lookUp(name.text);
  const own = meaning?.kind === 'function' ? meaning.overloads : undefined;
  const callee = own?.get(signatureOf(args));
  if (name.text === 'main') failType('main cannot be called; move its code to a function', name);
  const node: Expression | undefined = callee?.parameters.every(({ type }, position) =>
    sameType(type, args[position].type),
  )
    ? { kind: 'call', type: callee.returns, at: name, callee, args }
    : builtinCall(p, name, args);
  if (node) {
    for (const target of writtenBy(node)) checkWritable(p, target);
    return node;
  }
  const old = oldLookup(name.text);
  const builtin = [
    ...(builtinFunctions()
      .get(old?.name ?? name.text)
      ?.keys() ?? []),
  ];
  const known = [
    ...(own?.keys() ?? []),
    ...builtin.filter((signature) => !old || signature.startsWith(`${old.sampler},`)),
  ];
  if (known.length > 0) failOverload(name, args, known);
  if (meaning) failType(`${show(name.text)} is a variable here, not a function`, name);
  const names = [...builtinFunctions().keys(), ...builtinTypes().keys(), 'texture2D'];
  failUnknown(p, name, 'function', names);
}
