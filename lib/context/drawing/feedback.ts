/** The capture of a draw's vertices, as a buffer transform of the program's vertex shader. */
import {
  buffer,
  bufferTransform,
  copyBuffer,
  transform,
  type AttributeInput,
  type Buffer,
  type ShaderModule,
  type Uniforms,
} from '../../index.js';
import { GL } from '../constants.js';
import { invalidOperation } from '../errors.js';
import type { Assembly } from '../programs/compile.js';
import type { Linked } from '../programs/link.js';
import { wordsOf, type GlslType } from '../programs/types.js';
import type { State } from '../state.js';
import { lengthOf, type BufferRange } from '../storage/buffer.js';
import { constantOf, isPointer, readElement, type BufferInput } from './attributes.js';
import { checkSingleUse } from './feedback-object.js';
import { LIST_SIZES } from './indices.js';
import type { Vertices } from './vertices.js';

/** An output of the transform, with the GLSL that gives its value. */
interface Output {
  readonly name: string;
  readonly type: string;
  readonly value: string;
  readonly bytes: number;
}

/** The float types by their number of words. */
// prettier-ignore
const PACKED_TYPES: Readonly<Record<number, string | undefined>> = {
  2: 'vec2', 3: 'vec3', 4: 'vec4', 6: 'mat2x3', 8: 'mat2x4', 9: 'mat3', 12: 'mat3x4', 16: 'mat4',
};

/** A transform writes each output tightly packed, so interleaved floats are one output where a type has their size. */
function outputsFor(elements: readonly (readonly [string, GlslType])[], buffer: number): Output[] {
  const words = elements.reduce((sum, [, type]) => sum + wordsOf(type), 0);
  const packed = elements.length > 1 && PACKED_TYPES[words];
  if (packed && elements.every(([, type]) => type.scalar === 'float' && type.columns === 1)) {
    const value = `${packed}(${elements.map(([element]) => element).join(', ')})`;
    return [{ name: `webgl_buffer${buffer}`, type: packed, value, bytes: words * 4 }];
  }
  return elements.map(([value, type], index) => {
    const name = `webgl_buffer${buffer}_${index}`;
    return { name, type: type.name, value, bytes: wordsOf(type) * 4 };
  });
}

/** For each buffer that the program writes, the outputs that make up a vertex in it. */
export function feedbackLayout({ captured, feedbackMode }: Linked): Output[][] {
  const separate = captured.map(({ elements, type }) =>
    elements.map((one) => [one, type] as const),
  );
  const isSeparate = feedbackMode === GL.SEPARATE_ATTRIBS || captured.length === 0;
  return (isSeparate ? separate : [separate.flat()]).map(outputsFor);
}

const strideOf = (outputs: readonly Output[]): number =>
  outputs.reduce((sum, { bytes }) => sum + bytes, 0);

/** A transform counts its elements from 0, and has no instances. */
function assemblyOf({ vertex }: Linked, outputs: readonly Output[]): Assembly {
  const declarations = outputs.map(({ name, type }) => `out highp ${type} ${name};`);
  const capture: ShaderModule = {
    name: 'feedback',
    vertex: ['uniform highp int webgl_first, webgl_instance;', ...declarations].join('\n'),
    inject: { 'vertex:end': outputs.map(({ name, value }) => `${name} = ${value};`).join('\n') },
  };
  const counters = { gl_VertexID: '(gl_VertexID + webgl_first)', gl_InstanceID: 'webgl_instance' };
  return { defines: { ...vertex.defines, ...counters }, modules: [...vertex.modules, capture] };
}

