/** Parses declarations of variables, and holds the rules for each kind of storage. */
import { show } from '../../wording.js';
import { failType } from '../diagnostics.js';
import type { Expression, Global, Storage, Variable } from '../tree.js';
import { leavesOf, type Scalar, type ShaderType } from '../types.js';
import { parseArraySuffix, parseInitializer } from './expressions.js';
import type { Token } from './lexer.js';
import { measure } from './measure.js';
import { expectType, isValue } from './nodes.js';
import type { Parser } from './parser.js';
import {
  allowOnly,
  checkComplete,
  precisionFor,
  type Group,
  type Qualifiers,
} from './specifiers.js';

/** What a global is, as errors call it. */
type Role = 'a uniform' | 'an attribute' | 'a varying' | 'a fragment output';

const ALLOWED: Readonly<Record<Role, readonly Group[]>> = {
  'a uniform': [],
  'an attribute': ['layout'],
  'a varying': ['interpolation', 'centroid', 'invariant'],
  'a fragment output': ['layout', 'invariant'],
};

function storageOf(p: Parser, word: Token): Storage {
  const isVertex = p.stage === 'vertex';
  switch (word.text) {
    case 'uniform':
      return 'uniform';
    case 'attribute':
      if (!isVertex) failType('only the vertex stage has attributes; use a varying', word);
      p.needs(100, 'attribute', word, 'in');
      return 'input';
    case 'varying':
      p.needs(100, 'varying', word, isVertex ? 'out' : 'in');
      return isVertex ? 'output' : 'input';
    case 'inout':
      return failType('only a parameter can be inout; use in or out', word);
    default:
      p.needs(300, `${word.text} variables`, word, 'attribute, varying and gl_FragColor');
      return word.text === 'in' ? 'input' : 'output';
  }
}

function roleOf(p: Parser, storage: Storage): Role | undefined {
  if (storage === 'uniform') return 'a uniform';
  if (storage === 'input') return p.stage === 'vertex' ? 'an attribute' : 'a varying';
  if (storage === 'output') return p.stage === 'vertex' ? 'a varying' : 'a fragment output';
  return undefined;
}

function holds(type: ShaderType, ...scalars: Scalar[]): boolean {
  return leavesOf(type).some((leaf) => scalars.includes(leaf.type.scalar));
}

/** Throws unless values of a type can enter or leave a stage in that role. */
function checkPassable(role: Role, type: ShaderType, name: Token): void {
  const element = type.kind === 'array' ? type.element : type;
  const isFlatStruct = type.kind === 'struct' && measure(type).depth === 1;
  let fits = element.kind === 'numeric';
  if (role === 'an attribute') fits &&= type === element;
  else if (role === 'a varying') fits ||= isFlatStruct && !measure(type).hasArray;
  else fits = element.kind === 'numeric' && element.columns === 1;
  if (!fits || holds(type, 'bool')) {
    failType(`${role} cannot be ${type.name}; use float or int scalars and vectors`, name);
  }
}

/** An integer varying can only be flat, so it is, unless `#version` asks for the word. */
function isFlat(p: Parser, qualifiers: Qualifiers, type: ShaderType, name: Token): boolean {
  const word = qualifiers.words.get('interpolation')?.text;
  if (word === 'flat' || !holds(type, 'int', 'uint')) return word === 'flat';
  if (word || p.dialect(name)) {
    const fix = p.dialect(name) === 100 ? 'use floats' : 'declare it flat';
    failType(`integers cannot be interpolated; ${fix}`, name);
  }
  return true;
}

function parseVariable(
  p: Parser,
  qualifiers: Qualifiers,
  base: ShaderType,
  storage: Storage,
): Global {
  const { words, location } = qualifiers;
  const role = roleOf(p, storage);
  const name = p.name();
  let type = parseArraySuffix(p, base);
  let value: Expression | undefined;
  if (p.accept('=')) {
    value = words.has('constant') ? p.constant(parseInitializer) : parseInitializer(p);
  }
  if (value) {
    if (role) failType(`${role} cannot have an initial value; remove it`, value.at);
    if (type.kind === 'array' && type.length === 0 && value.type.kind === 'array') {
      if (value.type.element === type.element) type = value.type;
    }
    expectType(value, type, `the value of ${show(name.text)}`);
  }
  checkComplete(type, name);
  if (storage !== 'uniform' && !isValue(type)) {
    failType('only a uniform or a parameter can hold a sampler', name);
  }
  const constant = words.has('constant') ? value?.constant : undefined;
  if (words.has('constant') && !constant) {
    const reason = `the const ${show(name.text)} needs a constant value; give one, or remove const`;
    failType(reason, value?.at ?? name);
  }
  if (role || constant) p.countData(measure(type).words + measure(type).samplers, name);
  if (role && storage !== 'uniform') checkPassable(role, type, name);
  const precision = precisionFor(p, qualifiers, type);
  let variable: Variable = { name: name.text, type, storage, precision, constant, at: name };
  if (role && storage !== 'uniform') {
    const flat = role === 'a varying' && isFlat(p, qualifiers, type, name);
    const [centroid, invariant] = [words.has('centroid'), words.has('invariant')];
    variable = { ...variable, location, flat, centroid, invariant };
  }
  p.declare(name, { kind: 'variable', variable });
  return value ? { variable, value } : { variable };
}

/** Parses the names that follow a type, up to and with the semicolon. */
export function parseVariables(p: Parser, qualifiers: Qualifiers, base: ShaderType): Global[] {
  const isGlobal = p.scope === p.top;
  const word = isGlobal ? qualifiers.words.get('storage') : undefined;
  const storage = word ? storageOf(p, word) : isGlobal ? 'global' : 'local';
  const role = roleOf(p, storage);
  if (role) allowOnly(qualifiers, ['storage', 'precision', ...ALLOWED[role]], role);
  else allowOnly(qualifiers, ['constant', 'precision'], `a ${storage} variable`);
  const declared: Global[] = [];
  if (p.accept(';')) return declared;
  // The grammar lets the first name be left out: `struct S { float x; }, a;`.
  p.accept(',');
  do declared.push(parseVariable(p, qualifiers, base, storage));
  while (p.accept(','));
  p.expect(';');
  return declared;
}
