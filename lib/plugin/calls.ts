/** Checks the `shader` calls of a script whose sources are known, and precompiles them. */
import type { NodePath } from '@babel/traverse';
import type * as t from '@babel/types';
import type MagicString from 'magic-string';
import { codeOf, shader, type Shader, type ShaderOptions } from '../descriptors/shader.js';
import { DrawlistError } from '../errors.js';
import type { ShaderSources } from '../shaders/compile.js';
import type { Bundler } from './bundlers.js';
import { objectOf, placeOf, Unknown, valueOf, type Evaluation } from './constants.js';
import { evaluationOf } from './imports.js';
import { libraryExportOf, runtimeSpecifier } from './library.js';
import { isWrapper, type Script } from './scripts.js';
import { storeProgram } from './store-program.js';

type Call = NodePath<t.CallExpression>;

/** The functions that take GLSL. Only `shader` is compiled at build time. */
const COMPILING = ['shader', 'effect', 'bufferTransform', 'textureTransform'];
const STAYS = 'so the GLSL front end stays in the bundle';

/** Whether a script may have a call that is of interest, and so is worth parsing. */
export function mayCompile(code: string): boolean {
  const importsLibrary = /["']drawlist["']|descriptors\/shader\.js/.test(code);
  return importsLibrary && COMPILING.some((name) => code.includes(name));
}

/** The references to those functions, by name. */
function usesIn({ program, path: file }: Script): [string, NodePath][] {
  const uses: [string, NodePath][] = [];
  const note = (path: NodePath): void => {
    const name = libraryExportOf(path, file) ?? '';
    if (COMPILING.includes(name) && !path.parentPath?.isTSTypeQuery()) uses.push([name, path]);
  };
  program.traverse({ ReferencedIdentifier: note, MemberExpression: note });
  return uses;
}

/** The label has no bearing on the code, and is often made at run time. */
function optionsOf(argument: NodePath, at: Evaluation): Promise<unknown> {
  if (isWrapper(argument)) return optionsOf(argument.get('expression') as NodePath, at);
  return argument.isObjectExpression() ? objectOf(argument, at, ['label']) : valueOf(argument, at);
}

/** A program that catches the error expects it, as one does that tries a shader and then a simpler one. */
function isCaught(call: Call): boolean {
  const boundary = call.find((path) => path.key === 'block' || path.isFunction());
  return Boolean(boundary?.parentPath?.isTryStatement() && boundary.parentPath.node.handler);
}

/** The shader that a call makes, or why it is left to run time. Undefined if it has failed the build. */
async function shaderOf(
  call: Call,
  at: Evaluation,
  bundler: Bundler,
): Promise<Shader | string | undefined> {
  const args = call.get('arguments');
  if (args.length !== 1) return 'it does not have one argument';
  let options: ShaderOptions | undefined;
  try {
    options = (await optionsOf(args[0], at)) as ShaderOptions;
    return shader(options);
  } catch (error) {
    if (error instanceof Unknown) return `the value of ${error.message} is not known at build time`;
    if (!(error instanceof DrawlistError)) throw error;
    if (isCaught(call)) return 'it throws';
    const ofCall = placeOf(call.node, at.script);
    const ofFault = options && error.location && at.origins.find(options, error.location);
    const isElsewhere = ofFault && ofFault.path !== ofCall.path;
    const from = isElsewhere ? `\nin the shader at ${ofCall.path}:${ofCall.line}` : '';
    bundler.fail(`${error}${from}`, ofFault || ofCall);
    return undefined;
  }
}

/** Puts a call of `drawlist/precompiled` in the place of one of `shader`, and gives its name. */
function rewrite(call: Call, made: Shader, edits: MagicString): string {
  const { glsl, wgsl } = codeOf(made);
  const name = wgsl ? 'precompiledShaderWithWgsl' : 'precompiledShader';
  const program = glsl && JSON.stringify(storeProgram(glsl, made as ShaderSources));
  const { start, arguments: args } = call.node;
  const [argument] = args;
  // Type arguments go too, and so do parentheses around the callee.
  const opening = (argument.extra?.parenStart as number | undefined) ?? argument.start!;
  edits.overwrite(start!, opening, `__${name}(${program}, `);
  return name;
}

/** Without `edits`, the calls are only checked. */
export async function compileCalls(
  script: Script,
  bundler: Bundler,
  edits: MagicString | undefined,
): Promise<void> {
  const at = evaluationOf(script, bundler);
  const imports = new Set<string>();
  for (const [name, use] of usesIn(script)) {
    const call = use.parentPath!;
    const isShaderCall = name === 'shader' && use.key === 'callee' && call.isCallExpression();
    const obstacle = name === 'shader' ? 'it is not called here' : 'only shader() can be';
    const made = isShaderCall ? await shaderOf(call, at, bundler) : obstacle;
    if (!edits || made === undefined) continue;
    if (typeof made === 'object') imports.add(rewrite(call as Call, made, edits));
    else bundler.warn(`${name}() is not precompiled, ${STAYS}: ${made}`, placeOf(use.node, script));
  }
  if (imports.size === 0) return;
  const names = [...imports].map((name) => `${name} as __${name}`).join(', ');
  // Imports are hoisted, so at the end it moves no line, and comes after any "use client".
  edits?.append(`\nimport { ${names} } from '${runtimeSpecifier(script.path)}';\n`);
}