function inputsOf(linked: Linked, vertices: Vertices, first: number, instance: number) {
  const entries = linked.attributes.map((attribute, index): [string, AttributeInput] => {
    const { name, type } = attribute;
    const columns = vertices.columns[index];
    const divisor = columns.find(isPointer)?.divisor;
    if (divisor === undefined) return [name, vertices.attributes[name]];
    if (divisor > 0) {
      const element = Math.floor(instance / divisor);
      const values = columns.map((one) => (isPointer(one) ? readElement(one, element) : one));
      return [name, constantOf(attribute, values)];
    }
    const input = vertices.attributes[name] as BufferInput;
    const { offset = 0, stride = wordsOf(type) * 4 } = input;
    return [name, { ...input, offset: offset + first * stride }];
  });
  return Object.fromEntries(entries);
}

function interleave(
  gl: State,
  outputs: readonly Output[],
  sources: Readonly<Record<string, Buffer>>,
  [target, start, count]: readonly [Buffer, number, number],
): void {
  for (let vertex = 0, targetOffset = start; vertex < count; vertex++) {
    for (const { name, bytes: byteLength } of outputs) {
      const range = { sourceOffset: vertex * byteLength, targetOffset, byteLength };
      gl.queue.add(copyBuffer(sources[name], target, range));
      targetOffset += byteLength;
    }
  }
  for (const { name } of outputs) gl.queue.release(sources[name]);
}

/** The vertices of whole primitives that a draw gives to each instance. It refuses a draw that cannot be kept. */
export function checkCapture(
  gl: State,
  linked: Linked,
  mode: number,
  count: number,
  instances: number,
): number {
  const { active, ranges, vertices } = gl.feedback;
  if (mode !== active?.mode) invalidOperation('the mode is not that of beginTransformFeedback');
  const whole = count - (count % (LIST_SIZES[mode] as number));
  feedbackLayout(linked).forEach((outputs, index) => {
    const range = ranges[index] ?? invalidOperation(`transform feedback has no buffer ${index}`);
    checkSingleUse(gl, range.buffer);
    if ((vertices + whole * instances) * strideOf(outputs) > lengthOf(range))
      invalidOperation(`transform feedback's buffer ${index} is too small for the draw`);
  });
  return whole;
}

export function capture(
  gl: State,
  linked: Linked,
  vertices: Vertices,
  [first, count, instances]: readonly [number, number, number],
): void {
  const { feedback, queue } = gl;
  const layout = feedbackLayout(linked);
  const assembly = assemblyOf(linked, layout.flat());
  const { label } = linked.shader;
  const scope = linked.values.ownScope();
  const declared = new Set(linked.vertex.reflection.uniforms.map(({ name }) => name));
  const own = Object.entries(linked.values.perDraw).filter(([name]) => declared.has(name));
  queue.endPass();
  for (let instance = 0; instance < instances && count > 0; instance++) {
    const places = layout.map((outputs, index): [Buffer, number, number] => {
      const range = feedback.ranges[index] as BufferRange;
      return [
        range.buffer.descriptor(),
        range.offset + feedback.vertices * strideOf(outputs),
        count,
      ];
    });
    const outputs = layout.flatMap((all, index) =>
      all.map(({ name, bytes }) => {
        const [target, byteOffset] = places[index];
        const isAlone = all.length === 1;
        return [
          name,
          isAlone ? { buffer: target, byteOffset } : buffer({ byteLength: bytes * count }),
        ];
      }),
    );
    const step = bufferTransform({
      label,
      vertex: linked.vertex.source,
      ...assembly,
      inputs: inputsOf(linked, vertices, first, instance),
      outputs: Object.fromEntries(outputs),
      count,
    });
    const counters: Uniforms = { webgl_first: first, webgl_instance: instance };
    queue.add(scope(transform(step, { uniforms: { ...Object.fromEntries(own), ...counters } })));
    layout.forEach((all, index) => {
      if (all.length > 1) interleave(gl, all, step.outputs, places[index]);
      feedback.ranges[index]?.buffer.markWrittenByGpu();
    });
    feedback.vertices += count;
  }
  const primitives = (count * instances) / (LIST_SIZES[feedback.active?.mode ?? 0] as number);
  if (gl.primitivesQuery) gl.primitivesQuery.measurement.result += primitives;
}
