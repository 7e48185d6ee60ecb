/** The built-in variables and constants (GLSL ES 3.00, chapter 7). */
import type { Position, Stage, Variable } from '../tree.js';
import { arrayOf, numeric, type ShaderType, type StructType } from '../types.js';
import { builtinTypes } from './keywords.js';
import type { Version } from './preprocess.js';

/** The most colour outputs that any backend has. */
export const MAX_OUTPUTS = 8;

/** The least values that OpenGL ES 3.0 allows, so that a shader means the same everywhere. */
export const BUILTIN_CONSTANTS: Readonly<Record<string, number>> = {
  gl_MaxVertexAttribs: 16,
  gl_MaxVertexUniformVectors: 256,
  gl_MaxVertexOutputVectors: 16,
  gl_MaxFragmentInputVectors: 15,
  gl_MaxVaryingVectors: 15,
  gl_MaxVertexTextureImageUnits: 16,
  gl_MaxCombinedTextureImageUnits: 32,
  gl_MaxTextureImageUnits: 16,
  gl_MaxFragmentUniformVectors: 224,
  gl_MaxDrawBuffers: 4,
  gl_MinProgramTexelOffset: -8,
  gl_MaxProgramTexelOffset: 7,
};

interface BuiltinVariable {
  readonly type: string;
  readonly stage?: Stage;
  readonly writable?: boolean;
  /** The one dialect that has it. */
  readonly version?: Version;
}

export const BUILTIN_VARIABLES: Readonly<Record<string, BuiltinVariable>> = {
  gl_Position: { type: 'vec4', stage: 'vertex', writable: true },
  gl_PointSize: { type: 'float', stage: 'vertex', writable: true },
  gl_VertexID: { type: 'int', stage: 'vertex', version: 300 },
  gl_InstanceID: { type: 'int', stage: 'vertex', version: 300 },
  gl_FragCoord: { type: 'vec4', stage: 'fragment' },
  gl_FrontFacing: { type: 'bool', stage: 'fragment' },
  gl_PointCoord: { type: 'vec2', stage: 'fragment' },
  gl_FragDepth: { type: 'float', stage: 'fragment', writable: true, version: 300 },
  gl_FragDepthEXT: { type: 'float', stage: 'fragment', writable: true, version: 100 },
  gl_FragColor: { type: 'vec4', stage: 'fragment', writable: true, version: 100 },
  gl_FragData: { type: 'vec4', stage: 'fragment', writable: true, version: 100 },
  gl_DepthRange: { type: 'gl_DepthRangeParameters' },
};

function depthRangeType(name: string): StructType {
  const fields = ['near', 'far', 'diff'].map((field) => ({ name: field, type: numeric('float') }));
  return { kind: 'struct', name, fields };
}

/** A new built-in variable, for its first use in a stage. */
export function createBuiltinVariable(name: string, at: Position): Variable {
  const typeName = BUILTIN_VARIABLES[name].type;
  const element: ShaderType = builtinTypes().get(typeName) ?? depthRangeType(typeName);
  const type = name === 'gl_FragData' ? arrayOf(element, MAX_OUTPUTS) : element;
  const precision = typeName === 'bool' || type.kind === 'struct' ? undefined : 'highp';
  return name === 'gl_FragData' || name === 'gl_FragColor'
    ? { name, type, storage: 'output', precision, location: 0, at }
    : { name, type, storage: 'builtin', precision, at };
}
