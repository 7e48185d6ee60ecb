/** Tells drawlist's own files and exports from those of the program that is being built. */
import { dirname, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { NodePath } from '@babel/traverse';
import { importOf } from './scripts.js';

const ROOT = dirname(dirname(fileURLToPath(import.meta.url))) + sep;

/** Whether a file is part of this copy of drawlist. Vite gives paths with `/` on every system. */
export function isLibraryFile(path: string): boolean {
  return path.replaceAll('/', sep).startsWith(ROOT);
}

/** The name under which `drawlist` exports what an expression in the file at `from` refers to. */
export function libraryExportOf(expression: NodePath, from: string): string | undefined {
  const imported = importOf(expression);
  const isOwnShader = isLibraryFile(from) && imported?.specifier.endsWith('descriptors/shader.js');
  return imported?.specifier === 'drawlist' || isOwnShader ? imported?.name : undefined;
}

/** How the file at `from` imports `drawlist/precompiled`. */
export function runtimeSpecifier(from: string): string {
  if (!isLibraryFile(from)) return 'drawlist/precompiled';
  const depth = from.slice(ROOT.length).split(/[\\/]/).length - 1;
  return `${'../'.repeat(depth)}precompiled/index.js`;
}
