/** Small files that ask for much. Prints what becomes of each. */
import { createHash } from 'node:crypto';
import { DrawlistError } from 'drawlist';
import { diffTraces, parseTrace } from 'drawlist/recording';
import { fileOf } from './support.js';

const times = <T>(length: number, make: (id: number) => T) =>
  Array.from({ length }, (_, index) => make(index + 1));

const vertex = ['void main() {}'];
const bytes = Buffer.alloc(2 ** 22);
const hash = `sha256:${createHash('sha256').update(bytes).digest('hex')}`;

const FILES = {
  nested: () =>
    fileOf({ kind: 'draw', shader: 1, uniforms: { a: 0 } }).replace(
      '"a":0',
      `"a":${'['.repeat(200_000)}${']'.repeat(200_000)}`,
    ),
  blankLines: () => '\n'.repeat(30_000_000),
  badItems: () => fileOf({ kind: 'framebuffer', id: 1, color: times(2_000_000, () => 0) }),
  repeatedData: () =>
    fileOf(
      { kind: 'data', hash, base64: bytes.toString('base64') },
      { kind: 'buffer', id: 1, byteLength: bytes.length },
      { kind: 'submit' },
      ...times(5000, () => ({ kind: 'writeBuffer', buffer: 1, type: 'uint8', data: hash })),
    ),
  largeBuffers: () =>
    fileOf(...times(5000, (id) => ({ kind: 'buffer', id, byteLength: 2 ** 31 - 1 }))),
  repeatedModule: () =>
    fileOf(
      { kind: 'module', id: 1, name: 'long', source: [`//${'x'.repeat(1_900_000)}`] },
      ...times(5000, (id) => ({ kind: 'shader', id, modules: [1], vertex })),
    ),
  doublingModules: () =>
    fileOf(
      { kind: 'module', id: 1, name: 'm0' },
      ...times(60, (id) => ({
        kind: 'module',
        id: id + 1,
        name: `m${id}`,
        dependencies: [id, id],
      })),
      { kind: 'shader', id: 1, modules: [61], vertex },
    ),
  growingReplacements: () =>
    fileOf({
      kind: 'shader',
      id: 1,
      replace: [['x', 'y'.repeat(50_000)]],
      wgsl: ['x'.repeat(50_000)],
    }),
};

function outcomeOf(text: string) {
  try {
    const trace = parseTrace(text);
    return diffTraces(trace, trace).length === 0 && 'read';
  } catch (error) {
    if (error instanceof DrawlistError) return error.code;
    throw error;
  }
}

const outcomes = Object.entries(FILES).map(([name, make]) => [name, outcomeOf(make())]);
console.log(JSON.stringify(Object.fromEntries(outcomes)));
