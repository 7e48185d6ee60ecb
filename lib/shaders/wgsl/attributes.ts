/** Vertex inputs: taken from WebGPU's vertex buffers, or pulled from storage buffers. */
import { DrawlistError } from '../../errors.js';
import { show } from '../../wording.js';
import type { NumericType } from '../types.js';
import type { Component, NativeAttribute, NumberKind, PulledAttribute } from './interface.js';
import { AXES, listOf, vectorName } from './module.js';
import { setBuiltin, usedGlobals, type Stage } from './stage.js';

type Attributes = readonly (NativeAttribute | PulledAttribute | null | undefined)[];

interface Format {
  readonly bytes: number;
  readonly scalar: NumberKind;
  /** The number in the lowest bits of a word. */
  readonly decode: (word: string) => string;
}

const FORMATS: Readonly<Record<Component, Format>> = {
  float32: { bytes: 4, scalar: 'float', decode: (word) => `bitcast<f32>(${word})` },
  float16: { bytes: 2, scalar: 'float', decode: (word) => `unpack2x16float(${word} & 0xffffu).x` },
  uint8: { bytes: 1, scalar: 'uint', decode: (word) => `(${word} & 0xffu)` },
  sint8: { bytes: 1, scalar: 'int', decode: (word) => `(i32(${word} << 24u) >> 24u)` },
  unorm8: { bytes: 1, scalar: 'float', decode: (word) => `unpack4x8unorm(${word}).x` },
  snorm8: { bytes: 1, scalar: 'float', decode: (word) => `unpack4x8snorm(${word}).x` },
  uint16: { bytes: 2, scalar: 'uint', decode: (word) => `(${word} & 0xffffu)` },
  sint16: { bytes: 2, scalar: 'int', decode: (word) => `(i32(${word} << 16u) >> 16u)` },
  unorm16: { bytes: 2, scalar: 'float', decode: (word) => `unpack2x16unorm(${word}).x` },
  snorm16: { bytes: 2, scalar: 'float', decode: (word) => `unpack2x16snorm(${word}).x` },
  uint32: { bytes: 4, scalar: 'uint', decode: (word) => word },
  sint32: { bytes: 4, scalar: 'int', decode: (word) => `i32(${word})` },
};

const isPulled = (source: Attributes[number]): source is PulledAttribute =>
  !!source && 'slot' in source;

/** How many words one access may take at once: 4, 2 or 1. */
export function wordsAtOnce(aligned: boolean | undefined, ...wordCounts: number[]): number {
  return [4, 2].find((words) => aligned && wordCounts.every((count) => count % words === 0)) ?? 1;
}

function widthOfSlot(attributes: Attributes, slot: number): number {
  const widths = attributes.filter(isPulled).flatMap((source) => {
    if (source.slot !== slot) return [];
    const isWords = FORMATS[source.component].bytes === 4;
    return wordsAtOnce(source.aligned && isWords, source.size, source.stride / 4);
  });
  return Math.min(...widths);
}

/** Statements that find a pulled location's element, and the text of its first `rows` numbers. */
function pull(
  stage: Stage,
  location: number,
  source: PulledAttribute,
  width: number,
  rows: number,
): [string, string] {
  const { module, resources } = stage;
  const { slot, component, size, stride, divisor = 0 } = source;
  const { bytes, scalar, decode } = FORMATS[component];
  const array = resources.storageArray(module, slot, vectorName('uint', width), false);
  const position = resources.reserve(1);
  resources.attributeOffsets.set(location, position);
  const offset = resources.drawUint(module, position);
  const element = divisor === 0 ? 'vertexIndex' : `(instanceIndex / ${divisor}u)`;
  const unit = bytes === 4 ? 4 * width : 1;
  const start = `start${location}`;
  const word = (at: number): string => {
    if (bytes === 4) {
      return `${array}[${start} + ${Math.floor(at / width)}u]${width > 1 ? `.${AXES[at % width]}` : ''}`;
    }
    const byte = `(${start} + ${at * bytes}u)`;
    return `(${array}[${byte} >> 2u] >> ((${byte} & 3u) * 8u))`;
  };
  const numbers = listOf(rows, (at) => (at < size ? decode(word(at)) : String(Number(at === 3))));
  return [
    `let ${start} = (${offset} >> ${Math.log2(unit)}u) + ${element} * ${stride / unit}u;`,
    `${vectorName(scalar, rows)}(${numbers})`,
  ];
}

export interface Inputs {
  /** The entry point's parameters for native locations. */
  readonly parameters: readonly string[];
  readonly nativeLocations: readonly number[];
  /** Statements that set the shader's inputs, given `vertexIndex` and `instanceIndex`. */
  readonly lines: readonly string[];
}

/** `pulledFor` names what cannot take native locations. `wordSlot` is also read word by word. */
export function readInputs(
  stage: Stage,
  attributes: Attributes,
  pulledFor?: string,
  wordSlot?: number,
): Inputs {
  const parameters: string[] = [];
  const nativeLocations: number[] = [];
  const lines = [
    ...setBuiltin(stage, 'gl_VertexID', 'i32(vertexIndex)'),
    ...setBuiltin(stage, 'gl_InstanceID', 'i32(instanceIndex)'),
  ];
  for (const variable of usedGlobals(stage.tree, 'input')) {
    const { scalar, rows, columns } = variable.type as NumericType;
    for (let column = 0; column < columns; column++) {
      const location = (variable.location as number) + column;
      const source = attributes[location];
      let given = `attribute${location}`;
      if (isPulled(source)) {
        const width = source.slot === wordSlot ? 1 : widthOfSlot(attributes, source.slot);
        const [find, numbers] = pull(stage, location, source, width, rows);
        lines.push(find);
        given = numbers;
      } else if (pulledFor) {
        throw new DrawlistError(
          'attribute-missing',
          `${pulledFor} must pull attribute ${show(variable.name)} from a storage buffer; give location ${location} a slot and a format`,
        );
      } else {
        parameters.push(
          `@location(${location}) ${given}: ${vectorName(source?.scalar ?? scalar, rows)}`,
        );
        nativeLocations.push(location);
      }
      const target = stage.module.variable(variable) + (columns > 1 ? `[${column}]` : '');
      lines.push(`${target} = ${vectorName(scalar, rows)}(${given});`);
    }
  }
  return { parameters, nativeLocations, lines };
}
