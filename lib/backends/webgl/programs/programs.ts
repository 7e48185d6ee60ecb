/** Compiles and caches programs. */
import { glslFor, staysBlock } from '../../../plan/glsl.js';
import type { Bound } from '../../../plan/plan.js';
import { DrawlistError } from '../../../errors.js';
import type { MergedShader } from '../../../merge/batch.js';
import { hasDeepBranches } from '../../../shaders/flatten.js';
import type { GlslProgram } from '../../../shaders/glsl/index.js';
import type { BlockInfo, Program } from '../../../shaders/program.js';
import { leavesOf, pathName } from '../../../shaders/types.js';
import type { BlockSlot, UniformSlot } from '../../../shaders/uniform-table.js';
import { named } from '../../../wording.js';
import type { Cache } from '../../core/cache.js';
import type { GlContext } from '../context/gl-context.js';
import { LooseUniforms } from './uniforms.js';

/** A shader's own tree, or one that was derived from it. */
export interface ProgramSource {
  /** Unique among the shader's programs. */
  readonly key: string;
  tree(): Program;
  /** The outputs that transform feedback keeps. */
  readonly captured?: readonly string[];
}

export function mergedSource(merged: MergedShader | undefined): ProgramSource | undefined {
  return merged && { key: `merged ${merged.id}`, tree: () => merged.program };
}

/** A uniform block that stays one. Its binding point is its index among the program's. */
export interface NativeBlock {
  readonly slot: BlockSlot;
  readonly info: BlockInfo;
}

export interface GlProgram {
  readonly object: WebGLProgram;
  readonly glsl: GlslProgram;
  readonly uniforms: LooseUniforms;
  /** The slots that are loose uniforms here. */
  readonly slots: readonly UniformSlot[];
  readonly blocks: readonly NativeBlock[];
  /** The shader's textures take the units from here on in the order of its table, and a derived shader's the next. */
  readonly firstUnit: number;
  /** On WebGL 1, for `textureSize`: the hidden uniform of each texture that has one. */
  readonly sizes: readonly { readonly texture: number; readonly set: SetVector }[];
  /** Sets a vec2 or vec4 that a derived shader added. */
  readonly derived: ReadonlyMap<string, SetVector>;
  /** Whose shared values it has now. */
  filledBy?: object;
}

type SetVector = (...values: number[]) => void;

function vectorSetter({ gl }: GlContext, program: WebGLProgram, glName: string): SetVector {
  const location = gl.getUniformLocation(program, glName);
  let sent: number[] = [];
  return (...values) => {
    if (!location || values.every((value, index) => value === sent[index])) return;
    const [x, y, z, w] = (sent = values);
    if (values.length === 2) gl.uniform2f(location, x, y);
    else gl.uniform4f(location, x, y, z, w);
  };
}

function compile(
  { gl, host }: GlContext,
  label: string | undefined,
  tree: Program,
  glsl: GlslProgram,
  captured?: readonly string[],
): WebGLProgram {
  const program = gl.createProgram();
  const sources = { vertex: glsl.vertex, fragment: glsl.fragment };
  const shaders = [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].map((type) => {
    const shader = gl.createShader(type) as WebGLShader;
    gl.shaderSource(shader, type === gl.VERTEX_SHADER ? sources.vertex : sources.fragment);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
    return shader;
  });
  for (const { glName, location } of glsl.attributes)
    gl.bindAttribLocation(program, location, glName);
  if (captured) {
    const mode = captured.length === 1 ? gl.INTERLEAVED_ATTRIBS : gl.SEPARATE_ATTRIBS;
    gl.transformFeedbackVaryings(
      program,
      captured.map((name) => glsl.varyingName(name)),
      mode,
    );
  }
  gl.linkProgram(program);
  const isLinked = gl.getProgramParameter(program, gl.LINK_STATUS);
  const logs = [
    ...shaders.map((shader) => gl.getShaderInfoLog(shader)),
    gl.getProgramInfoLog(program),
  ];
  const messages = logs.map((log) => log?.replaceAll('\0', '').trim() ?? '').filter(Boolean);
  for (const shader of shaders) gl.deleteShader(shader);
  if (isLinked || gl.isContextLost()) {
    host.compiled(label, sources, [...tree.warnings, ...messages]);
    return program;
  }
  gl.deleteProgram(program);
  const reason =
    `the driver refused ${named('shader', label)}, most likely for exceeding a limit: ` +
    `${messages.join('\n')}${host.listing(sources)}`;
  throw new DrawlistError('shader-driver', reason);
}

