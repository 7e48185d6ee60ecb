/** Parses what stands before a declared name: qualifiers, and a type or a struct's definition. */
import { show, suggest } from '../../wording.js';
import { failSyntax, failType } from '../diagnostics.js';
import type { Position } from '../tree.js';
import type { Field, Precision, ShaderType, StructType } from '../types.js';
import { parseArraySuffix, parseInteger } from './expressions.js';
import { builtinTypes, isKeyword } from './keywords.js';
import { isName, type Token } from './lexer.js';
import { checkLimit } from './limits.js';
import { measure } from './measure.js';
import { failUnknown } from './names.js';
import type { Parser } from './parser.js';

/** The qualifiers of which a declaration may have one each. */
const GROUPS = {
  constant: ['const'],
  storage: ['in', 'out', 'inout', 'uniform', 'attribute', 'varying'],
  precision: ['lowp', 'mediump', 'highp'],
  interpolation: ['flat', 'smooth'],
  centroid: ['centroid'],
  invariant: ['invariant'],
  layout: ['layout'],
};
const LAYOUTS = ['location', 'std140', 'shared', 'packed', 'row_major', 'column_major'];

export type Group = keyof typeof GROUPS;

export interface Qualifiers {
  readonly words: Map<Group, Token>;
  location?: number;
  rowMajor?: boolean;
}

let groups: Map<string, Group> | undefined;

/** The group of the qualifier that comes next. A user's name hides one that only ES 3.00 has. */
export function qualifierAhead(p: Parser): Group | undefined {
  groups ??= new Map(
    Object.entries(GROUPS).flatMap(([group, words]) => words.map((word) => [word, group as Group])),
  );
  const { text } = p.peek();
  const group = groups.get(text);
  return group && !p.lookUp(text) ? group : undefined;
}

function parseLayout(p: Parser, qualifiers: Qualifiers): void {
  p.expect('(');
  do {
    const token = p.next();
    const { text } = token;
    if (!LAYOUTS.includes(text)) {
      const fix = /^(binding|set)$/.test(text)
        ? 'remove it: values are given by name'
        : suggest(text, LAYOUTS);
      failSyntax(`unknown layout ${show(text)}; ${fix}`, token);
    }
    if (text.endsWith('major')) qualifiers.rowMajor = text === 'row_major';
    if (text !== 'location') continue;
    p.expect('=');
    [qualifiers.location] = parseInteger(p, 'a location').constant!;
    if (qualifiers.location < 0) failType('a location must be at least 0', token);
  } while (p.accept(','));
  p.expect(')');
}

export function parseQualifiers(p: Parser): Qualifiers {
  const qualifiers: Qualifiers = { words: new Map() };
  for (let group = qualifierAhead(p); group; group = qualifierAhead(p)) {
    const token = p.next();
    const earlier = qualifiers.words.get(group);
    if (earlier) failSyntax(`${token.text} cannot follow ${earlier.text}; remove one`, token);
    if (!isKeyword(token.text, undefined)) p.needs(300, token.text, token);
    qualifiers.words.set(group, token);
    if (group === 'layout') parseLayout(p, qualifiers);
  }
  return qualifiers;
}

/** Throws if there is a qualifier that `what` cannot have. */
export function allowOnly(qualifiers: Qualifiers, allowed: readonly Group[], what: string): void {
  for (const [group, token] of qualifiers.words) {
    if (!allowed.includes(group)) failType(`${what} cannot have ${token.text}; remove it`, token);
  }
}

/** The precision that a declaration names, or else the default. */
export function precisionFor(
  p: Parser,
  qualifiers: Qualifiers,
  type: ShaderType,
): Precision | undefined {
  const fallback = p.precisionOf(type);
  const token = qualifiers.words.get('precision');
  if (token && !fallback) failType(`${type.name} has no precision; remove ${token.text}`, token);
  return (token?.text as Precision | undefined) ?? fallback;
}

/** Throws unless a variable, a field or a parameter can have this type. */
export function checkComplete(type: ShaderType, at: Position): void {
  if (type.kind === 'void') failType('only a function can be void', at);
  if (type.kind === 'array' && type.length === 0) {
    failType('this array needs a length, as in [4]', at);
  }
}

export interface Member {
  readonly name: Token;
  readonly field: Field;
  readonly qualifiers: Qualifiers;
}

/** Parses the `{ ... }` of a struct or a block. */
export function parseMembers(p: Parser, allowed: readonly Group[]): Member[] {
  const members = new Map<string, Member>();
  p.expect('{');
  do {
    const qualifiers = parseQualifiers(p);
    allowOnly(qualifiers, allowed, 'a member');
    if (p.sees('struct')) failSyntax('declare this struct on its own, further up', p.peek());
    const base = parseType(p);
    do {
      const name = p.name();
      const type = parseArraySuffix(p, base);
      checkComplete(type, name);
      if (members.has(name.text)) failType(`two members are named ${show(name.text)}`, name);
      const field = { name: name.text, type, precision: precisionFor(p, qualifiers, type) };
      members.set(name.text, { name, field, qualifiers });
    } while (p.accept(','));
    p.expect(';');
  } while (!p.accept('}'));
  return [...members.values()];
}

function parseStruct(p: Parser): StructType {
  const keyword = p.next();
  const name = p.sees('{') ? undefined : p.name();
  const fields = parseMembers(p, ['precision']).map(({ field }) => field);
  const type: StructType = { kind: 'struct', name: name?.text ?? 'anonymous', fields };
  const { words, samplers, depth } = measure(type);
  checkLimit('valueSize', words + samplers, keyword);
  checkLimit('structDepth', depth, keyword);
  if (name) p.declare(name, { kind: 'struct', type });
  p.structs.push(type);
  return type;
}

export function parseType(p: Parser): ShaderType {
  if (p.sees('struct')) return parseArraySuffix(p, parseStruct(p));
  const token = p.peek();
  const type = p.typeNamed(token);
  if (!type) {
    if (!isName(token) || isKeyword(token.text, undefined)) p.unexpected('a type');
    failUnknown(p, token, 'type', [...builtinTypes().keys(), ...Object.values(GROUPS).flat()]);
  }
  p.next();
  return parseArraySuffix(p, type);
}

/** Parses what follows the word `precision`. */
export function parseDefaultPrecision(p: Parser): void {
  if (qualifierAhead(p) !== 'precision') p.unexpected('lowp, mediump or highp');
  const precision = p.next().text as Precision;
  const at = p.peek();
  const { kind, name } = parseType(p);
  if (kind !== 'sampler' && name !== 'float' && name !== 'int') {
    failType(`a default precision is for float, int or a sampler, got ${name}`, at);
  }
  p.expect(';');
  p.scope.precisions = { ...p.scope.precisions, [name]: precision };
}
