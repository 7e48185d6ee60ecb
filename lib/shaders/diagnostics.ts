/** Errors and warnings that point at a line of a shader. */
import { DrawlistError, type ErrorCode, type SourceLocation } from '../errors.js';
import { show } from '../wording.js';
import type { Position } from './tree.js';

/** How much of a long line is shown on either side of the caret. */
const REACH = 80;

/** The line and column of a position. CR, LF and CRLF each end a line; a BOM takes no column. */
export function locate({ source, offset }: Position): SourceLocation {
  const { stage, module, text } = source;
  let line = 1;
  let start = text.startsWith('\ufeff') ? 1 : 0;
  let end = text.length;
  for (const { index, 0: lineEnd } of text.matchAll(/\r\n?|\n/g)) {
    if (index + lineEnd.length > offset) {
      end = index;
      break;
    }
    line++;
    start = index + lineEnd.length;
  }
  const column = Math.max(offset - start, 0) + 1;
  const where = module === undefined ? { stage } : { stage, module };
  return { ...where, line, column, text: text.slice(start, end) };
}

/** `fragment shader, module "fog", line 5, column 3`. */
export function describeLocation({ stage, module, line, column }: SourceLocation): string {
  const within = module === undefined ? '' : `, module ${show(module)}`;
  return `${stage} shader${within}, line ${line}, column ${column}`;
}

function excerpt({ line, column, text }: SourceLocation): string {
  const from = Math.max(column - 1 - REACH, 0);
  // Tabs stay tabs, so that the caret lines up at any tab width.
  const indent = text.slice(from, column - 1).replace(/[^\t]/g, ' ');
  const gutter = ' '.repeat(String(line).length);
  return `  ${line} | ${text.slice(from, column + REACH)}\n  ${gutter} | ${indent}^`;
}

/** An error that shows the stage, the module, the line and the column, and a caret under it. */
export function shaderError(
  code: ErrorCode,
  reason: string,
  at: Position,
  feature?: string,
): DrawlistError {
  const location = locate(at);
  const text = `${describeLocation(location)}: ${reason}\n${excerpt(location)}`;
  return new DrawlistError(code, text, { location, feature });
}
