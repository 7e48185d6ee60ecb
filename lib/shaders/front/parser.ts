/**
 * The state of parsing one stage. Parsing and checking are one pass, because GLSL declares all
 * before its use, and because its grammar depends on which names are types.
 */
import { show } from '../../wording.js';
import { failSyntax, failType } from '../diagnostics.js';
import type { FunctionNode, Global, Position, Stage, Variable } from '../tree.js';
import type { Precision, ShaderType, StructType } from '../types.js';
import { builtinTypes, isKeyword, isOldType } from './keywords.js';
import { isName, type Token } from './lexer.js';
import { checkLimit } from './limits.js';
import type { Version } from './preprocess.js';

export type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

export interface BlockDeclaration {
  readonly name: string;
  readonly instance?: string;
  /** By the member's own name, in order. */
  readonly members: ReadonlyMap<string, { variable: Variable; rowMajor: boolean }>;
  readonly at: Position;
}

/** What a name stands for. */
export type Meaning =
  | { readonly kind: 'variable'; readonly variable: Variable; readonly readOnly?: boolean }
  | { readonly kind: 'struct'; readonly type: StructType }
  | { readonly kind: 'function'; readonly overloads: Map<string, Mutable<FunctionNode>> }
  | { readonly kind: 'block'; readonly blocks: BlockDeclaration[]; readonly isArray: boolean };

interface Scope {
  readonly names: Map<string, Meaning>;
  /** Default precisions, by the name of a scalar or sampler type. */
  precisions: Readonly<Record<string, Precision>>;
  readonly outer?: Scope;
}

export class Parser {
  readonly structs: StructType[] = [];
  readonly globals: Global[] = [];
  readonly blocks = new Map<string, BlockDeclaration>();
  /** The functions that have a body. */
  readonly defined = new Set<FunctionNode>();
  readonly top: Scope = { names: new Map(), precisions: {} };
  scope = this.top;
  /** The default that `layout(row_major) uniform;` sets. */
  rowMajor = false;
  /** The function being parsed, whether it returns a value yet, and what a jump could leave. */
  within = {
    returns: undefined as ShaderType | undefined,
    hasReturn: false,
    loops: 0,
    switches: 0,
  };
  /** Whether what is being parsed has to be a constant expression. */
  needsConstant = false;
  private tokens: readonly Token[] = [];
  private index = 0;
  private depth = 0;
  private data = 0;

  constructor(
    readonly stage: Stage,
    private readonly version?: Version,
  ) {}

