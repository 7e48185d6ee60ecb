/** Compiles and caches programs. */
import { glslFor, staysBlock } from '../../../plan/glsl.js';
import type { Bound } from '../../../plan/plan.js';
import type { MergedShader } from '../../../merge/batch.js';
import { hasDeepBranches } from '../../../shaders/flatten.js';
import type { GlslProgram } from '../../../shaders/glsl/index.js';
import type { BlockInfo, Program } from '../../../shaders/program.js';
import { leavesOf, pathName } from '../../../shaders/types.js';
import type { BlockSlot, UniformSlot } from '../../../shaders/uniform-table.js';
import type { Cache } from '../../core/cache.js';
import type { GlContext } from '../context/gl-context.js';
import { rendererOf } from '../context/driver.js';
import { BackgroundLinks } from './background.js';
import { finishLink, startLink, type Link } from './linking.js';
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
  /** Which vertex its flat varyings should come from, if it has any. */
  readonly provokingVertex: 'first' | 'last' | undefined;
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

/** Under WebGL, SwiftShader takes deep branches as they are, and needs minutes for flattened ones. */
function keepsNesting({ gl }: GlContext, { vertex, fragment }: Program): boolean {
  if (![vertex, fragment].some((stage) => stage && hasDeepBranches(stage))) return false;
  return rendererOf(gl).includes('SwiftShader');
}

/** One program of a shader. */
interface Variant {
  readonly key: string;
  readonly source: ProgramSource;
  readonly native: readonly BlockSlot[];
}

function blocksOf(tree: Program, native: readonly BlockSlot[]): NativeBlock[] {
  return native.flatMap((slot) =>
    tree.blocks.filter(({ name }) => name === slot.name).map((info) => ({ slot, info })),
  );
}

function start(context: GlContext, { source, native }: Variant): Link {
  const tree = source.tree();
  const names = blocksOf(tree, native).map(({ info }) => info.name);
  const glsl = glslFor(tree, context.capabilities, names, keepsNesting(context, tree));
  return startLink(context, glsl, source.captured);
}

/**
 * The flat varyings of merged draws are the same at every vertex, so any will do. With GL's last one,
 * ANGLE on Metal rewrites the indices of each draw.
 */
function provokingVertexOf(
  { signature }: Bound['code'],
  tree: Program,
): GlProgram['provokingVertex'] {
  if (signature.varyings.some(({ flat }) => flat)) return 'last';
  return tree.varyings.some(({ flat }) => flat) ? 'first' : undefined;
}

function build(
  context: GlContext,
  { shader, code }: Bound,
  { source, native }: Variant,
  link: Link,
  takeUnits: (count: number) => number,
): GlProgram {
  const { gl, bindings } = context;
  const { table } = code;
  const tree = source.tree();
  const blocks = blocksOf(tree, native);
  const { object, glsl } = link;
  finishLink(context, link, shader.label, tree.warnings);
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
    provokingVertex: provokingVertexOf(code, tree),
    uniforms: new LooseUniforms(gl, object, glsl, slots),
  };
}

export class Programs {
  readonly #context: GlContext;
  readonly #cache: Cache<string, GlProgram>;
  readonly #links: BackgroundLinks;
  #nextUnit = 0;
  #isWaiting = false;
  isInBackground = false;

  constructor(context: GlContext) {
    this.#context = context;
    this.#links = new BackgroundLinks(context);
    this.#cache = context.host.cache(({ object }) => context.gl.deleteProgram(object));
  }

  obtain(bound: Bound, source?: ProgramSource): GlProgram {
    const variant = this.#variantOf(bound, source);
    return this.#cache.get(variant.key) ?? this.#build(bound, variant);
  }

  /** Builds a program. In the background, it does so only once the driver has linked it. */
  prepare(bound: Bound, source?: ProgramSource): void {
    const variant = this.#variantOf(bound, source);
    if (this.#cache.get(variant.key)) return;
    const canBuild =
      !this.isInBackground || this.#links.request(variant.key, () => start(this.#context, variant));
    if (canBuild) this.#build(bound, variant);
    else this.#isWaiting = true;
  }

  inBackground(work: () => void): Promise<unknown> | undefined {
    this.isInBackground = true;
    this.#isWaiting = false;
    try {
      work();
    } finally {
      this.isInBackground = false;
    }
    return this.#isWaiting ? this.#links.settled : undefined;
  }

  #build(bound: Bound, variant: Variant): GlProgram {
    const link = this.#links.take(variant.key) ?? start(this.#context, variant);
    return this.#cache.set(
      variant.key,
      build(this.#context, bound, variant, link, this.#takeUnits),
    );
  }

  #variantOf({ code, resources }: Bound, source?: ProgramSource): Variant {
    const native = this.#context.isWebGL2
      ? code.table.blocks.filter((slot) => staysBlock(slot, resources))
      : [];
    const key = `${code.id} ${source?.key ?? ''} ${native.map(({ index }) => index)}`;
    return { key, native, source: source ?? { key: '', tree: () => code.glsl as Program } };
  }

  /** Programs take the texture units in turn, so that textures stay bound while other programs draw. */
  readonly #takeUnits = (count: number): number => {
    const fits = this.#nextUnit + count <= this.#context.capabilities.limits.maxFragmentTextures;
    const first = fits ? this.#nextUnit : 0;
    this.#nextUnit = first + count;
    return first;
  };
}
