/** Decides whether a run's draws can be the instances of one call, and derives the shader for that. */
import type { ShaderCode } from '../descriptors/shader.js';
import { DrawlistError, type ErrorCode } from '../errors.js';
import type { Program } from '../shaders/program.js';
import type { Layout, Slot } from '../shaders/uniform-table.js';
import { deriveInstanced } from '../shaders/variants/instanced.js';
import { canDo, hasFeature, LARGEST_EXACT_FLOAT, type Capabilities } from './capabilities.js';
import { glslFor, LARGEST_LOOSE_BLOCK } from './glsl.js';
import type { Run, Setup } from './plan.js';
import { hasEqualVertices } from './resolve/vertex-input.js';
import type { Rows } from './rows.js';

/** A shader that reads each draw's row as the data of one instance. */
export interface Instanced {
  /** Unique, for cache keys. */
  readonly id: number;
  /** Its `uniforms` are the original's, less the own ones. */
  readonly program: Program;
  /**
   * Words 4 * chunk to 4 * chunk + 3 of a row feed the attribute at `location`, stepping per
   * instance: as a uvec4, or on WebGL 1 as a vec4 with integers converted to floats.
   */
  readonly chunks: readonly { readonly chunk: number; readonly location: number }[];
  /** On WebGL 1, if a stage reads rows from a texture: the attribute that counts instances. */
  readonly indexLocation?: number;
  /** On WebGL 1, for a tiny mesh: there are no `chunks`, so copies of the mesh may stand for instances. */
  readonly fetchesAll: boolean;
  /** Why these particular values would not arrive exactly, if so. */
  refuse(run: Run, rows: Rows): string | undefined;
}

/** The width in texels of the texture from which WebGL 1 shaders read rows. Every context has it. */
export const ROW_TEXTURE_WIDTH = 1024;

/** Past this many vertices, copies of a mesh gain little over instances, and take much memory. */
const TINY_MESH = 12;

let lastId = 0;
/** By `Number(fetchesAll)`. */
const derived = new WeakMap<Capabilities, WeakMap<Layout, (Instanced | string)[]>>();
const refusals = new WeakMap<Instanced, string>();
const REFUSAL_CODES: readonly ErrorCode[] = ['shader-driver', 'limit'];

function refuseAsFloats(
  { setup, offset, length }: Run,
  rows: Rows,
  capabilities: Capabilities,
): string | undefined {
  const { scalars, stride, allFloats } = setup.own;
  const mostTexels = Math.min(
    LARGEST_EXACT_FLOAT,
    ROW_TEXTURE_WIDTH * capabilities.limits.maxTextureSize,
  );
  if ((offset + length * stride) / 4 > mostTexels) return 'their values do not fit in one texture';
  if (allFloats) return undefined;
  for (let at = 0; at < length * stride; at++) {
    const scalar = scalars[at % stride];
    if (scalar === 'int' && Math.abs(rows.words[offset + at]) > LARGEST_EXACT_FLOAT) {
      return 'an integer is too large to pass exactly as a float, as WebGL 1 would need';
    }
  }
  return undefined;
}

function webgl1Obstacle(
  program: Program,
  usesTexture: boolean,
  capabilities: Capabilities,
): string | undefined {
  if (usesTexture && !canDo(capabilities, 'rgba32float', 'sample')) {
    return 'only a float texture brings values exactly to a WebGL 1 fragment shader, and this context has none';
  }
  try {
    glslFor(program, capabilities);
    return undefined;
  } catch (error) {
    if (error instanceof DrawlistError)
      return `WebGL 1 cannot run the merged shader: ${error.reason}`;
    throw error;
  }
}

