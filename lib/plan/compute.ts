/** Plans buffer transforms and dispatches. */
import { outputType } from '../descriptors/buffer-transform.js';
import { codeOf, type Shader } from '../descriptors/shader.js';
import { pack } from '../descriptors/uniforms/pack.js';
import type { Uniforms } from '../descriptors/uniforms/values.js';
import { DrawlistError } from '../errors.js';
import { show } from '../wording.js';
import {
  needAbility,
  needFeature,
  needMethod,
  needWithin,
  type Capabilities,
} from './capabilities.js';
import type { Dispatch, Transform } from '../commands/compute.js';
import type { Bound, DispatchStep, TransformOutput, TransformStep } from './plan.js';
import { checkCode, checkComplete, checkResources, checkWrittenAlone } from './checks/uniforms.js';
import type { Problems } from './problems.js';
import type { Context } from './context.js';
import { copyGiven, layOver } from './given.js';
import type { Scope } from './scope.js';
import { buffersOf, checkInput, vertexInput } from './checks/vertex-input.js';
import { checkIndirect } from './draws/vertices.js';

function bindAll(
  of: { label?: string; shader: Shader },
  uniforms: Uniforms[],
  context: Context,
  scope: Scope,
  problems: Problems,
): Bound {
  const { label, shader } = of;
  const code = codeOf(shader);
  checkCode(code, context.capabilities);
  const given = copyGiven(scope.uniforms(code));
  const packs = uniforms.map((values) => pack(code.table, values));
  for (const packed of packs) layOver(given, code.table, packed);
  checkComplete(code, given, packs[packs.length - 1], problems);
  const resources = checkResources(code, given.resources, context.capabilities, problems);
  if (resources === 'pending') {
    throw new DrawlistError(
      'texture-load',
      'a texture is still loading, and later steps need this result; await its "ready" first',
    );
  }
  context.environment.checkShader?.({ code, resources });
  for (const resource of resources) {
    if (resource) context.resources.add(resource);
  }
  return { label, shader, code, words: given.words, resources };
}

/** WebGL 1 draws each output to a float texture. */
function checkCapture({ name, type }: TransformOutput, capabilities: Capabilities): void {
  if (capabilities.version !== 'webgl1') return;
  needAbility(capabilities, 'rgba32float', 'render');
  if (type.scalar === 'float' && type.columns === 1) return;
  const reason = `output ${show(name)} is ${type.name}, but WebGL 1 can keep only floats and float vectors; WebGL 2 and WebGPU keep all`;
  throw new DrawlistError('unsupported', reason, { feature: 'glsl-300' });
}

export function planTransform(
  command: Transform,
  place: string,
  context: Context,
  scope: Scope,
  problems: Problems,
): TransformStep | undefined {
  const { transform } = command;
  needMethod(context.capabilities, 'transform');
  const bound = bindAll(
    transform,
    [transform.uniforms, command.uniforms],
    context,
    scope,
    problems,
  );
  const input = vertexInput(bound.code, [transform.inputs], undefined, problems);
  if (!input) return undefined;
  checkInput(input, context.capabilities);
  const outputs = Object.entries(transform.outputs).map(([name, buffer]) => {
    return {
      name,
      buffer,
      type: outputType(bound.code.signature, name),
      byteOffset: transform.byteOffsets[name],
    };
  });
  for (const output of outputs) {
    checkCapture(output, context.capabilities);
    if (bound.resources.some((resource) => resource?.storage === output.buffer.storage)) {
      throw new DrawlistError(
        'feedback-loop',
        `output ${show(output.name)} also feeds a uniform block; give it a buffer of its own`,
      );
    }
  }
  for (const buffer of [...buffersOf(input), ...Object.values(transform.outputs)])
    context.resources.add(buffer);
  return { kind: 'transform', place, ...bound, input, outputs, count: transform.count };
}

export function planDispatch(
  command: Dispatch,
  place: string,
  context: Context,
  scope: Scope,
  problems: Problems,
): DispatchStep {
  const { workgroups, indirect } = command;
  const { capabilities } = context;
  needFeature(capabilities, 'compute');
  const bound = bindAll(command, [command.uniforms], context, scope, problems);
  checkWrittenAlone(bound.code, bound.resources, indirect ? [indirect.buffer] : []);
  if (workgroups)
    needWithin(
      capabilities,
      'maxWorkgroups',
      Math.max(...workgroups),
      'the largest count of workgroups',
    );
  if (indirect) {
    checkIndirect(indirect, 3, capabilities);
    context.resources.add(indirect.buffer);
  }
  return { kind: 'dispatch', place, ...bound, workgroups, indirect };
}
