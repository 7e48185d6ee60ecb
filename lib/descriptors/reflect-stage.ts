import * as z from 'zod/mini';
import { at } from '../errors.js';
import { options, parse } from '../schema.js';
import { describeStage, type StageReflection } from '../shaders/lone-stage/describe.js';
import { definesByName } from '../shaders/modules/module.js';
import { assemblyShape } from './shader.js';

export type { StageReflection };

const schema = /* @__PURE__ */ (() =>
  options({
    /** Which stage the source is. */
    stage: z.enum(['vertex', 'fragment']),
    /** GLSL ES 1.00 or 3.00. */
    source: z.string(),
    /** Also holds the source to the stricter rules of this version of WebGL. */
    webgl: z.optional(z.literal([1, 2])),
    /** Shader modules to include, with their dependencies. */
    modules: assemblyShape.modules,
    /** Macros, as if by `#define`. */
    defines: z.optional(definesByName()),
  }))();

/** What `reflectStage` takes. */
export type ReflectStageOptions = z.input<typeof schema>;

/** Checks one stage with no other, and tells all that it declares. A fault throws, with its line. */
export function reflectStage(given: ReflectStageOptions): StageReflection {
  return describeStage(at('reflectStage', () => parse(schema, given)));
}
