/** Defines and expands macros. What a macro's body gives has the place of the macro's use. */
import { plural, show } from '../../wording.js';
import { failSyntax } from '../diagnostics.js';
import { isName, moved, tokenize, type Expansion, type Token } from './lexer.js';
import { checkLimit } from './limits.js';

export interface Macro {
  /** The position of each parameter by its name. Absent for a macro without parentheses. */
  readonly parameters?: ReadonlyMap<string, number>;
  readonly body: readonly Token[];
  /** Gives the value of a predefined macro. */
  readonly value?: (use: Token) => number;
  /** Given as `false` in `defines`: `#ifdef` does not see it, and `#define` leaves it alone. */
  readonly off?: boolean;
}

export interface Macros {
  readonly byName: Map<string, Macro>;
  /** How many tokens expansion has handled so far. */
  spent: number;
}

export function spend(macros: Macros, count: number, at: Token): void {
  checkLimit('expansion', (macros.spent += count), at);
}

export function isDefined(macros: Macros, name: string): boolean {
  const macro = macros.byName.get(name);
  return macro !== undefined && !macro.off;
}

/** The name after `#define` or `#undef`, which must be one that a shader may change. */
export function changeableName(macros: Macros, directive: Token, name: Token | undefined): string {
  if (!name || !isName(name)) failSyntax(`#${directive.text} needs a macro's name`, directive);
  const isReserved = directive.text !== 'undef' && /^(GL_|defined$)/.test(name.text);
  if (isReserved || macros.byName.get(name.text)?.value) {
    failSyntax(`the macro name ${show(name.text)} is reserved; choose another`, name);
  }
  return name.text;
}

function readMacro(line: readonly Token[]): Macro {
  if (line[1]?.text !== '(' || line[1].gap !== 'none') return { body: line.slice(1) };
  const parameters = new Map<string, number>();
  let index = 2;
  while (line[index]?.text !== ')') {
    const separated = parameters.size === 0 || line[index++]?.text === ',';
    // Browsers allow a comma after the last parameter.
    if (separated && line[index]?.text === ')') break;
    const name = line[index++];
    if (!separated || !isName(name) || parameters.has(name.text)) {
      failSyntax("a macro's parameters are different names, as in NAME(a, b)", name ?? line[1]);
    }
    parameters.set(name.text, parameters.size);
  }
  return { parameters, body: line.slice(index + 1) };
}

function spelling({ parameters, body }: Macro): string {
  return JSON.stringify([parameters && [...parameters.keys()], body.map(({ text }) => text)]);
}

/** Carries out `#define`. `line` is what follows that word. */
export function define(macros: Macros, directive: Token, line: readonly Token[]): void {
  const name = changeableName(macros, directive, line[0]);
  const macro = readMacro(line);
  const earlier = macros.byName.get(name);
  if (!earlier) macros.byName.set(name, macro);
  else if (!earlier.off && spelling(earlier) !== spelling(macro)) {
    const fix = `put this line inside #ifndef ${name}, or #undef it first`;
    failSyntax(`the macro ${show(name)} already has another value; ${fix}`, line[0]);
  }
}

/** The tokens that are still to be expanded. A later run is asked for only when it is needed. */
class Pending {
  private reversed: Token[] = [];

  constructor(private readonly runs: Iterator<readonly Token[]>) {}

  peek(): Token | undefined {
    while (this.reversed.length === 0) {
      const run = this.runs.next();
      if (run.done) return undefined;
      this.reversed = run.value.toReversed();
    }
    return this.reversed.at(-1);
  }

  pop(): Token | undefined {
    return this.peek() && this.reversed.pop();
  }

  putBack(tokens: readonly Token[]): void {
    for (let index = tokens.length - 1; index >= 0; index--) this.reversed.push(tokens[index]);
  }
}

