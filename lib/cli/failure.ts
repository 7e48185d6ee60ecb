/** Exit codes, and errors as people and as programs read them. */
import type { DrawlistError, SourceLocation } from '../errors.js';
import type { Terminal } from './terminal.js';

export const EXIT = { fine: 0, differsOrInvalid: 1, couldNotRun: 2 } as const;

type Code = 'usage' | 'scene' | 'two-copies' | 'timeout';

/** A failure that only the command line has. */
export class CommandError extends Error {
  readonly code: Code;

  constructor(code: Code, message: string) {
    super(message);
    this.code = code;
  }
}

export interface Failure {
  readonly code: string;
  readonly message: string;
  readonly place?: string;
  readonly feature?: string;
  readonly location?: SourceLocation;
}

/** By name, because a scene's errors may come from another copy of the library. */
export function isLibraryError(error: unknown): error is DrawlistError {
  return error instanceof Error && error.name === 'DrawlistError';
}

/** An error's text, with the lines of its stack that are the user's. */
export function withStack(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const frames = (error.stack ?? '').split('\n').filter((line) => /^\s+at /.test(line));
  const own = frames.filter((line) => !/node:internal|node_modules|[\\/]cli[\\/]/.test(line));
  return [String(error), ...own.map((line) => line.trim())].join('\n');
}

export function toFailure(error: unknown): Failure {
  if (error instanceof CommandError) return { code: error.code, message: error.message };
  if (!isLibraryError(error)) {
    return { code: 'unexpected', message: (error as Error | undefined)?.stack ?? String(error) };
  }
  const { code, message, place, feature, location } = error;
  return { code, message, place, feature, location };
}

/** The message, with the code at the end of its first line. */
export function failureText({ code, message }: Failure): string {
  return message.replace(/$/m, ` [${code}]`);
}

export function printFailure(terminal: Terminal, error: unknown): void {
  const failure = toFailure(error);
  if (terminal.isJson) terminal.json({ error: failure });
  else terminal.note('error', failureText(failure));
}
