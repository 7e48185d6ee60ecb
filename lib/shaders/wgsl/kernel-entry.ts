/** A compute entry point that runs a vertex shader once for each element and stores its outputs. */
import { DrawlistError } from '../../errors.js';
import { show, suggest } from '../../wording.js';
import { readInputs, wordsAtOnce } from './attributes.js';
import type { KernelOptions, KernelOutput } from './interface.js';
import { vectorName } from './module.js';
import { wordsOf, type Stage, type Word } from './stage.js';

/** The most that every device allows. Software drivers pay for each workgroup. */
export const WORKGROUP_SIZE = 256;
/** The least `maxComputeWorkgroupsPerDimension` of any device. */
const MAX_WORKGROUPS = 65535;

/** The workgroup counts, x and y, for a kernel over `count` elements. */
export function kernelWorkgroups(count: number): [number, number] {
  const groups = Math.ceil(count / WORKGROUP_SIZE);
  const rows = Math.max(1, Math.ceil(groups / MAX_WORKGROUPS));
  return [Math.ceil(groups / rows), rows];
}

function outputWords({ tree, module }: Stage, { name }: KernelOutput): Word[] {
  const outputs = tree.globals
    .map(({ variable }) => variable)
    .filter((v) => v.storage === 'output' || v.name === 'gl_Position' || v.name === 'gl_PointSize');
  const output = outputs.find((variable) => variable.name === name);
  if (output) return wordsOf(module.variable(output), output.type);
  const names = outputs.map((variable) => variable.name);
  throw new DrawlistError(
    'shader-link',
    `the vertex shader has no output ${show(name)}; ${suggest(name, names)}`,
  );
}

function storeOutputs(stage: Stage, outputs: readonly KernelOutput[]): string[] {
  const { module, resources } = stage;
  const stored = outputs.map((output) => ({ ...output, words: outputWords(stage, output) }));
  return stored.flatMap(({ name, slot, words }, index) => {
    const sharing = stored.filter((other) => other.slot === slot);
    const width = Math.min(
      ...sharing.map((other) => wordsAtOnce(other.aligned, other.words.length)),
    );
    const type = vectorName('uint', width);
    const array = resources.storageArray(module, slot, type, true);
    const position = resources.reserve(1);
    resources.outputOffsets.set(name, position);
    const offset = `(${resources.drawUint(module, position)} >> ${Math.log2(width)}u)`;
    const count = words.length / width;
    const stores = Array.from({ length: count }, (_, at) => {
      const bits = words
        .slice(at * width, (at + 1) * width)
        .map(({ text }) => `bitcast<u32>(${text})`);
      return `${array}[end${index} + ${at}u] = ${type}(${bits.join(', ')});`;
    });
    return [`let end${index} = ${offset} + vertexIndex * ${count}u;`, ...stores];
  });
}

export function writeKernelEntry(stage: Stage, { attributes, outputs }: KernelOptions): void {
  const { module, resources } = stage;
  const both = outputs.find(({ slot }) => attributes.some((source) => source?.slot === slot));
  if (both) {
    throw new DrawlistError(
      'feedback-loop',
      `output ${show(both.name)} is written to a buffer that is also an input; give it a buffer of its own`,
    );
  }
  const count = resources.drawUint(module, resources.drawValue('count', 1));
  module.add([
    `@compute @workgroup_size(${WORKGROUP_SIZE})`,
    'fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {',
    `let vertexIndex = id.y * groups.x * ${WORKGROUP_SIZE}u + id.x;`,
    'let instanceIndex = 0u;',
    `if vertexIndex >= ${count} { return; }`,
    ...readInputs(stage, attributes, 'a transform').lines,
    ...stage.run,
    ...storeOutputs(stage, outputs),
    '}',
  ]);
}
