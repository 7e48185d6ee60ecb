/**
 * A draw's attributes, indices and range, in a form that every API draws. Constants and counters
 * become buffers. Fans, loops, restarts and 8-bit indices become lists.
 */
import type { BufferBinding, ConstantBinding } from '../../descriptors/binding.js';
import {
  COMPONENT_CLASSES,
  componentBytes,
  joinFormat,
  SCALAR_COMPONENTS,
} from '../../descriptors/vertex-formats.js';
import { hasEqualVertices } from '../../plan/checks/vertex-input.js';
import { indexRange, largestIndex } from '../../plan/contents.js';
import type { Run } from '../../plan/plan.js';
import type { AttributeInfo } from '../../shaders/program.js';
import { listIndices, listIndicesKey, listTopologyOf } from '../core/indices.js';
import type { Buffers } from './buffers.js';
import type { Context } from './context.js';
import type { AnyDraw, DeviceAttribute } from './interface.js';
import type { Counter, Translation } from './languages/language.js';

type Attribute = DeviceAttribute<unknown>;
type Range = Pick<AnyDraw, 'indices' | 'topology' | 'first' | 'count'>;
type Vertices = Range & Pick<AnyDraw, 'attributes' | 'instances'>;

/** Buffers that grow with a draw come in few sizes, so that draws can share them. */
function capacityFor(length: number): number {
  return 2 ** Math.ceil(Math.log2(Math.max(length, 256)));
}

/** One more than the largest vertex that a draw reads. */
function vertexCount(
  { host }: Context,
  { input: { indices }, first, count, topology }: Run,
): number {
  if (!indices) return first + count;
  const range = indexRange(host.contents(indices.buffer), indices, first, count);
  const readsLargest = range?.hasLargest && topology.endsWith('list');
  return (readsLargest ? largestIndex(indices) : (range?.max ?? 0)) + 1;
}

/** GLSL ES 1.00 has only float attributes. */
function scalarOf({ language }: Context, { type }: AttributeInfo): Attribute['scalar'] {
  return language.version === 'webgl1' ? 'float' : (type.scalar as Attribute['scalar']);
}

function fromBuffer(context: Context, buffers: Buffers, binding: BufferBinding): Attribute[] {
  const { input, component, size, offset, stride, divisor } = binding;
  return Array.from({ length: input.type.columns }, (_, column) => ({
    name: input.name,
    location: input.location + column,
    scalar: scalarOf(context, input),
    buffer: buffers.obtain(binding.buffer, 'vertex'),
    format: joinFormat(component, size),
    offset: offset + column * size * componentBytes(component),
    stride,
    divisor,
  }));
}

/** How each API reads one value for all vertices: from so many copies, with this stride and divisor. */
function constantLayout(context: Context, run: Run): [number, number, number] {
  const { language, capabilities } = context;
  if (language.version === 'webgpu') return [1, 0, 0];
  if (language.version === 'webgl2' && capabilities.features.includes('instancing'))
    return [1, 16, run.instances];
  return [capacityFor(vertexCount(context, run)), 16, 0];
}

function fromConstant(
  context: Context,
  buffers: Buffers,
  { input, constant }: ConstantBinding,
  run: Run,
): Attribute[] {
  const scalar = scalarOf(context, input);
  const component = SCALAR_COMPONENTS[scalar];
  const [copies, stride, divisor] = constantLayout(context, run);
  return Array.from({ length: input.type.columns }, (_, column) => {
    const value = new COMPONENT_CLASSES[component](constant.slice(column * 4, column * 4 + 4));
    const bits = new Int32Array(value.buffer);
    const { own } = buffers.derive(`constant ${copies} ${bits}`, 'vertex', () =>
      Int32Array.from({ length: copies * 4 }, (_word, index) => bits[index % 4]),
    );
    const location = input.location + column;
    const format = joinFormat(component, 4);
    return { name: input.name, location, scalar, buffer: own, format, offset: 0, stride, divisor };
  });
}

