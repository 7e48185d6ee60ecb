/**
 * Replaces the `#include` lines of a shader file with the files that they name.
 * Comments mark where each file begins and ends, so that `shader` can give a fault its own line.
 */
import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, extname, join, posix, resolve } from 'node:path';
import { DrawlistError } from '../errors.js';
import { BEGIN_INCLUDE, END_INCLUDE } from '../shaders/diagnostics.js';
import { show } from '../wording.js';
import { onFile, readSource, realPath } from './files.js';

/** A shader file with all that it includes. */
export interface ResolvedSource {
  readonly text: string;
  /** The path of each included file, by the name that errors give it. */
  readonly included: ReadonlyMap<string, string>;
}

interface SourceFile {
  readonly path: string;
  /** Relative to the first file, or starting with a package, and so the same on every machine. */
  readonly name: string;
}

/** The `#if` branches around a line, outermost first. Each branch has an identity of its own. */
type Branches = readonly symbol[];

interface Resolution {
  readonly lines: string[];
  characters: number;
  readonly included: Map<string, string>;
  /** The files whose lines are being copied. */
  readonly open: Set<string>;
  /** For each file, the macro that guards it and the branches in which it was included. */
  readonly seen: Map<string, { readonly guard: string; readonly places: Branches[] }>;
  readonly onRead: ((path: string) => void) | undefined;
}

const MAX_CHARACTERS = 16_000_000;
const MAX_DEPTH = 256;
const COMMENT = /\/\/[^\n]*|\/\*[^]*?(?:\*\/|$)/g;
const DIRECTIVE = /^\s*#\s*(\w+)(.*)/;
const QUOTED = /^(?:"([^"]+)"|'([^']+)'|<([^>]+)>)\s*;?$/;

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Tries the path as it is, then with the extension of the including file, then with `.glsl`. */
function fileAt(path: string, from: string): string | undefined {
  return ['', extname(from), '.glsl'].map((extension) => path + extension).find(isFile);
}

function fileInPackage(specifier: string, from: string): string | undefined {
  const packages = createRequire(from).resolve;
  // Few shader libraries list their shaders in `exports`, so the package's folder comes first.
  for (const folder of packages.paths(specifier) ?? []) {
    const path = fileAt(join(folder, specifier), from);
    if (path) return path;
  }
  try {
    const path = packages(specifier);
    return isFile(path) && !/\.([cm]?js|json|node)$/.test(path) ? path : undefined;
  } catch {
    return undefined;
  }
}

function findInclude(specifier: string, from: SourceFile): SourceFile | undefined {
  const beside = fileAt(resolve(dirname(from.path), specifier), from.path);
  const path = beside ?? (specifier[0] === '.' ? undefined : fileInPackage(specifier, from.path));
  if (!path) return undefined;
  const name = beside ? posix.join(posix.dirname(from.name), specifier) : specifier;
  return { path: realPath(path), name: extname(name) ? name : name + extname(path) };
}

/** The file that an `#include` names. `rest` is what follows that word. */
function includedFile(rest: string, from: SourceFile, line: number): SourceFile {
  const place = `${from.path}:${line}`;
  const specifier = QUOTED.exec(rest.trim())?.slice(1).find(Boolean);
  if (specifier === undefined) {
    const reason = `#include takes one name in quotes, as in #include "./noise.glsl", got ${show(rest.trim())}`;
    throw new DrawlistError('shader-syntax', reason, { place });
  }
  const file = findInclude(specifier, from);
  if (file) return file;
  const fix = specifier[0] === '.' ? 'check the path' : 'check the path, or install the package';
  const reason = `cannot include ${JSON.stringify(specifier)}: there is no such file; ${fix}`;
  throw new DrawlistError('file', reason, { place });
}

function branchesAfter(directive: string | undefined, branches: Branches): Branches {
  switch (directive) {
    case 'if':
    case 'ifdef':
    case 'ifndef':
      return [...branches, Symbol()];
    case 'elif':
    case 'else':
      return [...branches.slice(0, -1), Symbol()];
    case 'endif':
      return branches.slice(0, -1);
    default:
      return branches;
  }
}

function guardFor({ name }: SourceFile): string {
  const escaped = name.replace(/[^a-zA-Z\d]/g, (sign) => `_${sign.charCodeAt(0).toString(36)}x`);
  return `INCLUDED_x${escaped}`;
}

/** Adds the lines that stand for one `#include`. Each file counts once, however often it is named. */
function include(state: Resolution, file: SourceFile, branches: Branches): void {
  const { guard, places } = state.seen.get(file.path) ?? { guard: guardFor(file), places: [] };
  const isHere = places.some((place) => place.every((branch, at) => branch === branches[at]));
  if (isHere || state.open.has(file.path)) {
    state.lines.push('');
    return;
  }
  state.seen.set(file.path, { guard, places: [...places, branches] });
  state.included.set(file.name, file.path);
  // Only `shader` knows which branches count, so a file within one is left to a guard.
  const isGuarded = branches.length > 0 || places.length > 0;
  state.lines.push(`${isGuarded ? `#ifndef ${guard} ` : ''}${BEGIN_INCLUDE}${file.name}`);
  copyLines(state, file, branches);
  state.lines.push(...(isGuarded ? [`#define ${guard}`, `#endif ${END_INCLUDE}`] : [END_INCLUDE]));
}

function checkSize({ characters, open }: Resolution, { path }: SourceFile): void {
  if (open.size === 1 || (characters <= MAX_CHARACTERS && open.size <= MAX_DEPTH)) return;
  const limits = `${MAX_CHARACTERS} characters, or ${MAX_DEPTH} files within each other`;
  throw new DrawlistError('limit', `the includes pass the limit of ${limits}; include less`, {
    place: path,
  });
}

function blankComments(text: string): string {
  return text.replace(COMMENT, (comment) => comment.replace(/[^\n]/g, ' '));
}

function cutsComment(line: string, code: string): boolean {
  if (DIRECTIVE.exec(code)?.[1] !== 'include') return false;
  return line.split('/*').length !== line.split('*/').length;
}

function copyLines(state: Resolution, file: SourceFile, outer: Branches): void {
  state.onRead?.(file.path);
  const text = readSource(file.path);
  state.characters += text.length;
  state.open.add(file.path);
  checkSize(state, file);
  const code = blankComments(text).split('\n');
  // An `#include` line is dropped whole, which would cut a comment that it shares with other lines.
  const lines = text.split('\n');
  const kept = lines.some((line, index) => cutsComment(line, code[index])) ? code : lines;
  let branches = outer;
  code.forEach((line, index) => {
    const [, directive, rest] = DIRECTIVE.exec(line) ?? [];
    branches = branchesAfter(directive, branches);
    if (directive === 'include') include(state, includedFile(rest, file, index + 1), branches);
    else state.lines.push(kept[index]);
  });
  state.open.delete(file.path);
}

/**
 * Reads a shader file and all that it includes.
 * `onRead` hears of each file before it is read, so that a watcher knows it even if it has a fault.
 */
export function resolveIncludes(path: string, onRead?: (path: string) => void): ResolvedSource {
  const state: Resolution = {
    lines: [],
    characters: 0,
    included: new Map(),
    open: new Set(),
    seen: new Map(),
    onRead,
  };
  copyLines(state, { path: onFile('read', path, () => realPath(path)), name: '.' }, []);
  return { text: state.lines.join('\n'), included: state.included };
}
