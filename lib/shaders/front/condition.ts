/** The integer arithmetic of `#if`, `#elif` and `#line`. */
import { show } from '../../wording.js';
import { failSyntax } from '../diagnostics.js';
import type { BinaryOperator } from '../tree.js';
import { precedenceOf } from '../precedence.js';
import { foldScalars } from './fold.js';
import { integerValue, isName, moved, type Token } from './lexer.js';
import { checkLimit } from './limits.js';
import { expand, isDefined, type Macros } from './macros.js';

/** Answers each `defined NAME` and `defined(NAME)`, before NAME can be expanded. */
function answerDefined(macros: Macros, line: readonly Token[]): Token[] {
  const result: Token[] = [];
  for (let index = 0; index < line.length; index++) {
    const token = line[index];
    if (token.text !== 'defined') {
      result.push(token);
      continue;
    }
    const enclosed = line[index + 1]?.text === '(';
    const name = line[(index += enclosed ? 2 : 1)];
    if (!isName(name) || (enclosed && line[++index]?.text !== ')')) {
      failSyntax("defined takes a macro's name, as in defined(NAME)", token);
    }
    result.push(moved({ kind: 'number', text: isDefined(macros, name.text) ? '1' : '0' }, token));
  }
  return result;
}

/** The values of the one or more expressions on a directive's line, at most `most` of them. */
export function evaluate(
  macros: Macros,
  directive: Token,
  line: readonly Token[],
  most = 1,
): number[] {
  const tokens = answerDefined(macros, expand(macros, [answerDefined(macros, line)]));
  let index = 0;

  // An operand that is not `live` is skipped by && or ||, and may be undefined.
  function operand(live: boolean, depth: number): number {
    const token = tokens[index++];
    if (!token) failSyntax(`#${directive.text} needs a whole expression`, line.at(-1) ?? directive);
    checkLimit('nesting', depth, token);
    const { text } = token;
    if (text === '(') {
      const value = chain(1, live, depth + 1);
      if (tokens[index++]?.text !== ')') failSyntax('this ( is never closed; add )', token);
      return value;
    }
    if (text === '+') return operand(live, depth + 1);
    if (text === '-') return -operand(live, depth + 1) | 0;
    if (text === '~') return ~operand(live, depth + 1);
    if (text === '!') return Number(!operand(live, depth + 1));
    if (text === 'true' || text === 'false') return Number(text === 'true');
    if (isName(token)) {
      if (!live) return 0;
      failSyntax(
        `the macro ${show(text)} is not defined; define it, or ask defined(${text})`,
        token,
      );
    }
    return (integerValue(token) ?? failSyntax(`expected an integer, got ${show(text)}`, token)) | 0;
  }

  function chain(lowest: number, live: boolean, depth: number): number {
    let left = operand(live, depth);
    while (index < tokens.length && precedenceOf(tokens[index].text) >= lowest) {
      const token = tokens[index++];
      const operator = token.text as BinaryOperator;
      const decided = operator === (left ? '||' : '&&');
      const right = chain(precedenceOf(operator) + 1, live && !decided, depth + 1);
      if (live && right === 0 && '/%'.includes(operator)) failSyntax('division by zero', token);
      left = foldScalars(operator, 'int', left, right);
    }
    return left;
  }

  const values = [chain(1, true, 0)];
  while (index < tokens.length) {
    const extra = tokens[index];
    if (values.length === most) failSyntax(`expected an operator, got ${show(extra.text)}`, extra);
    values.push(chain(1, true, 0));
  }
  return values;
}
