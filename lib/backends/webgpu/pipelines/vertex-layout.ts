/**
 * How a shader gets its attributes. What WebGPU's vertex buffers allow goes through them, and the
 * shader pulls the rest from storage bindings of the same buffers, so no data is ever converted.
 */
import type { VertexInput } from '../../../plan/plan.js';
import type { Binding, BufferBinding } from '../../../descriptors/binding.js';
import {
  componentBytes,
  joinFormat,
  SCALAR_COMPONENTS,
} from '../../../descriptors/vertex-formats.js';
import type { MergedShader } from '../../../merge/batch.js';
import type {
  NativeAttribute,
  NumberKind,
  PulledAttribute,
} from '../../../shaders/wgsl/interface.js';
import { keyOf } from './keys.js';

/** Storage slots from 0 on name `input.bindings`. These name the rest. */
export const CONSTANTS_SLOT = 100;
export const INDICES_SLOT = 101;
export const ROWS_SLOT = 102;
export const FIRST_OUTPUT_SLOT = 103;

/** It holds no descriptor, so caching it keeps none alive. */
export interface VertexLayout {
  /** By location. */
  readonly attributes: readonly (NativeAttribute | PulledAttribute | undefined)[];
  /** By pulled location: the byte offset of its first element. */
  readonly offsets: readonly number[];
  /** First one for each of `feeds`, then the constants', then the rows'. */
  readonly buffers: readonly GPUVertexBufferLayout[];
  /** An index into `input.bindings`, and the byte at which its buffer is bound. */
  readonly feeds: readonly { readonly binding: number; readonly offset: number }[];
  /** The words of all constants, a vec4 for each column. */
  readonly constants: Int32Array | undefined;
  /** Whether the constants and the rows are pulled too. */
  readonly pullsAll: boolean;
  readonly codeKey: number;
  readonly pipelineKey: number;
}

/** The rows of a merged batch, as instance data. */
export interface InstanceRows {
  readonly chunks: MergedShader['chunks'];
  /** In words. */
  readonly stride: number;
}

const columnsOf = ({ input }: Binding): number[] =>
  Array.from({ length: input.type.columns }, (_, column) => column);
const columnBytes = ({ component, size }: BufferBinding): number =>
  componentBytes(component) * size;

function kindOf({ component }: BufferBinding): NumberKind {
  if (!component.includes('int')) return 'float';
  return component.startsWith('u') ? 'uint' : 'int';
}

/** Formats of one narrow component are too new to count on. */
function canBeNative(binding: BufferBinding): boolean {
  const { component, size, offset, stride, divisor, input } = binding;
  const bytes = columnBytes(binding);
  const hasFormat = componentBytes(component) === 4 || size % 2 === 0;
  const fitsStride = (offset % 4) + bytes * input.type.columns <= stride;
  return (
    hasFormat && fitsStride && divisor <= 1 && stride % 4 === 0 && offset % Math.min(4, bytes) === 0
  );
}

/** Attributes that are interleaved in one buffer share a vertex buffer. */
function nativeGroups(bindings: readonly BufferBinding[]): BufferBinding[][] {
  const groups: BufferBinding[][] = [];
  for (const one of bindings.filter(canBeNative).sort((a, b) => a.offset - b.offset)) {
    const end = one.offset + columnBytes(one) * one.input.type.columns;
    const group = groups.find(
      ([{ buffer, stride, divisor, offset }]) =>
        buffer.storage === one.buffer.storage &&
        stride === one.stride &&
        divisor === one.divisor &&
        end - (offset - (offset % 4)) <= stride,
    );
    if (group) group.push(one);
    else groups.push([one]);
  }
  return groups;
}

function constantWords(bindings: readonly Binding[]): Int32Array | undefined {
  const words = bindings.flatMap((binding) => {
    if (binding.buffer) return [];
    const Class = binding.input.type.scalar === 'float' ? Float32Array : Int32Array;
    return [...new Int32Array(new Class(binding.constant).buffer)];
  });
  return words.length > 0 ? new Int32Array(words) : undefined;
}

/** With `maxBuffers` 0 everything is pulled, as kernels, sized points and unrolled instances need. */
export function layOutVertices(
  { bindings }: VertexInput,
  maxBuffers: number,
  rows?: InstanceRows,
): VertexLayout {
  const attributes: VertexLayout['attributes'][number][] = [];
  const offsets: number[] = [];
  const constants = constantWords(bindings);
  const pullsAll = maxBuffers === 0;
  const room = Math.max(0, maxBuffers - Number(!!constants) - Number(!!rows?.chunks.length));
  const buffered = bindings.filter((binding): binding is BufferBinding => !!binding.buffer);
  const groups = nativeGroups(buffered).slice(0, room);

  const feeds = groups.map(([first]) => ({
    binding: bindings.indexOf(first),
    offset: first.offset - (first.offset % 4),
  }));
  const buffers = groups.map((group, index): GPUVertexBufferLayout => ({
    arrayStride: group[0].stride,
    stepMode: group[0].divisor === 0 ? 'vertex' : 'instance',
    attributes: group.flatMap((binding) =>
      columnsOf(binding).map((column) => {
        const shaderLocation = binding.input.location + column;
        attributes[shaderLocation] = { scalar: kindOf(binding) };
        const offset = binding.offset + column * columnBytes(binding) - feeds[index].offset;
        return {
          shaderLocation,
          offset,
          format: joinFormat(binding.component, binding.size) as GPUVertexFormat,
        };
      }),
    ),
  }));

  for (const binding of buffered.filter((one) => !groups.some((group) => group.includes(one)))) {
    const { component, size, stride, divisor } = binding;
    const slot = bindings.findIndex(({ buffer }) => buffer?.storage === binding.buffer.storage);
    for (const column of columnsOf(binding)) {
      const location = binding.input.location + column;
      offsets[location] = binding.offset + column * columnBytes(binding);
      attributes[location] = {
        slot,
        component,
        size,
        stride,
        divisor,
        aligned: offsets[location] % 16 === 0,
      };
    }
  }

  const constantAttributes = bindings
    .flatMap((binding) =>
      binding.buffer ? [] : columnsOf(binding).map((column) => ({ ...binding.input, column })),
    )
    .map(({ location, column, type }, index): GPUVertexAttribute => {
      const component = SCALAR_COMPONENTS[type.scalar];
      const shaderLocation = location + column;
      if (pullsAll) {
        attributes[shaderLocation] = {
          slot: CONSTANTS_SLOT,
          component,
          size: 4,
          stride: 0,
          aligned: true,
        };
        offsets[shaderLocation] = index * 16;
      }
      return { shaderLocation, offset: index * 16, format: `${component}x4` };
    });
  if (constants && !pullsAll) buffers.push({ arrayStride: 0, attributes: constantAttributes });

  if (rows && pullsAll) {
    const source = { slot: ROWS_SLOT, component: 'uint32', size: 4, aligned: true } as const;
    for (const { chunk, location } of rows.chunks) {
      attributes[location] = { ...source, stride: rows.stride * 4, divisor: 1 };
      offsets[location] = chunk * 16;
    }
  } else if (rows?.chunks.length) {
    buffers.push({
      arrayStride: rows.stride * 4,
      stepMode: 'instance',
      attributes: rows.chunks.map(({ chunk, location }) => ({
        shaderLocation: location,
        offset: chunk * 16,
        format: 'uint32x4',
      })),
    });
  }
  const keys = { codeKey: keyOf(attributes), pipelineKey: keyOf(buffers) };
  return { attributes, offsets, buffers, feeds, constants, pullsAll, ...keys };
}
