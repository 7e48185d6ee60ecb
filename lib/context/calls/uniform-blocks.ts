/** What a program tells of its uniform blocks, and their binding. */
import { call, sequence, text, uint, type Calls } from '../binding/idl.js';
import { GL } from '../constants.js';
import { checkIndex, invalidEnum } from '../errors.js';
import type { Block } from '../programs/blocks.js';
import type { ActiveUniform } from '../programs/interface.js';
import type { Linked } from '../programs/link.js';
import { splitIndex } from '../programs/types.js';
import { glslName, itemAt, program } from './programs.js';

/** In std140, each element of an array and each column or row of a matrix takes this many bytes. */
const ROW_BYTES = 16;

const isMatrix = ({ leaf }: ActiveUniform): boolean => leaf.type.columns > 1;
const isRowMajor = (one: ActiveUniform): boolean => isMatrix(one) && one.member?.rowMajor === true;

function arrayStride(one: ActiveUniform): number {
  const { type, isArray } = one.leaf;
  return isArray ? ROW_BYTES * (isRowMajor(one) ? type.rows : type.columns) : 0;
}

const UNIFORM_PARAMETERS: Readonly<Record<number, ((of: ActiveUniform) => unknown) | undefined>> = {
  [GL.UNIFORM_TYPE]: ({ leaf }) => leaf.type.code,
  [GL.UNIFORM_SIZE]: ({ leaf }) => leaf.size,
  [GL.UNIFORM_BLOCK_INDEX]: ({ blockIndex }) => blockIndex,
  [GL.UNIFORM_OFFSET]: ({ leaf, member }) => member?.offsets[leaf.start] ?? -1,
  [GL.UNIFORM_ARRAY_STRIDE]: (one) => (one.member ? arrayStride(one) : -1),
  [GL.UNIFORM_MATRIX_STRIDE]: (one) => (one.member ? Number(isMatrix(one)) * ROW_BYTES : -1),
  [GL.UNIFORM_IS_ROW_MAJOR]: isRowMajor,
};

function memberIndices({ name }: Block, { blocks, uniforms }: Linked): Uint32Array {
  const first = blocks.findIndex((block) => splitIndex(block.name)[0] === splitIndex(name)[0]);
  return Uint32Array.from(uniforms.keys()).filter((index) => uniforms[index].blockIndex === first);
}

const BLOCK_PARAMETERS: Readonly<
  Record<number, ((of: Block, linked: Linked) => unknown) | undefined>
> = {
  [GL.UNIFORM_BLOCK_BINDING]: ({ binding }) => binding,
  [GL.UNIFORM_BLOCK_DATA_SIZE]: ({ byteLength }) => byteLength,
  [GL.UNIFORM_BLOCK_ACTIVE_UNIFORMS]: (block, linked) => memberIndices(block, linked).length,
  [GL.UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES]: memberIndices,
  [GL.UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER]: ({ stages }) => stages.includes('vertex'),
  [GL.UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER]: ({ stages }) => stages.includes('fragment'),
};

/** The name of an array stands for its first element. */
function indexOf(items: readonly { name: string }[] | undefined, name: string): number {
  const index = items?.findIndex((item) => item.name === name || item.name === `${name}[0]`) ?? -1;
  return index < 0 ? GL.INVALID_INDEX : index;
}

export const webgl2: Calls = {
  getUniformIndices: call([program, sequence(text)], (_, { linked }, names) =>
    names.map((name) => indexOf(linked?.uniforms, name)),
  ),
  getActiveUniforms: call([program, sequence(uint), uint], (_, { linked }, indices, pname) => {
    const get = UNIFORM_PARAMETERS[pname] ?? invalidEnum('pname', pname);
    return indices.map((index) => get(itemAt(linked?.uniforms, index)));
  }),
  getUniformBlockIndex: call([program, glslName], (_, { linked }, name) =>
    indexOf(linked?.blocks, name),
  ),
  getActiveUniformBlockName: call(
    [program, uint],
    (_, target, index) => itemAt(target.checkLinked().blocks, index).name,
  ),
  getActiveUniformBlockParameter: call([program, uint, uint], (_, target, index, pname) => {
    const linked = target.checkLinked();
    const block = itemAt(linked.blocks, index);
    return (BLOCK_PARAMETERS[pname] ?? invalidEnum('pname', pname))(block, linked);
  }),
  uniformBlockBinding: call([program, uint, uint], (gl, { linked }, index, binding) => {
    checkIndex('the binding', binding, gl.limits.MAX_UNIFORM_BUFFER_BINDINGS);
    itemAt(linked?.blocks, index).binding = binding;
  }),
};
