/**
 * The way into the GLSL front end: text to tokens, through the preprocessor, to a typed tree for
 * each stage, and those linked into a `Program`. Any input gives a program or a `DrawlistError`.
 */
import * as z from 'zod/mini';
import { DrawlistError } from '../errors.js';
import { custom, isPlainObject, options, parse } from '../schema.js';
import { show } from '../wording.js';
import { createReplacer } from './front/lexer.js';
import { link } from './front/link.js';
import { parseStage } from './front/stage.js';
import {
  definesByName,
  textsByName,
  type DefineValue,
  type ShaderModule,
} from './modules/module.js';
import { checkHooks, orderModules } from './modules/order.js';
import type { Program } from './program.js';
import { programKey, sharedProgram } from './shared-programs.js';
import { deriveElementwise, type Elementwise } from './derived/elementwise.js';

export interface ShaderSources {
  readonly vertex: string;
  /** Left out for a buffer transform. */
  readonly fragment?: string;
  readonly modules?: readonly ShaderModule[];
  /** Macros for both stages and all modules. */
  readonly defines?: Readonly<Record<string, DefineValue>>;
  /** Literal text to replace wherever it stands, in both stages and all modules. */
  readonly replace?: Readonly<Record<string, string>>;
  /** Makes the vertex stage run once for each texel of the target. */
  readonly elementwise?: Elementwise;
}

function sourcesSchema(): z.ZodMiniType<ShaderSources> {
  return options({
    vertex: z.string(),
    fragment: z.optional(z.string()),
    modules: z.optional(z.array(custom<ShaderModule>('a shader module', isPlainObject))),
    defines: z.optional(definesByName()),
    replace: z.optional(textsByName()),
    elementwise: z.optional(
      options({ textureInputs: z.array(z.string()), varying: z.optional(z.string()) }),
    ),
  });
}

let schema: z.ZodMiniType<ShaderSources> | undefined;

function merged<T>(records: readonly (Readonly<Record<string, T>> | undefined)[]): Map<string, T> {
  return new Map(records.flatMap((record = {}) => Object.entries(record)));
}

function build(sources: ShaderSources, modules: readonly ShaderModule[]): Program {
  const replacer = createReplacer(sources.replace ?? {});
  const defines = merged([...modules, sources].map((part) => part.defines));
  const assembly = { modules, defines, replacer, warnings: [] as string[] };
  const vertex = parseStage('vertex', sources.vertex, assembly);
  const fragment =
    sources.fragment === undefined ? undefined : parseStage('fragment', sources.fragment, assembly);
  checkHooks(modules, [sources.vertex, sources.fragment], replacer);
  for (const text of replacer?.unused ?? []) {
    assembly.warnings.push(`replace: ${show(text)} stands nowhere in the code`);
  }
  const [vertexTree, fragmentTree] = sources.elementwise
    ? deriveElementwise(vertex.tree, fragment?.tree, sources.elementwise)
    : [vertex.tree, fragment?.tree];
  return link(vertexTree, fragmentTree, {
    blocks: [...vertex.blocks, ...(fragment?.blocks ?? [])],
    fallbacks: merged(modules.map((module) => module.uniforms)),
    warnings: assembly.warnings,
  });
}

/** Checks a shader. Equal content gives the same `Program`, for as long as anyone holds it. */
export function compile(given: ShaderSources): Program {
  const sources = parse((schema ??= sourcesSchema()), given);
  if (Object.hasOwn(sources.replace ?? {}, '')) {
    throw new DrawlistError('invalid-value', 'replace cannot have an empty key; remove it');
  }
  const modules = orderModules(sources.modules ?? []);
  return sharedProgram(programKey(sources, modules), () => build(sources, modules));
}
