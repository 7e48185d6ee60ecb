/**
 * Foresees a shader with more uniforms, blocks or varyings than a driver takes. It counts only what
 * every driver counts. A backend does not ask, but leaves the last word to its own driver.
 */
import { DrawlistError } from '../errors.js';
import { liveVariables } from '../shaders/live.js';
import { fitsInRows } from '../shaders/packing.js';
import type { Program, ProgramStage } from '../shaders/program.js';
import { std140 } from '../shaders/std140.js';
import type { StageTree } from '../shaders/tree.js';
import { wordCount, type ShaderType } from '../shaders/types.js';
import type { BlockSlot } from '../shaders/uniform-table.js';
import { show } from '../wording.js';
import { describeLimit, needWithin, type Capabilities, type Limits } from './capabilities.js';
import { staysBlock } from './glsl.js';
import type { Bound } from './plan.js';

type Given = Pick<Bound, 'code' | 'resources'>;

const UNIFORM_LIMITS = {
  vertex: 'maxVertexUniformVectors',
  fragment: 'maxFragmentUniformVectors',
} as const;

function needRows(
  capabilities: Capabilities,
  limit: keyof Limits,
  variables: readonly { readonly name: string; readonly type: ShaderType }[],
  what: string,
): void {
  const types = variables.map(({ type }) => type);
  if (fitsInRows(types, capabilities.limits[limit] ?? Infinity)) return;
  const { name, type } = variables.reduce((a, b) =>
    wordCount(b.type) > wordCount(a.type) ? b : a,
  );
  const fix = `shorten the largest, ${show(name)} (${type.name}), or move data to a texture`;
  const reason = `the ${what} take too many vec4s: ${describeLimit(capabilities, limit)}; ${fix}`;
  throw new DrawlistError('limit', reason);
}

function checkBlocks(blocks: readonly BlockSlot[], capabilities: Capabilities): void {
  for (const { name, info } of blocks) {
    const what = `the size in bytes of the block ${show(name)}`;
    needWithin(capabilities, 'maxUniformBlockSize', info.byteLength, what);
  }
  for (const stage of ['vertex', 'fragment', 'compute'] satisfies ProgramStage[]) {
    const { length } = blocks.filter(({ info }) =>
      info.members.some(({ uniform }) => uniform.stages.includes(stage)),
    );
    needWithin(
      capabilities,
      'maxUniformBlocks',
      length,
      `the number of blocks in the ${stage} stage`,
    );
  }
}

function checkOnWebGL({ code, resources }: Given, capabilities: Capabilities): void {
  const { vertex, fragment, varyings } = code.glsl as Program;
  const hasBlocks = capabilities.version === 'webgl2';
  const blocks = code.table.blocks.filter((slot) => hasBlocks && staysBlock(slot, resources));
  checkBlocks(blocks, capabilities);
  const inBlocks = new Set(blocks.flatMap(({ members }) => members.map(({ name }) => name)));
  const checkUniforms = (tree: StageTree): void => {
    const loose = [...liveVariables(tree)].filter(
      ({ storage, name }) => storage === 'uniform' && !inBlocks.has(name),
    );
    const what = `uniforms of the ${tree.stage} stage`;
    needRows(capabilities, UNIFORM_LIMITS[tree.stage], loose, what);
  };
  checkUniforms(vertex);
  if (!fragment) return;
  checkUniforms(fragment);
  const passed = varyings.filter(({ used }) => used);
  needRows(capabilities, 'maxVaryings', passed, 'varyings');
}

function checkOnWebGPU({ code, resources }: Given, capabilities: Capabilities): void {
  const { table, wgsl, signature } = code;
  const blocks = table.blocks.filter(({ used, resource }) => used && (wgsl || resources[resource]));
  checkBlocks(blocks, capabilities);
  if (wgsl) return;
  // All other uniforms are shared out between two blocks, and none is split.
  const inBlocks = new Set(blocks.flatMap(({ members }) => members.map(({ name }) => name)));
  for (const uniform of signature.uniforms) {
    if (uniform.stages.length === 0 || inBlocks.has(uniform.name)) continue;
    const what = `the size in bytes of the uniform ${show(uniform.name)}`;
    needWithin(capabilities, 'maxUniformBlockSize', std140([uniform]).words * 4, what);
  }
  const { vertex } = code.glsl as Program;
  const written = [...vertex.used].filter(({ storage }) => storage === 'output');
  const words = signature.varyings
    .filter(({ name, used }) => used && written.some((output) => output.name === name))
    .reduce((sum, { type }) => sum + wordCount(type), 0);
  // `maxVaryings` keeps one spare for points and `gl_FrontFacing`, which a shader without them may use.
  const vectors = Math.ceil(words / 4);
  if (vectors > capabilities.limits.maxVaryings + 1) {
    needWithin(capabilities, 'maxVaryings', vectors, 'the number of vec4s in varyings');
  }
}

/** Makes a check that throws `limit`. It looks once at each shader and choice of buffers for blocks. */
export function shaderLimitCheck(capabilities: Capabilities): (given: Given) => void {
  const passed = new Set<string>();
  return (given) => {
    const { code, resources } = given;
    const key = `${code.id} ${code.table.blocks.map(({ resource }) => !resources[resource])}`;
    if (passed.has(key) || capabilities.version === 'any') return;
    if (capabilities.version === 'webgpu') checkOnWebGPU(given, capabilities);
    else if (code.glsl) checkOnWebGL(given, capabilities);
    passed.add(key);
  };
}
