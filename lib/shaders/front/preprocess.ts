/** Carries out the directives of one stage. Its modules and its own source share their macros. */
import { oneOf, show, suggest } from '../../wording.js';
import { failSyntax, locate, shaderError, shaderWarning } from '../diagnostics.js';
import type { Source } from '../tree.js';
import { evaluate } from './condition.js';
import { isName, moved, type Token } from './lexer.js';
import { checkLimit } from './limits.js';
import { changeableName, define, expand, isDefined, spend, type Macros } from './macros.js';

export type Version = 100 | 300;

/** A source with its tokens. */
export interface Unit {
  readonly source: Source;
  readonly tokens: readonly Token[];
}

export interface Preprocessor extends Macros {
  /** The code that modules inject, by hook. */
  readonly injections: ReadonlyMap<string, readonly Unit[]>;
  readonly warnings: string[];
  /** The hooks whose code is being inserted. */
  readonly openHooks: string[];
  /** What `#line` has made of `__LINE__` and `__FILE__` in the current source. */
  numbering: { shift: number; file: number };
  /** Whether `#pragma STDGL invariant(all)` was seen. */
  invariant: boolean;
  /** What `#extension` has turned on. */
  readonly extensions: Set<string>;
}

type Runs = Generator<readonly Token[], void>;

interface Branch {
  readonly opening: Token;
  /** `waiting` for a true condition, `active`, or `done` with all that follows skipped. */
  state: 'waiting' | 'active' | 'done';
  hasElse: boolean;
}

const EXTENSIONS = [
  'GL_OES_standard_derivatives',
  'GL_EXT_shader_texture_lod',
  'GL_EXT_frag_depth',
  'GL_EXT_draw_buffers',
];
const BEHAVIOURS = ['require', 'enable', 'warn', 'disable'];
const CONDITIONALS = ['if', 'ifdef', 'ifndef', 'elif', 'else', 'endif'];
const OTHER_DIRECTIVES = ['define', 'undef', 'error', 'pragma', 'extension', 'version', 'line'];
const OLD_WORDS = /^(attribute|varying|gl_FragColor|gl_FragData|texture2D|textureCube)$/;

const startsDirective = (token: Token): boolean => token.gap === 'line' && token.text === '#';
const wordsOf = (line: readonly Token[]): string => line.map(({ text }) => text).join(' ');

function lineEnd(tokens: readonly Token[], start: number): number {
  let end = start + 1;
  while (end < tokens.length && tokens[end].gap !== 'line') end++;
  return end;
}

/** The version that a source's first line names. */
export function declaredVersion(tokens: readonly Token[]): Version | undefined {
  if (tokens[0]?.text !== '#' || tokens[1]?.text !== 'version') return undefined;
  const words = wordsOf(tokens.slice(2, lineEnd(tokens, 0)));
  if (words === '100') return 100;
  if (words === '300 es') return 300;
  const fix = 'write #version 300 es or #version 100, or leave the line out';
  failSyntax(`the version ${show(words)} is not GLSL ES 1.00 or 3.00; ${fix}`, tokens[1]);
}

/** The names of all `#pragma hook` lines, also those that `#if` leaves out. */
export function hooksIn(tokens: readonly Token[]): string[] {
  return tokens.flatMap((token, index) => {
    if (!startsDirective(token)) return [];
    const line = tokens.slice(index + 1, lineEnd(tokens, index));
    return wordsOf(line.slice(0, 2)) === 'pragma hook' ? [hookName(line.slice(2))] : [];
  });
}

function hookName(tokens: readonly Token[]): string {
  return tokens.map(({ text }) => text).join('');
}

/** A preprocessor with the predefined macros for the dialect of the user's own `tokens`. */
export function createPreprocessor(
  tokens: readonly Token[],
  injections: Preprocessor['injections'],
  warnings: string[],
): Preprocessor {
  const declared = declaredVersion(tokens);
  const state: Preprocessor = {
    byName: new Map(),
    spent: 0,
    injections,
    warnings,
    openHooks: [],
    numbering: { shift: 0, file: 0 },
    invariant: false,
    extensions: new Set(),
  };
  const predefine = (name: string, value: (use: Token) => number): void => {
    state.byName.set(name, { body: [], value });
  };
  let version = declared;
  predefine('__VERSION__', () => {
    return (version ??= tokens.some(({ text }) => OLD_WORDS.test(text)) ? 100 : 300);
  });
  predefine('__LINE__', (use) => locate(use).line + state.numbering.shift);
  predefine('__FILE__', () => state.numbering.file);
  const flags = ['GL_ES', 'GL_FRAGMENT_PRECISION_HIGH', ...(declared === 300 ? [] : EXTENSIONS)];
  for (const name of flags) predefine(name, () => 1);
  return state;
}

function holds(state: Preprocessor, directive: Token, line: readonly Token[]): boolean {
  if (!directive.text.endsWith('def')) return evaluate(state, directive, line)[0] !== 0;
  if (line.length !== 1 || !isName(line[0])) {
    failSyntax(`#${directive.text} takes one macro's name`, line[1] ?? directive);
  }
  return isDefined(state, line[0].text) === (directive.text === 'ifdef');
}

const isActive = (branches: readonly Branch[]): boolean =>
  (branches.at(-1)?.state ?? 'active') === 'active';

