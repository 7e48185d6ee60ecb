/** Follows imports into shader files and other scripts, for the values that they export. */
import type { NodePath } from '@babel/traverse';
import { readBytes } from '../node/files.js';
import { resolveIncludes } from '../node/includes.js';
import type { Bundler } from './bundlers.js';
import { constantOf, valueOf, type Evaluation } from './constants.js';
import { Origins } from './origins.js';
import { nameOf, parseScript, SCRIPT, type Import, type Script } from './scripts.js';

export const SHADER_FILE = /\.(glsl|vert|frag|wgsl)$/;

/** Vite's way to import any file as it is. */
const RAW = '?raw';

/** The value of `name`, if this statement exports it. */
async function exportedBy(statement: NodePath, name: string, at: Evaluation): Promise<unknown> {
  if (statement.isExportDefaultDeclaration()) {
    return name === 'default' ? valueOf(statement.get('declaration'), at) : undefined;
  }
  if (!statement.isExportNamedDeclaration()) return undefined;
  const declaration = statement.get('declaration');
  if (declaration.node && Object.hasOwn(declaration.getOuterBindingIdentifiers(), name)) {
    return constantOf(name, statement, at);
  }
  const specifier = statement.get('specifiers').find(({ node }) => nameOf(node.exported) === name);
  if (!specifier?.isExportSpecifier()) return undefined;
  const { source } = statement.node;
  if (!source) return valueOf(specifier.get('local'), at);
  return at.imported({ specifier: source.value, name: nameOf(specifier.node.local) }, at);
}

async function exportOf(name: string, outer: Evaluation): Promise<unknown> {
  const statements = outer.script.program.get('body').filter((one) => !outer.open.includes(one));
  for (const statement of statements) {
    const at = { ...outer, open: [...outer.open, statement] };
    // A declaration's own constants tell when they need themselves.
    const isDeclaration = statement.isExportNamedDeclaration() && statement.node.declaration;
    const value = await exportedBy(statement, name, isDeclaration ? outer : at);
    if (value !== undefined) return value;
  }
  for (const statement of statements) {
    if (!statement.isExportAllDeclaration() || name === 'default') continue;
    const at = { ...outer, open: [...outer.open, statement] };
    const value = await at.imported({ specifier: statement.node.source.value, name }, at);
    if (value !== undefined) return value;
  }
  return undefined;
}

/** An evaluation for the expressions of one script. Each file that it reads is watched. */
export function evaluationOf(script: Script, bundler: Bundler): Evaluation {
  const origins = new Origins();
  const scripts = new Map<string, Script | undefined>([[script.path, script]]);

  function read(path: string): string {
    bundler.watch(path);
    return readBytes(path).toString();
  }

  async function imported({ specifier, name }: Import, from: Evaluation): Promise<unknown> {
    const isRaw = specifier.endsWith(RAW);
    const wanted = isRaw ? specifier.slice(0, -RAW.length) : specifier;
    const path = await bundler.resolve(wanted, from.script.path);
    if (!path) return undefined;
    if (isRaw || SHADER_FILE.test(path)) {
      if (name !== 'default') return undefined;
      const source = isRaw
        ? { text: read(path), included: new Map() }
        : resolveIncludes(path, bundler.watch);
      return origins.noteFile(path, source);
    }
    if (!SCRIPT.test(path)) return undefined;
    if (!scripts.has(path)) scripts.set(path, parseScript(path, read(path)));
    const other = scripts.get(path);
    return other && exportOf(name, { ...from, script: other });
  }

  return { script, origins, open: [], imported };
}
