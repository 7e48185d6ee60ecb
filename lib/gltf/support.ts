/** What a backend offers that a model can use. All that is missing is made up for. */
import * as z from 'zod/mini';
import type { Capabilities } from '../index.js';
import { valueThat } from './checks.js';

export interface Support {
  /** sRGB textures, with generated mip levels. */
  readonly srgb: boolean;
  /** Repeating and mipmaps at any size. */
  readonly anySize: boolean;
  /** Filtered half-float textures. */
  readonly halfFloats: boolean;
  readonly multisample: boolean;
  readonly maxTextureSize: number;
  /** The most joints that fit a vertex shader's uniforms. */
  readonly maxJoints: number;
}

/** Joints are counted in steps, so that skins of about one size share a shader. */
export const JOINT_STEP = 8;
/** What the vertex shader needs beside joints, with room for a user's modules. */
const OTHER_VECTORS = 32;
const VECTORS_PER_JOINT = 3;
/** More would make each draw's uniforms larger than the vertices that they spare. */
const MOST_VECTORS = 1024;

function jointsIn(vectors: number): number {
  const joints = (Math.min(vectors, MOST_VECTORS) - OTHER_VECTORS) / VECTORS_PER_JOINT;
  return JOINT_STEP * Math.floor(joints / JOINT_STEP);
}

/** What nearly every WebGL 1 context has. */
const EVERYWHERE: Support = {
  srgb: false,
  anySize: false,
  halfFloats: false,
  multisample: false,
  maxTextureSize: 4096,
  maxJoints: jointsIn(256),
};

export const capabilitiesSchema = z.optional(
  valueThat<Capabilities>(
    "a backend's capabilities",
    (value?: Capabilities) =>
      Array.isArray(value?.features) && Boolean(value.limits && value.formats),
  ),
);

export function supportOf(capabilities: Capabilities | undefined): Support {
  if (!capabilities) return EVERYWHERE;
  const { features, formats, limits } = capabilities;
  const canFilter = (format: keyof typeof formats): boolean =>
    formats[format]?.includes('filter') ?? false;
  return {
    srgb: canFilter('rgba8unorm-srgb') && features.includes('srgb-mipmaps'),
    anySize: features.includes('npot-textures'),
    halfFloats: canFilter('rgba16float'),
    multisample: features.includes('multisample'),
    maxTextureSize: limits.maxTextureSize,
    maxJoints: jointsIn(limits.maxVertexUniformVectors ?? MOST_VECTORS),
  };
}