/** Under WebGL, SwiftShader takes deep branches as they are, and needs minutes for flattened ones. */
function keepsNesting({ gl }: GlContext, { vertex, fragment }: Program): boolean {
  if (![vertex, fragment].some((stage) => stage && hasDeepBranches(stage))) return false;
  const info = gl.getExtension('WEBGL_debug_renderer_info');
  return !!info && String(gl.getParameter(info.UNMASKED_RENDERER_WEBGL)).includes('SwiftShader');
}

function build(
  context: GlContext,
  { shader, code }: Bound,
  source: ProgramSource,
  native: readonly BlockSlot[],
  takeUnits: (count: number) => number,
): GlProgram {
  const { gl, capabilities, bindings } = context;
  const { table } = code;
  const tree = source.tree();
  const blocks = native.flatMap((slot) =>
    tree.blocks.filter(({ name }) => name === slot.name).map((info) => ({ slot, info })),
  );
  const glsl = glslFor(
    tree,
    capabilities,
    blocks.map(({ info }) => info.name),
    keepsNesting(context, tree),
  );
  const object = compile(context, shader.label, tree, glsl, source.captured);
  bindings.program.set(object);
  blocks.forEach(({ info }, binding) => {
    const index = gl.getUniformBlockIndex(object, glsl.blockName(info.name));
    if (index !== gl.INVALID_INDEX) gl.uniformBlockBinding(object, index, binding);
  });

  const textureOf = (name: string): number => {
    const index = table.samplers.findIndex((sampler) => sampler.name === name);
    return index < 0 ? table.samplers.length : index;
  };
  const used = tree.uniforms.filter(({ stages }) => stages.length > 0);
  const added = used.filter(({ name }) => !table.byName.has(name));
  const addsTexture = added.some(({ type }) => type.kind === 'sampler');
  const firstUnit = takeUnits(table.samplers.length + Number(addsTexture));
  for (const { name, type } of used) {
    for (const { path } of leavesOf(type).filter((leaf) => leaf.type.kind === 'sampler')) {
      const location = gl.getUniformLocation(object, glsl.uniformName(name, path));
      if (location) gl.uniform1i(location, firstUnit + textureOf(pathName(name, path)));
    }
  }
  const sizes = glsl.textureSizes.map(({ uniform, path, glName }) => ({
    texture: textureOf(pathName(uniform, path)),
    set: vectorSetter(context, object, glName),
  }));
  const derived = new Map(
    added.map(({ name }) => [name, vectorSetter(context, object, glsl.uniformName(name, []))]),
  );
  const given = used.flatMap(
    ({ name }) => (table.byName.get(name) as UniformSlot | undefined) ?? [],
  );
  const slots = given.filter(
    (slot) => slot.size > 0 && !blocks.some((block) => block.slot === table.blockOf.get(slot)),
  );
  return {
    object,
    glsl,
    blocks,
    firstUnit,
    sizes,
    derived,
    slots,
    uniforms: new LooseUniforms(gl, object, glsl, slots),
  };
}

export class Programs {
  readonly #context: GlContext;
  readonly #cache: Cache<string, GlProgram>;
  #nextUnit = 0;

  constructor(context: GlContext) {
    this.#context = context;
    this.#cache = context.host.cache(({ object }) => context.gl.deleteProgram(object));
  }

  obtain(bound: Bound, source?: ProgramSource): GlProgram {
    const { code, resources } = bound;
    const native = this.#context.isWebGL2
      ? code.table.blocks.filter((slot) => staysBlock(slot, resources))
      : [];
    const key = `${code.id} ${source?.key ?? ''} ${native.map(({ index }) => index)}`;
    const chosen = source ?? { key: '', tree: () => code.glsl as Program };
    return this.#cache.obtain(key, () =>
      build(this.#context, bound, chosen, native, this.#takeUnits),
    );
  }

  /** Programs take the texture units in turn, so that textures stay bound while other programs draw. */
  readonly #takeUnits = (count: number): number => {
    const fits = this.#nextUnit + count <= this.#context.capabilities.limits.maxFragmentTextures;
    const first = fits ? this.#nextUnit : 0;
    this.#nextUnit = first + count;
    return first;
  };
}
