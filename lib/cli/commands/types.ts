import { existsSync, readdirSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import { DrawlistError } from '../../errors.js';
import { onFile, readSource } from '../../node/files.js';
import { resolveIncludes } from '../../node/includes.js';
import { oneOf, plural } from '../../wording.js';
import type { Answer, Context } from '../context.js';
import { CommandError, failureText, toFailure, type Failure } from '../failure.js';
import { save } from '../output.js';
import { outlineOf } from '../shader-outline.js';

interface Options {
  readonly check?: boolean;
}

interface Outcome {
  readonly shader: string;
  readonly file: string;
  readonly status: 'written' | 'current' | 'outdated' | 'failed';
  readonly error?: Failure;
}

const EXTENSIONS = ['.glsl', '.vert', '.frag'];
const HEADER = '// Written by "drawlist types".';

function shadersIn(folder: string): string[] {
  const entries = onFile('read', folder, () => readdirSync(folder, { withFileTypes: true }));
  return entries.flatMap((entry) => {
    if (entry.name === 'node_modules' || entry.name.startsWith('.')) return [];
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return shadersIn(path);
    return EXTENSIONS.includes(extname(path)) ? [path] : [];
  });
}

function shadersAt(path: string): string[] {
  if (onFile('read', path, () => statSync(path)).isDirectory()) return shadersIn(path);
  if (EXTENSIONS.includes(extname(path))) return [join(path)];
  const fix = `name a folder, or a file that ends in ${oneOf(EXTENSIONS)}`;
  throw new CommandError('usage', `${path} is not a GLSL file; ${fix}`);
}

/** Where TypeScript looks for the types of `sky.frag`: in `sky.d.frag.ts`. */
function declarationPath(shader: string): string {
  const extension = extname(shader);
  return `${shader.slice(0, -extension.length)}.d${extension}.ts`;
}

function declarationOf(shader: string): string {
  const outline = outlineOf(resolveIncludes(shader).text).replace(/[\\`$]/g, '\\$&');
  return [
    `${HEADER} The import is the whole text; its type has only what is declared.`,
    `declare const text = \`${outline}\`;`,
    'export default text;\n',
  ].join('\n');
}

function bringUpToDate(context: Context, shader: string, { check }: Options): Outcome {
  const file = declarationPath(shader);
  try {
    const wanted = declarationOf(shader);
    const present = existsSync(file) ? readSource(file) : undefined;
    if (present === wanted) return { shader, file, status: 'current' };
    if (present !== undefined && !present.startsWith(HEADER)) {
      const reason = 'this command did not write it, and leaves it alone; move or delete it';
      throw new DrawlistError('file', reason, { place: file });
    }
    if (!check) save(context, file, wanted);
    return { shader, file, status: check ? 'outdated' : 'written' };
  } catch (error) {
    if (!(error instanceof DrawlistError)) throw error;
    return { shader, file, status: 'failed', error: toFailure(error) };
  }
}

function lineOf({ shader, file, status, error }: Outcome): string[] {
  if (error) return [`No types for ${shader}: ${failureText(error)}`];
  if (status === 'outdated') return [`${file} is out of date; run "drawlist types"`];
  return status === 'written' ? [`Wrote ${file}`] : [];
}

export function types(context: Context, [given]: unknown[], options: Options): Answer {
  const paths = given as string[];
  const shaders = [...new Set(paths.flatMap(shadersAt))].sort();
  if (shaders.length === 0) {
    const reason = `no file in ${paths.join(', ')} ends in ${oneOf(EXTENSIONS)}`;
    throw new CommandError('usage', `${reason}; name the folder that holds the shaders`);
  }
  const files = shaders.map((shader) => bringUpToDate(context, shader, options));
  const good = files.filter(({ status }) => status === 'written' || status === 'current').length;
  const summary = `The types of ${good} of ${plural(files.length, 'shader file')} are up to date`;
  return {
    data: { files },
    lines: [...files.flatMap(lineOf), summary].map((line) => [line]),
    isNegative: good < files.length,
  };
}
