/** Errors and warnings that point at a line of a shader. */
import { DrawlistError, type ErrorCode, type SourceLocation } from '../errors.js';
import { printable } from '../printable.js';
import { show } from '../wording.js';
import type { Position, Source } from './tree.js';

/** How much of a long line is shown on either side of the caret. */
const REACH = 80;
/** Of a longer line, an error's `location` too holds only what is shown. */
const LONGEST_LINE = 1000;

/** The comments that end the lines before and after an included file. The first has its name. */
export const BEGIN_INCLUDE = '//#begin-include ';
export const END_INCLUDE = '//#end-include';

/** The lines of a source: where each starts, and where it stands in the file that it came from. */
interface Lines {
  readonly starts: number[];
  readonly origins: Pick<SourceLocation, 'file' | 'line'>[];
}

const linesBySource = /* @__PURE__ */ new WeakMap<Source, Lines>();

/** The index of the last of some ascending numbers that is at most `value`, or else 0. */
export function lastAtMost(ascending: readonly number[], value: number): number {
  let low = 0;
  let high = ascending.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (ascending[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** CR, LF and CRLF each end a line. An included file takes one line of the file around it. */
function linesOf(text: string): Lines {
  const lines: Lines = { starts: [], origins: [] };
  const files: { file?: string; line: number }[] = [{ line: 0 }];
  for (const { 1: line, index } of text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    const current = files[files.length - 1];
    current.line++;
    lines.starts.push(index);
    lines.origins.push({ ...current });
    const file: string | undefined = line.split(BEGIN_INCLUDE)[1];
    if (file) files.push({ file, line: 0 });
    else if (current.file && line.includes(END_INCLUDE)) files.pop();
    if (index + line.length === text.length) break;
  }
  if (text.startsWith('\ufeff')) lines.starts[0] = 1;
  return lines;
}

/** The file, line and column of a position. A BOM takes no column. */
export function locate({ source, offset }: Position): SourceLocation {
  const { stage, module, text } = source;
  if (!linesBySource.has(source)) linesBySource.set(source, linesOf(text));
  const { starts, origins } = linesBySource.get(source) as Lines;
  const index = lastAtMost(starts, offset);
  let end = starts[index + 1] ?? text.length;
  while (end > starts[index] && '\r\n'.includes(text[end - 1])) end--;
  return {
    ...(module === undefined ? { stage } : { stage, module }),
    ...origins[index],
    column: Math.max(offset - starts[index], 0) + 1,
    text: text.slice(starts[index], end),
  };
}

/** `fragment shader, module "fog", noise.glsl, line 5, column 3`. */
function describeLocation({ stage, module, file, line, column }: SourceLocation): string {
  const within = module === undefined ? '' : `, module ${show(module)}`;
  return `${stage} shader${within}${file ? `, ${file}` : ''}, line ${line}, column ${column}`;
}

/** What is shown of a line before and from its column. `...` stands for the rest. */
function around({ column, text }: SourceLocation): [before: string, after: string] {
  const [from, to] = [Math.max(column - 1 - REACH, 0), column + REACH];
  return [
    (from > 0 ? '...' : '') + text.slice(from, column - 1),
    text.slice(column - 1, to) + (to < text.length ? '...' : ''),
  ];
}

function excerpt(line: number, before: string, after: string): string {
  // The error will escape the line. Tabs stay tabs, so that the caret lines up at any tab width.
  const indent = printable(before).replace(/[^\t]/g, ' ');
  const gutter = ' '.repeat(String(line).length);
  return `  ${line} | ${before}${after}\n  ${gutter} | ${indent}^`;
}

/** An error that shows the stage, the module, the line and the column, and a caret under it. */
export function shaderError(
  code: ErrorCode,
  reason: string,
  at: Position,
  feature?: string,
): DrawlistError {
  const whole = locate(at);
  const [before, after] = around(whole);
  const location = whole.text.length > LONGEST_LINE ? { ...whole, text: before + after } : whole;
  const text = `${describeLocation(whole)}: ${reason}\n${excerpt(whole.line, before, after)}`;
  return new DrawlistError(code, text, { location, feature });
}

/** A warning, with its stage and line. */
export function shaderWarning(reason: string, at: Position): string {
  return printable(`${describeLocation(locate(at))}: ${reason}`);
}

/** Throws for text that breaks the grammar. */
export function failSyntax(reason: string, at: Position): never {
  throw shaderError('shader-syntax', reason, at);
}

/** Throws for code that parses, but breaks a rule about types or names. */
export function failType(reason: string, at: Position): never {
  throw shaderError('shader-type', reason, at);
}