function fromCounter(context: Context, buffers: Buffers, counter: Counter, run: Run): Attribute {
  const isInstance = counter.name === 'gl_InstanceID';
  const length = capacityFor(isInstance ? run.instances : vertexCount(context, run));
  // With one instance, a backend without instancing must be able to draw it.
  if (isInstance && run.instances === 1) {
    const type = { scalar: 'float', columns: 1 };
    const zero = { input: { ...counter, type } as AttributeInfo, constant: [0, 0, 0, 1] };
    return fromConstant(context, buffers, zero, run)[0];
  }
  const { own } = buffers.derive(`counter ${length}`, 'vertex', () =>
    Float32Array.from({ length }, (_, index) => index),
  );
  const layout = { format: 'float32', offset: 0, stride: 4, divisor: Number(isInstance) } as const;
  return { ...counter, scalar: 'float', buffer: own, ...layout };
}

function asList(context: Context, buffers: Buffers, run: Run, lastFirst: boolean): Range {
  const { indices } = run.input;
  const contents = indices && context.host.contents(indices.buffer);
  // WebGL 2 never draws the 16-bit index 65535, and WebGL 1 may have no wider ones.
  const format = vertexCount(context, run) > 0xffff ? 'uint32' : 'uint16';
  const list = buffers.derive(`list ${lastFirst} ${listIndicesKey(run, contents)}`, 'index', () => {
    const values = listIndices(run, contents, lastFirst);
    return format === 'uint16' ? new Uint16Array(values) : values;
  });
  return {
    indices: { buffer: list.own, format, offset: 0 },
    topology: listTopologyOf(run.topology),
    first: 0,
    count: list.byteLength / componentBytes(format),
  };
}

function rangeOf(context: Context, buffers: Buffers, run: Run, translation: Translation): Range {
  const { topology, first, count, input } = run;
  const lastFirst = translation.isFlatFromFirst && topology !== 'point-list';
  if (lastFirst || run.hasLargestIndex || topology === 'line-loop' || topology === 'triangle-fan')
    return asList(context, buffers, run, lastFirst);
  if (!input.indices) return { indices: undefined, topology, first, count };
  const { buffer, format, offset } = input.indices;
  if (format === 'uint8') return asList(context, buffers, run, false);
  const indices = { buffer: buffers.obtain(buffer, 'index'), format, offset };
  return { indices, topology, first, count };
}

function attributesOf(
  context: Context,
  buffers: Buffers,
  run: Run,
  translation: Translation,
): Attribute[] {
  const given = run.input.bindings.flatMap((binding) =>
    binding.buffer
      ? fromBuffer(context, buffers, binding)
      : fromConstant(context, buffers, binding, run),
  );
  const counters = translation.counters.map((one) => fromCounter(context, buffers, one, run));
  return [...given, ...counters];
}

/** WebGL 1 refuses instances whose vertices are all alike. Only points show, and each becomes a vertex. */
function instancesAsPoints(
  context: Context,
  buffers: Buffers,
  run: Run,
  translation: Translation,
): Vertices {
  const count = run.topology === 'point-list' ? run.instances : 0;
  const plain = { ...run, first: 0, count, input: { ...run.input, indices: undefined } };
  const attributes = attributesOf(context, buffers, plain, translation).map((attribute) => ({
    ...attribute,
    divisor: 0,
  }));
  return { attributes, indices: undefined, topology: 'point-list', first: 0, count, instances: 1 };
}

export function verticesOf(
  context: Context,
  buffers: Buffers,
  run: Run,
  translation: Translation,
): Vertices {
  const { setup, input, instances } = run;
  const isInstanced = instances > 1 || input.bindings.some((one) => one.buffer && one.divisor > 0);
  if (context.language.version === 'webgl1' && isInstanced && hasEqualVertices(setup.code, input))
    return instancesAsPoints(context, buffers, run, translation);
  return {
    attributes: attributesOf(context, buffers, run, translation),
    instances,
    ...rangeOf(context, buffers, run, translation),
  };
}
