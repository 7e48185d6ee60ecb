/** Plans buffer transforms and dispatches. */
import type { Dispatch, Transform } from '../commands/compute.js';
import { outputType } from '../descriptors/buffer-transform.js';
import { codeOf } from '../descriptors/shader.js';
import { pack } from '../descriptors/uniforms/pack.js';
import type { Uniforms } from '../descriptors/uniforms/values.js';
import { DrawlistError } from '../errors.js';
import { show } from '../wording.js';
import { needAbility, needFeature, needMethod, needWithin } from './capabilities.js';
import { checkIndirect } from './checks/ranges.js';
import { checkCode, checkComplete, checkResources, checkWrittenAlone } from './checks/uniforms.js';
import { buffersOf, checkInput, vertexInput } from './checks/vertex-input.js';
import type { Context } from './context.js';
import { copyGiven, layOver } from './given.js';
import type { Bound, Step, TransformOutput } from './plan.js';
import type { Scope } from './scope.js';

function bindAll(
  { label, shader }: Dispatch | Transform['transform'],
  uniforms: Uniforms[],
  context: Context,
  scope: Scope,
): Bound {
  const code = codeOf(shader);
  checkCode(code, context.capabilities);
  const given = copyGiven(scope.uniforms.givenTo(code));
  const packs = uniforms.map((values) => pack(code.table, values));
  for (const packed of packs) layOver(given, code.table, packed);
  checkComplete(code, given, packs[packs.length - 1], context);
  const resources = checkResources(code, given.resources, context);
  if (resources === 'pending') {
    const reason =
      'a texture is still loading, and later steps need this result; await its "ready" first';
    throw new DrawlistError('texture-load', reason);
  }
  context.environment.checkShader?.({ code, resources });
  for (const resource of resources) if (resource) context.resources.add(resource);
  return { label, shader, code, words: given.words, resources };
}

/** WebGL 1 draws each output to a float texture. */
function checkCapture({ name, type }: TransformOutput, { capabilities }: Context): void {
  if (capabilities.version !== 'webgl1') return;
  needAbility(capabilities, 'rgba32float', 'render');
  if (type.scalar === 'float' && type.columns === 1) return;
  const reason = `output ${show(name)} is ${type.name}, but WebGL 1 can keep only floats and float vectors; WebGL 2 and WebGPU keep all`;
  throw new DrawlistError('unsupported', reason, { feature: 'glsl-300' });
}

export function planTransform(
  command: Transform,
  context: Context,
  scope: Scope,
): Step | undefined {
  const { kind, transform } = command;
  const { capabilities, place } = context;
  needMethod(capabilities, 'transform');
  const bound = bindAll(transform, [transform.uniforms, command.uniforms], context, scope);
  const input = vertexInput(bound.code, [transform.inputs], undefined, context);
  if (!input) return undefined;
  checkInput(input, capabilities);
  const outputs = Object.entries(transform.outputs).map(([name, buffer]) => {
    const type = outputType(bound.code.signature, name);
    return { name, buffer, type, byteOffset: transform.byteOffsets[name] };
  });
  for (const output of outputs) {
    checkCapture(output, context);
    if (!bound.resources.some((resource) => resource?.storage === output.buffer.storage)) continue;
    const reason = `output ${show(output.name)} also feeds a uniform block; give it a buffer of its own`;
    throw new DrawlistError('feedback-loop', reason);
  }
  for (const buffer of [...buffersOf(input), ...Object.values(transform.outputs)])
    context.resources.add(buffer);
  return { kind, place, ...bound, input, outputs, count: transform.count };
}

export function planDispatch(command: Dispatch, context: Context, scope: Scope): Step {
  const { kind, workgroups, indirect } = command;
  const { capabilities, place } = context;
  needFeature(capabilities, 'compute');
  const bound = bindAll(command, [command.uniforms], context, scope);
  checkWrittenAlone(bound.code, bound.resources, [indirect?.buffer]);
  const most = Math.max(0, ...(workgroups ?? []));
  needWithin(capabilities, 'maxWorkgroups', most, 'the largest count of workgroups');
  if (indirect) {
    checkIndirect(indirect, 3, capabilities);
    context.resources.add(indirect.buffer);
  }
  return { kind, place, ...bound, workgroups, indirect };
}
