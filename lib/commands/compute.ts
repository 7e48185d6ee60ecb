import * as z from 'zod/mini';
import type { BufferTransform } from '../descriptors/buffer-transform.js';
import type { Taking, UniformsOption } from '../descriptors/inference/index.js';
import { codeOf, shaderSchema, type Shader } from '../descriptors/shader.js';
import { transformSchema, type AnyTransform } from '../descriptors/swap.js';
import { copyUniforms, uniformsSchema, type Uniforms } from '../descriptors/uniforms/values.js';
import { labelSchema, seal } from '../descriptors/value.js';
import { at, DrawlistError } from '../errors.js';
import { options, parse, whole } from '../schema.js';
import type { Typed } from '../shaders/inference/index.js';
import { named } from '../wording.js';
import { draw, indirectSchema, toIndirect, type Indirect } from './draw.js';
import { pass, type Pass } from './pass.js';

export interface Transform {
  readonly kind: 'transform';
  readonly transform: BufferTransform;
  readonly uniforms: Uniforms;
}

const transformOptionsSchema = options({
  /** They win over those of the transform and of scopes. */
  uniforms: uniformsSchema,
});

export type TransformOptions = z.input<typeof transformOptionsSchema>;

/** Runs a buffer transform or a texture transform, between passes. The latter is a pass of its own. */
export function transform<Declared extends string = string, Values = {}>(
  of: Typed<AnyTransform, Declared>,
  transformOptions?: Taking<
    Declared,
    TransformOptions,
    { uniforms: UniformsOption<Declared, Values> }
  >,
): Transform | Pass;
export function transform(
  of: AnyTransform,
  transformOptions: TransformOptions = {},
): Transform | Pass {
  const { label } = parse(transformSchema, of, 'transform');
  return at(named('transform', label), () => {
    const { uniforms = {} } = parse(transformOptionsSchema, transformOptions);
    if (of.kind === 'buffer-transform')
      return seal<Transform>({
        kind: 'transform',
        transform: of,
        uniforms: copyUniforms(uniforms),
      });
    return pass(
      { label, target: of.framebuffer, clearColor: [0, 0, 0, 0] },
      draw(of.model, { uniforms }),
    );
  });
}

const dispatchSchema = options({
  /** Names the dispatch in errors and traces. Default: its shader's label. */
  label: labelSchema,
  /** How many workgroups: x, or [x, y], or [x, y, z]. */
  workgroups: z.optional(
    z.union([whole(0), z.readonly(z.array(whole(0)).check(z.minLength(1), z.maxLength(3)))]),
  ),
  /** In place of `workgroups`: takes the three counts from a buffer. */
  indirect: z.optional(indirectSchema),
  /** Uniforms, textures, storage buffers and storage textures, by name. */
  uniforms: uniformsSchema,
});

export type DispatchOptions = z.input<typeof dispatchSchema>;

export interface Dispatch {
  readonly kind: 'dispatch';
  readonly label?: string;
  readonly shader: Shader;
  /** Absent when it is indirect. */
  readonly workgroups?: readonly [number, number, number];
  readonly indirect?: Indirect;
  readonly uniforms: Uniforms;
}

/** Runs a WGSL compute shader, between passes. Only WebGPU has it. */
export function dispatch(shader: Shader, dispatchOptions: DispatchOptions): Dispatch {
  return at(named('dispatch', parse(shaderSchema, shader, 'dispatch').label), () => {
    const {
      label = shader.label,
      workgroups,
      indirect,
      uniforms = {},
    } = parse(dispatchSchema, dispatchOptions);
    if (!codeOf(shader).wgsl?.entryPoints.compute) {
      throw new DrawlistError(
        'invalid-value',
        'the shader has no @compute entry point; give one in its wgsl',
      );
    }
    if ((workgroups === undefined) === (indirect === undefined)) {
      throw new DrawlistError('invalid-value', 'give either workgroups or indirect');
    }
    const [across, up = 1, deep = 1] = [workgroups ?? 0].flat();
    return seal<Dispatch>({
      kind: 'dispatch',
      label,
      shader,
      workgroups: indirect ? undefined : Object.freeze([across, up, deep] as const),
      indirect: toIndirect(indirect),
      uniforms: copyUniforms(uniforms),
    });
  });
}
