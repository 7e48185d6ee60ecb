/** The debug log that `debug.file` and `debug.filter` ask for. */
import { appendFileSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { onFile } from '../files.js';
import type { ConfigValues } from './keys.js';

/** Writes one line about a topic, such as `backend` or `golden`, if the filter lets it through. */
export type DebugLog = (topic: string, message: string) => void;

function matches(pattern: string, topic: string): boolean {
  return pattern.endsWith('*') ? topic.startsWith(pattern.slice(0, -1)) : topic === pattern;
}

/** Labels come from traces, so they must not forge lines or steer a terminal. */
function oneLine(text: string): string {
  const escape = (control: string): string =>
    `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`;
  return text.replace(/\p{Cc}/gu, escape);
}

/**
 * With a file, lines are appended to it; with only a filter, they go to standard error; with
 * neither, nowhere. A file that cannot be written is a `file` error at once.
 */
export function createDebugLog(
  values: Pick<ConfigValues, 'debug.file' | 'debug.filter'>,
): DebugLog {
  const { 'debug.file': file, 'debug.filter': filter } = values;
  if (file === undefined && filter === undefined) return () => {};
  const patterns = filter?.match(/[^\s,]+/g) ?? [];
  const wanted = patterns.filter((pattern) => !pattern.startsWith('-'));
  const unwanted = patterns
    .filter((pattern) => pattern.startsWith('-'))
    .map((pattern) => pattern.slice(1));

  const write = (text: string): void => {
    if (file === undefined) return void process.stderr.write(text);
    onFile('write', file, () => {
      mkdirSync(dirname(file), { recursive: true });
      appendFileSync(file, text, { mode: 0o600 });
    });
  };
  write('');
  return (topic, message) => {
    const fits = (pattern: string): boolean => matches(pattern, topic);
    if (unwanted.some(fits) || (wanted.length > 0 && !wanted.some(fits))) return;
    write(`${new Date().toISOString()} ${process.pid} ${oneLine(`${topic}: ${message}`)}\n`);
  };
}