function branch(
  state: Preprocessor,
  branches: Branch[],
  directive: Token,
  line: readonly Token[],
): void {
  const word = directive.text;
  if (word.startsWith('if')) {
    const outside = isActive(branches) ? 'waiting' : 'done';
    branches.push({ opening: directive, state: outside, hasElse: false });
  }
  const current = branches.at(-1) ?? failSyntax(`#${word} has no #if; remove it`, directive);
  if (word === 'endif') {
    branches.pop();
    return;
  }
  const isSkipped = (branches.at(-2)?.state ?? 'active') !== 'active';
  if (current.hasElse && !isSkipped)
    failSyntax(`#${word} follows #else; expected #endif`, directive);
  current.hasElse = word === 'else';
  if (current.state !== 'waiting') current.state = 'done';
  else if (current.hasElse || holds(state, directive, line)) current.state = 'active';
}

function extension(state: Preprocessor, directive: Token, line: readonly Token[]): void {
  const [name, colon, behaviour] = line.map(({ text }) => text);
  const allowed = name === 'all' ? BEHAVIOURS.slice(2) : BEHAVIOURS;
  if (line.length !== 3 || colon !== ':' || !allowed.includes(behaviour)) {
    failSyntax(`write #extension NAME : and then ${oneOf(allowed)}`, directive);
  }
  // `defines` may add an extension that modules and macros make up for, or take one away.
  const isSupported = (one: string): boolean =>
    state.byName.has(one)
      ? one.startsWith('GL_') && isDefined(state, one)
      : EXTENSIONS.includes(one);
  const names = (name === 'all' ? EXTENSIONS : [name]).filter(isSupported);
  for (const one of names) state.extensions[behaviour === 'disable' ? 'delete' : 'add'](one);
  if (name === 'all' || names.length > 0) return;
  const fix = EXTENSIONS.includes(name) ? 'it has been turned off' : suggest(name, EXTENSIONS);
  const reason = `the extension ${show(name)} is not supported; ${fix}`;
  if (behaviour === 'require') throw shaderError('unsupported', reason, line[0], name);
  state.warnings.push(shaderWarning(reason, line[0]));
}

function* pragma(state: Preprocessor, line: readonly Token[]): Runs {
  if (wordsOf(line) === 'STDGL invariant ( all )') state.invariant = true;
  if (line[0]?.text !== 'hook') return;
  const name = hookName(line.slice(1));
  if (!name) failSyntax('a hook needs a name: write #pragma hook name', line[0]);
  if (state.openHooks.includes(name)) {
    const reason = `the code injected into the hook ${show(name)} holds that hook; remove this line`;
    throw shaderError('shader-module', reason, line[1]);
  }
  checkLimit('macroDepth', state.openHooks.push(name), line[1]);
  for (const unit of state.injections.get(name) ?? []) {
    spend(state, unit.tokens.length + 1, line[1]);
    yield* activeRuns(state, unit);
  }
  state.openHooks.pop();
}

function obey(state: Preprocessor, directive: Token, line: Token[]): void {
  switch (directive.text) {
    case 'define':
      return define(state, directive, line);
    case 'undef':
      state.byName.delete(changeableName(state, directive, line[0]));
      return;
    case 'extension':
      return extension(state, directive, line);
    case 'line': {
      const [number, file = state.numbering.file] = evaluate(state, directive, line, 2);
      state.numbering = { shift: number - locate(directive).line - 1, file };
      return;
    }
    case 'error': {
      const words = line.map(({ gap, text }) => (gap === 'none' ? text : ` ${text}`));
      return failSyntax(`#error${words.join('').slice(0, 500)}`, directive);
    }
    case 'version':
      return failSyntax("#version must come first, and only in a shader's own source", directive);
    case 'include':
      return failSyntax(
        'there is no #include at run time; give that code in modules, or load the file with drawlist/plugin or loadText',
        directive,
      );
    default: {
      const fix = suggest(directive.text, [...CONDITIONALS, ...OTHER_DIRECTIVES]);
      failSyntax(`unknown directive ${show(directive.text)}; ${fix}`, directive);
    }
  }
}

/** The code between directives, less what `#if` leaves out. Directives are obeyed as they are passed. */
function* activeRuns(state: Preprocessor, { source, tokens }: Unit): Runs {
  const branches: Branch[] = [];
  const outerNumbering = state.numbering;
  state.numbering = { shift: 0, file: 0 };
  let start = source.module === undefined && declaredVersion(tokens) ? lineEnd(tokens, 0) : 0;
  for (let end = start; start < tokens.length; start = end) {
    if (startsDirective(tokens[start])) {
      end = lineEnd(tokens, start);
      const [directive, ...line] = tokens.slice(start + 1, end);
      if (CONDITIONALS.includes(directive?.text)) branch(state, branches, directive, line);
      else if (!directive || !isActive(branches)) continue;
      else if (directive.text === 'pragma') yield* pragma(state, line);
      else obey(state, directive, line);
    } else {
      while (end < tokens.length && !startsDirective(tokens[end])) end++;
      if (isActive(branches)) yield tokens.slice(start, end);
    }
  }
  const unclosed = branches.at(-1)?.opening;
  if (unclosed) failSyntax(`this #${unclosed.text} is never closed; add #endif`, unclosed);
  state.numbering = outerNumbering;
}

/** The tokens that the parser sees of a source. The last is of the kind `end`. */
export function preprocess(state: Preprocessor, unit: Unit): Token[] {
  const output = expand(state, activeRuns(state, unit));
  const { source } = unit;
  output.push(moved({ kind: 'end', text: '' }, { source, offset: source.text.trimEnd().length }));
  return output;
}