  /** Turns to the next source. The defaults of one source do not reach into another. */
  begin(tokens: readonly Token[]): void {
    this.tokens = tokens;
    this.index = 0;
    this.top.precisions = {};
    this.rowMajor = false;
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.index + ahead, this.tokens.length - 1)];
  }

  /** How far ahead the first token is, from `start` on, that is not part of a `[...]`. */
  pastBrackets(start: number): number {
    let ahead = start;
    for (let depth = 0; depth > 0 || this.peek(ahead).text === '['; ahead++) {
      const { kind, text } = this.peek(ahead);
      if (kind === 'end') break;
      depth += Number(text === '[') - Number(text === ']');
    }
    return ahead;
  }

  next(): Token {
    const token = this.peek();
    this.index++;
    return token;
  }

  sees(text: string): boolean {
    return this.peek().text === text;
  }

  accept(text: string): boolean {
    if (!this.sees(text)) return false;
    this.index++;
    return true;
  }

  expect(text: string): void {
    if (this.accept(text)) return;
    // What is missing belongs after the last token, which may be lines above the next one.
    const last = this.tokens[this.index - 1];
    const isWritten = last?.source.text.startsWith(last.text, last.offset);
    const after = isWritten
      ? { source: last.source, offset: last.offset + last.text.length }
      : last;
    this.unexpected(show(text), this.peek().gap === 'line' ? after : undefined);
  }

  unexpected(wanted: string, at: Position = this.peek()): never {
    const { kind, text } = this.peek();
    failSyntax(`expected ${wanted}, got ${kind === 'end' ? 'the end' : show(text)}`, at);
  }

  /** The dialect that binds the code at a place. Modules are bound by none. */
  dialect(at: Position): Version | undefined {
    return at.source.module === undefined ? this.version : undefined;
  }

  /** Throws if a `#version` line rules out `what`, which only `version` has. */
  needs(version: Version, what: string, at: Position, instead?: string): void {
    const dialect = this.dialect(at);
    if (dialect === undefined || dialect === version) return;
    const fix = `${instead ? `use ${instead}, or ` : ''}remove the #version line`;
    failSyntax(`GLSL ES ${dialect / 100}.00 has no ${what}; ${fix}`, at);
  }

  /** Takes the name of something being declared. */
  name(): Token {
    if (!isName(this.peek())) this.unexpected('a name');
    const token = this.next();
    if (token.text.startsWith('gl_') || isKeyword(token.text, this.dialect(token))) {
      failSyntax(`${show(token.text)} is reserved in GLSL; choose another name`, token);
    }
    return token;
  }

  lookUp(name: string): Meaning | undefined {
    for (let scope: Scope | undefined = this.scope; scope; scope = scope.outer) {
      const meaning = scope.names.get(name);
      if (meaning) return meaning;
    }
    return undefined;
  }

  visibleNames(): string[] {
    const scopes = [];
    for (let scope: Scope | undefined = this.scope; scope; scope = scope.outer) scopes.push(scope);
    return scopes.flatMap(({ names }) => [...names.keys()]);
  }

  declare(name: Token, meaning: Meaning): void {
    const earlier = this.scope.names.get(name.text);
    if (earlier) {
      const module = earlier.kind === 'variable' ? earlier.variable.at.source.module : undefined;
      const where = module === undefined ? 'in this scope' : `by the module ${show(module)}`;
      failType(`${show(name.text)} is already declared ${where}; rename or remove one`, name);
    }
    this.scope.names.set(name.text, meaning);
  }

  /** The type that a token names. A name of the user's hides a type that only ES 3.00 has. */
  typeNamed(token: Token): ShaderType | undefined {
    if (!isName(token)) return undefined;
    const meaning = this.lookUp(token.text);
    if (meaning) return meaning.kind === 'struct' ? meaning.type : undefined;
    const type = builtinTypes().get(token.text);
    if (type && this.version === 100 && !isOldType(token.text)) this.needs(300, token.text, token);
    return type;
  }

  /** The precision of a type where none is written. */
  precisionOf(type: ShaderType): Precision | undefined {
    if (type.kind === 'array') return this.precisionOf(type.element);
    if (type.kind === 'sampler') return this.scope.precisions[type.name] ?? 'highp';
    if (type.kind !== 'numeric' || type.scalar === 'bool') return undefined;
    return this.scope.precisions[type.scalar === 'float' ? 'float' : 'int'] ?? 'highp';
  }

  scoped<T>(parse: () => T): T {
    const outer = this.scope;
    this.scope = { names: new Map(), precisions: outer.precisions, outer };
    const result = parse();
    this.scope = outer;
    return result;
  }

  /** Parses one level further in. Every cycle of the grammar passes through here. */
  nested<T>(parse: (parser: Parser) => T): T {
    checkLimit('nesting', ++this.depth, this.peek());
    const result = parse(this);
    this.depth--;
    return result;
  }

  /** Parses an expression that has to be constant. */
  constant<T>(parse: (parser: Parser) => T): T {
    const outer = this.needsConstant;
    this.needsConstant = true;
    const result = parse(this);
    this.needsConstant = outer;
    return result;
  }

  /** Counts components that later passes will spell out one by one. */
  countData(components: number, at: Position): void {
    checkLimit('data', (this.data += components), at);
  }
}