function derive(
  { glsl, table }: ShaderCode,
  own: Layout,
  fetchesAll: boolean,
  capabilities: Capabilities,
): Instanced | string {
  const { limits, version } = capabilities;
  if (own.slots.some((slot) => slot.size > 0 && slot.resources > 0))
    return 'a struct that differs holds a sampler';
  if (own.stride * 4 > limits.maxVertexStride) {
    return `each draw has ${own.stride * 4} bytes of its own uniforms, and an instance may have ${limits.maxVertexStride}`;
  }
  const isInLargeBlock = (slot: Slot): boolean =>
    (table.blockOf.get(slot)?.info.byteLength ?? 0) > LARGEST_LOOSE_BLOCK;
  if (version === 'webgl2' && own.slots.some(isInLargeBlock))
    return 'a uniform that differs lies in a large block';
  // A uniform that was given twice, under two names, has its last value.
  const row = new Map(
    own.slots.flatMap((slot, index) =>
      slot.used && slot.size > 0 ? [[slot.name, own.offsets[index]]] : [],
    ),
  );
  const asFloats = version === 'webgl1';
  const variant = deriveInstanced(
    glsl as Program,
    [...row].map(([name, offset]) => ({ name, offset })),
    {
      transport: asFloats ? 'texture' : 'flat',
      fetchesAll,
      maxAttributes: limits.maxVertexAttributes,
      maxVaryings: limits.maxVaryings,
    },
  );
  if ('reason' in variant) return variant.reason;
  const usesTexture = variant.indexLocation !== undefined;
  if (usesTexture && table.samplers.length >= limits.maxFragmentTextures)
    return 'no texture unit is free for their values';
  const obstacle = asFloats
    ? webgl1Obstacle(variant.program, usesTexture, capabilities)
    : undefined;
  const refuse: Instanced['refuse'] = (run, rows) =>
    asFloats ? refuseAsFloats(run, rows, capabilities) : undefined;
  return obstacle ?? { ...variant, id: ++lastId, fetchesAll, refuse };
}

/** Why this setup's draws cannot be instances, whichever uniforms differ. */
export function obstacleIn(setup: Setup, capabilities: Capabilities): string | undefined {
  const { code, input, instances, indirect, topology } = setup;
  if (!hasFeature(capabilities, 'instancing')) return 'the backend has no instancing';
  if (!code.glsl || (code.wgsl && capabilities.version === 'webgpu'))
    return 'hand-written WGSL is not rewritten';
  if (
    instances !== 1 ||
    indirect ||
    input.bindings.some((binding) => binding.buffer && binding.divisor > 0)
  ) {
    return 'they are instanced or indirect already';
  }
  if (capabilities.version === 'webgl1' && setup.count > 1 && hasEqualVertices(code, input))
    return 'WebGL 1 instances need an attribute that steps with each vertex';
  const { builtins } = code.glsl;
  const isSizedPoint =
    topology === 'point-list' && (builtins.has('gl_PointSize') || builtins.has('gl_PointCoord'));
  return isSizedPoint && capabilities.version === 'webgpu'
    ? 'WebGPU draws sized points as instances already'
    : undefined;
}

/** Whether plain copies of the mesh give the same primitives, and the vertex stage has a texture to spare. */
function gainsByFetching(
  { code, input, topology, count }: Setup,
  { version, limits }: Capabilities,
): boolean {
  return (
    version === 'webgl1' &&
    count <= TINY_MESH &&
    topology.endsWith('list') &&
    code.table.samplers.length < limits.maxVertexTextures &&
    !code.signature.builtins.has('gl_VertexID') &&
    input.bindings.every((binding) => !binding.buffer || binding.component === 'float32')
  );
}

function variantOf(
  { code, own }: Setup,
  fetchesAll: boolean,
  capabilities: Capabilities,
): Instanced | string {
  const byLayout = derived.get(capabilities) ?? new WeakMap<Layout, (Instanced | string)[]>();
  const variants = byLayout.get(own) ?? [];
  derived.set(capabilities, byLayout.set(own, variants));
  return (variants[Number(fetchesAll)] ??= derive(code, own, fetchesAll, capabilities));
}

/** For a setup with no obstacle: the shader that draws its runs as instances, or why there is none. */
export function instancedFor(setup: Setup, capabilities: Capabilities): Instanced | string {
  const fetching = gainsByFetching(setup, capabilities) && variantOf(setup, true, capabilities);
  const variant = typeof fetching === 'object' ? fetching : variantOf(setup, false, capabilities);
  return (typeof variant === 'object' && refusals.get(variant)) || variant;
}

/**
 * Runs a device's work on a shader. A merged one may pass a limit that only the driver knows, and is
 * then noted as refused, so that its draws can be tried plainly.
 */
export function compiling<T>(instanced: Instanced | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (instanced && error instanceof DrawlistError && REFUSAL_CODES.includes(error.code))
      refusals.set(instanced, `with the uniforms that differ, ${error.reason.split('\n')[0]}`);
    throw error;
  }
}

export function isRefused(instanced: Instanced): boolean {
  return refusals.has(instanced);
}
