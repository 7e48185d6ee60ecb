import * as z from 'zod/mini';
import { at, DrawlistError } from '../errors.js';
import { byName, custom, isPlainObject, options, parse } from '../schema.js';
import { compile, type ShaderSources as GlslSources } from '../shaders/compile.js';
import type {
  DeclaredByShader,
  Reading,
  MayDeclare,
  TextOptions,
  TypedIfSure,
} from '../shaders/inference/index.js';
import { readWgsl, type WgslProgram } from '../shaders/wgsl-reader/index.js';
import { replaceInWgsl } from '../shaders/wgsl-reader/replace.js';
import { shaderModule, type ShaderModule } from '../shaders/modules/module.js';
import type { Program, Signature } from '../shaders/program.js';
import { reflect, type Reflection } from '../shaders/reflection.js';
import { UniformTable } from '../shaders/uniform-table.js';
import { labelSchema, placeOf, seal, valueSchema } from './value.js';

/** What shapes a source, for shaders and transforms alike. */
export const assemblyShape = {
  /** Shader modules to include, with their dependencies. */
  modules: z.optional(z.readonly(z.array(custom<ShaderModule>('a shader module', isPlainObject)))),
  /** Macros, as if by `#define`. */
  defines: z.optional(byName<string | number | boolean>()),
  /** Literal text to replace in the sources, at every occurrence. */
  replace: z.optional(
    custom<Readonly<Record<string, string>>>(
      'an object of texts',
      (value) =>
        isPlainObject(value) && Object.values(value).every((text) => typeof text === 'string'),
    ),
  ),
};

const schema = options({
  /** Names the shader in errors and traces. */
  label: labelSchema,
  /** The vertex stage in GLSL ES 1.00 or 3.00. */
  vertex: z.optional(z.string()),
  /** The fragment stage in GLSL ES 1.00 or 3.00. */
  fragment: z.optional(z.string()),
  /** Hand-written WGSL, which WebGPU runs in place of the GLSL: a vertex and a fragment entry point, or a compute one. */
  wgsl: z.optional(z.string()),
  ...assemblyShape,
});

/** What `shader` takes. */
export type ShaderOptions = z.input<typeof schema>;

/** Everything that a shader is made from. `elementwise` is set by texture transforms alone. */
export type ShaderSources = Readonly<ShaderOptions> & {
  readonly elementwise?: { readonly textureInputs: readonly string[]; readonly varying?: string };
};

/** Checked shader source. */
export interface Shader extends ShaderSources, MayDeclare {
  readonly kind: 'shader';
  /** What the shader takes and gives. */
  readonly reflection: Reflection;
}

export const shaderSchema = valueSchema<Shader>('a shader from shader()', 'shader');

/** What is known of a shader's code. Shaders of equal content share one, so its identity is a key. */
export interface ShaderCode {
  readonly id: number;
  readonly signature: Signature;
  readonly glsl?: Program;
  readonly wgsl?: WgslProgram;
  readonly table: UniformTable;
  readonly reflection: Reflection;
}

const codeBySignature = new WeakMap<Signature, ShaderCode>();
const codeByReflection = new WeakMap<Reflection, ShaderCode>();
let lastCodeId = 0;

export function codeOf({ reflection }: Shader): ShaderCode {
  return codeByReflection.get(reflection) as ShaderCode;
}

/** What turns sources into programs. A precompiled shader brings its own, and so needs no front end. */
export interface Compilers {
  readonly glsl: (sources: GlslSources) => Program;
  readonly wgsl?: typeof compileWgsl;
}

export function compileWgsl(
  text: string,
  replace: ShaderSources['replace'],
  glsl: Program | undefined,
): WgslProgram {
  return readWgsl(replaceInWgsl(text, replace), glsl);
}

const FROM_TEXT: Compilers = { glsl: compile, wgsl: compileWgsl };

function analyse(sources: ShaderSources, compilers: Compilers): ShaderCode {
  const { vertex, fragment, modules, defines, replace, elementwise } = sources;
  const glsl =
    vertex === undefined
      ? undefined
      : compilers.glsl({ vertex, fragment, modules, defines, replace, elementwise });
  const wgsl =
    sources.wgsl === undefined ? undefined : compilers.wgsl?.(sources.wgsl, replace, glsl);
  const signature = (wgsl ?? glsl) as Signature;
  let code = codeBySignature.get(signature);
  if (!code) {
    const table = new UniformTable(signature);
    code = { id: ++lastCodeId, signature, glsl, wgsl, table, reflection: reflect(signature) };
    codeBySignature.set(signature, code);
    codeByReflection.set(code.reflection, code);
  }
  return code;
}

function build(given: ShaderSources, compilers: Compilers): Shader {
  const { modules, defines, replace, elementwise } = given;
  const sources = {
    ...given,
    modules: modules && Object.freeze(modules.map((module) => shaderModule(module))),
    defines: defines && Object.freeze({ ...defines }),
    replace: replace && Object.freeze({ ...replace }),
    elementwise:
      elementwise &&
      Object.freeze({
        ...elementwise,
        textureInputs: Object.freeze([...elementwise.textureInputs]),
      }),
  };
  const { reflection } = analyse(sources, compilers);
  return seal<Shader>({ kind: 'shader', ...sources, reflection });
}

/** A shader from sources of the right shape. Unlike `shader`, it takes a vertex stage alone. */
export function shaderFrom(given: ShaderSources): Shader {
  return build(given, FROM_TEXT);
}

/** As `shader`, with other compilers. */
export function shaderBy(compilers: Compilers, given: ShaderOptions): Shader {
  return at(placeOf('shader', given), () => {
    const sources = parse(schema, given);
    const stages = [sources.vertex, sources.fragment].filter((text) => text !== undefined).length;
    const isWhole = stages === 2 || (stages === 0 && sources.wgsl !== undefined);
    if (isWhole) return build(sources, compilers);
    throw new DrawlistError(
      'invalid-value',
      'give both vertex and fragment, or wgsl, or all three',
    );
  });
}

/**
 * Checks a shader and gives its reflection. A fault in the source throws, with its line. The types of
 * its uniforms and attributes come from literal GLSL, or are stated: `shader<'uniform vec4 color;'>(…)`.
 */
export function shader<Stated extends string = never, Given extends TextOptions = {}>(
  given: Reading<Given, ShaderOptions>,
): TypedIfSure<Shader, DeclaredByShader<Given, Stated>>;
export function shader(given: ShaderOptions): Shader {
  return shaderBy(FROM_TEXT, given);
}
