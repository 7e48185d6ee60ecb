import * as z from 'zod/mini';
import { options, parse } from '../schema.js';
import { readSource, toPath, type FilePath } from './files.js';
import { resolveIncludes } from './includes.js';

/** What `loadText` takes beside the file. */
export interface LoadTextOptions {
  /** Replaces each `#include` line with the file that it names, beside this one or in a package. */
  readonly includes?: boolean;
}

const schema = options({ includes: z.optional(z.boolean()) });

/**
 * Reads a text file, such as a shader. UTF-8, UTF-16 and Windows-1252, a byte-order mark and any
 * line ends all give the same text, so a checkout on Windows records the same trace.
 */
export function loadText(file: FilePath, options?: LoadTextOptions): Promise<string>;
/** As a callback, in `paths.map(loadText)`. */
export function loadText(file: FilePath): Promise<string>;
export async function loadText(file: FilePath, given: unknown = {}): Promise<string> {
  const { includes } = parse(schema, typeof given === 'number' ? {} : given, 'loadText');
  return includes ? resolveIncludes(toPath(file)).text : readSource(file);
}