/** Takes `(a, b)` off the pending tokens. Gives the arguments and the closing parenthesis. */
function takeArguments(macros: Macros, use: Token, pending: Pending): [Token[][], Token] {
  const args: Token[][] = [[]];
  pending.pop();
  for (let depth = 0, token = pending.pop(); token; token = pending.pop()) {
    spend(macros, 1, use);
    if (depth === 0 && token.text === ')') return [args, token];
    if (token.text === '(') depth++;
    if (token.text === ')') depth--;
    if (depth === 0 && token.text === ',') args.push([]);
    else args[args.length - 1].push(token);
  }
  failSyntax(`the arguments of the macro ${show(use.text)} never end; add )`, use);
}

function paste(macros: Macros, left: Token, right: Token, use: Token): Token {
  const text = left.text + right.text;
  checkLimit('token', text.length, use);
  spend(macros, text.length >> 4, use);
  const joined = text.startsWith('/*') ? [] : tokenize({ ...use.source, text });
  if (joined.length !== 1) failSyntax(`## makes ${show(text)}, which is not one token`, use);
  return moved(joined[0], use, left.expansion);
}

function substitute(
  macros: Macros,
  { parameters, body }: Macro,
  use: Token,
  args: readonly Token[][],
  expansion: Expansion,
  depth: number,
): Token[] {
  for (const edge of [body[0], body.at(-1)]) {
    if (edge?.text === '##') failSyntax('## needs a token on either side', edge);
  }
  const result: Token[] = [];
  const expanded: Token[][] = [];
  // Where the operand that a following ## would extend starts: it may be empty.
  let operandStart = 0;
  body.forEach((token, index) => {
    if (token.text === '##') return;
    const joins = body[index - 1]?.text === '##';
    const position = parameters?.get(token.text);
    let part = [moved(token, use)];
    if (position !== undefined) {
      const raw = joins || body[index + 1]?.text === '##';
      part = raw
        ? args[position]
        : (expanded[position] ??= expand(macros, [args[position]], depth + 1));
    }
    spend(macros, part.length || 1, use);
    if (!joins) operandStart = result.length;
    part.forEach((piece, at) => {
      const left = joins && at === 0 && result.length > operandStart && result.pop();
      result.push(left ? paste(macros, left, piece, use) : moved(piece, piece, expansion));
    });
  });
  return result;
}

function cameFrom(token: Token, name: string): boolean {
  for (let link = token.expansion; link; link = link.outer) if (link.name === name) return true;
  return false;
}

/** Expands every macro in some runs of tokens. A macro's arguments may reach into later runs. */
export function expand(macros: Macros, runs: Iterable<readonly Token[]>, depth = 0): Token[] {
  const result: Token[] = [];
  const pending = new Pending(runs[Symbol.iterator]());
  for (let use = pending.pop(); use; use = pending.pop()) {
    const name = use.text;
    const macro = use.kind === 'name' ? macros.byName.get(name) : undefined;
    if (!macro) result.push(use);
    else if (macro.value) result.push(moved({ kind: 'number', text: `${macro.value(use)}` }, use));
    else if (cameFrom(use, name)) result.push(moved({ kind: 'spent', text: name }, use));
    else if (macro.parameters && pending.peek()?.text !== '(') result.push(use);
    else {
      const [args, last] = macro.parameters ? takeArguments(macros, use, pending) : [[], use];
      const wanted = macro.parameters?.size ?? 0;
      const given = wanted === 0 && args.length === 1 && args[0].length === 0 ? 0 : args.length;
      if (given !== wanted) {
        failSyntax(
          `the macro ${show(name)} takes ${plural(wanted, 'argument')}, got ${given}`,
          use,
        );
      }
      const expansion = { name, depth: (last.expansion?.depth ?? 0) + 1, outer: last.expansion };
      checkLimit('macroDepth', Math.max(expansion.depth, depth), use);
      pending.putBack(substitute(macros, macro, use, args, expansion, depth));
    }
  }
  return result;
}
