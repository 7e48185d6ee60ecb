/** Joins attributes to a shader's inputs. */
import type { Attributes, Indices } from '../../descriptors/attributes.js';
import { bindFrom, shortest, type Binding } from '../../descriptors/binding.js';
import type { Buffer } from '../../descriptors/buffer.js';
import type { ShaderCode } from '../../descriptors/shader.js';
import { show } from '../../wording.js';
import { needFeature, needWithin, type Capabilities } from '../capabilities.js';
import type { Context } from '../context.js';
import type { VertexInput } from '../plan.js';

function bindingKey(binding: Binding): string {
  const input = `${binding.input.location} ${binding.input.type.name}`;
  if (!binding.buffer) return `${input}=${binding.constant}`;
  const { buffer, component, size, offset, stride, divisor } = binding;
  return [input, buffer.storage.id, component, size, offset, stride, divisor].join(' ');
}

/** Undefined if an attribute is missing or does not fit. */
export function vertexInput(
  { signature }: ShaderCode,
  layers: readonly (Attributes | undefined)[],
  indices: Indices | undefined,
  context: Context,
): VertexInput | undefined {
  const used = signature.attributes.filter((input) => input.used);
  const bindings = used.flatMap((input) => context.attempt(() => bindFrom(input, layers)) ?? []);
  if (bindings.length < used.length) return undefined;
  const indexKey = indices
    ? `${indices.buffer.storage.id} ${indices.format} ${indices.offset}`
    : '';
  return { bindings, indices, key: [...bindings.map(bindingKey), indexKey].join(';') };
}

export function buffersOf({ bindings, indices }: VertexInput): Buffer[] {
  const buffers = bindings.flatMap(({ buffer }) => buffer ?? []);
  return indices ? [...buffers, indices.buffer] : buffers;
}

export function checkInput({ bindings, indices }: VertexInput, capabilities: Capabilities): void {
  if (indices?.format === 'uint32') needFeature(capabilities, 'uint32-indices');
  for (const binding of bindings) {
    if (!binding.buffer) continue;
    if (binding.divisor > 0) needFeature(capabilities, 'instancing');
    if (['float16', 'sint32', 'uint32'].includes(binding.component))
      needFeature(capabilities, 'wide-attributes');
    const what = `the stride of attribute ${show(binding.input.name)}`;
    needWithin(capabilities, 'maxVertexStride', binding.stride, what);
  }
}

/** Whether nothing tells the vertices of one instance apart. */
export function hasEqualVertices({ signature }: ShaderCode, { bindings }: VertexInput): boolean {
  return !signature.builtins.has('gl_VertexID') && !shortest(bindings, false);
}
