/** Remembers where each piece of a shader's text was written, to give a fault its file and line. */
import type { ShaderOptions } from '../descriptors/shader.js';
import type { SourceLocation } from '../errors.js';
import type { ResolvedSource } from '../node/includes.js';
import { locate } from '../shaders/diagnostics.js';
import { orderModules } from '../shaders/modules/order.js';

/** Lines and columns count from 1. */
export interface FilePlace {
  readonly path: string;
  readonly line: number;
  readonly column: number;
}

/** A stretch of a text that stands in one file. */
interface Piece extends FilePlace {
  /** Where it starts in the text. */
  readonly start: number;
  /** False if it has escapes, so that its lines are not those of the file. */
  readonly isVerbatim: boolean;
  readonly included?: ResolvedSource['included'];
}

function textsFor(options: ShaderOptions, { stage, module }: SourceLocation): unknown[] {
  const key = stage as 'vertex' | 'fragment';
  if (module === undefined) return [options[key]];
  const named = orderModules(options.modules ?? []).find(({ name }) => name === module);
  return [named?.source, named?.[key], ...Object.values(named?.inject ?? {})];
}

export class Origins {
  readonly #pieces = new Map<string, readonly Piece[]>();

  noteLiteral(text: string, place: FilePlace, isVerbatim: boolean): string {
    this.#pieces.set(text, [{ ...place, start: 0, isVerbatim }]);
    return text;
  }

  noteFile(path: string, { text, included }: ResolvedSource): string {
    this.#pieces.set(text, [{ path, line: 1, column: 1, start: 0, isVerbatim: true, included }]);
    return text;
  }

  join(parts: readonly string[]): string {
    let text = '';
    const pieces: Piece[] = [];
    for (const part of parts) {
      const own = part ? (this.#pieces.get(part) ?? []) : [];
      pieces.push(...own.map((piece) => ({ ...piece, start: piece.start + text.length })));
      text += part;
    }
    this.#pieces.set(text, pieces);
    return text;
  }

  /** Where the fault of a shader was written, if that is known. */
  find(options: ShaderOptions, fault: SourceLocation): FilePlace | undefined {
    return textsFor(options, fault)
      .map((text) => (typeof text === 'string' ? this.#findIn(text, fault) : undefined))
      .find(Boolean);
  }

  #findIn(text: string, fault: SourceLocation): FilePlace | undefined {
    const source = { stage: 'vertex', text } as const;
    const lineStarts = [
      0,
      ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length),
    ];
    const lineStart = lineStarts.find((offset) => {
      const here = locate({ source, offset });
      return here.file === fault.file && here.line === fault.line && here.text === fault.text;
    });
    if (lineStart === undefined) return undefined;
    const offset = lineStart + fault.column - 1;
    const piece = this.#pieces.get(text)?.findLast(({ start }) => start <= offset);
    if (!piece?.isVerbatim) return piece;
    const included = fault.file && piece.included?.get(fault.file);
    if (included) return { path: included, line: fault.line, column: fault.column };
    const linesDown = fault.line - locate({ source, offset: piece.start }).line;
    const column = linesDown === 0 ? piece.column + offset - piece.start : fault.column;
    return { path: piece.path, line: piece.line + linesDown, column };
  }
}
