/** Program objects, and what they tell of their attributes and outputs. */
import { createRecord } from '../binding/handles.js';
import {
  call,
  lifeCycle,
  nullable,
  object,
  text,
  uint,
  type Calls,
  type Param,
} from '../binding/idl.js';
import { GL } from '../constants.js';
import { unitClash } from '../drawing/textures.js';
import { checkIndex, invalidEnum, invalidOperation, invalidValue } from '../errors.js';
import { link, type Linked } from '../programs/link.js';
import { ProgramObject } from '../programs/objects.js';
import { splitIndex, typeNamed, type GlslType } from '../programs/types.js';
import type { State } from '../state.js';
import { shader } from './shaders.js';

export const program = object(ProgramObject);
const maybeProgram = nullable(program);

/** What GLSL ES has no use for: controls, and `"`, `$`, `'`, `@`, `\` and the backquote. */
const FOREIGN_CHARACTER = /[^\t-\r -~]|["$'@\\`]/;

/** The name of something in a shader. */
export const glslName: Param<string> = (value, gl) => {
  const name = text(value, gl);
  const most = gl.isWebGL2 ? 1024 : 256;
  if (name.length > most) invalidValue(`a name may have ${most} characters, got ${name.length}`);
  if (FOREIGN_CHARACTER.test(name)) invalidValue('the name has a character that GLSL does not');
  return name;
};

export function activeInfo(name: string, { code }: GlslType, size: number): object {
  return createRecord('WebGLActiveInfo', { name, type: code, size });
}

export function itemAt<T>(items: readonly T[] | undefined, index: number): T {
  checkIndex('the index', index, items?.length ?? 0);
  return items?.[index] as T;
}

/** The built-in inputs are listed too, though they have no location. */
function activeAttributes(linked: Linked | undefined): { name: string; type: GlslType }[] {
  const builtins = linked?.vertex.reflection.builtins ?? [];
  const counters = builtins.filter(({ name, used }) => used && name.endsWith('ID'));
  const builtIn = counters.map(({ name, type }) => ({ name, type: typeNamed(type) }));
  return [...(linked?.attributes ?? []), ...builtIn];
}

type Parameters = Readonly<Record<number, ((of: ProgramObject) => unknown) | undefined>>;

const PARAMETERS_1: Parameters = {
  [GL.DELETE_STATUS]: ({ isDeleted }) => isDeleted,
  [GL.LINK_STATUS]: ({ linked }) => linked !== undefined,
  [GL.VALIDATE_STATUS]: ({ isValidated }) => isValidated,
  [GL.ATTACHED_SHADERS]: ({ shaders }) => shaders.size,
  [GL.ACTIVE_ATTRIBUTES]: ({ linked }) => activeAttributes(linked).length,
  [GL.ACTIVE_UNIFORMS]: ({ linked }) => linked?.uniforms.length ?? 0,
};
const PARAMETERS_2: Parameters = {
  ...PARAMETERS_1,
  [GL.ACTIVE_UNIFORM_BLOCKS]: ({ linked }) => linked?.blocks.length ?? 0,
  [GL.TRANSFORM_FEEDBACK_VARYINGS]: ({ linked }) => linked?.captured.length ?? 0,
  [GL.TRANSFORM_FEEDBACK_BUFFER_MODE]: ({ linked, feedback }) =>
    linked?.feedbackMode ?? feedback.mode,
};

function useProgram(gl: State, next: ProgramObject | null): void {
  if (next?.isDeleted && next !== gl.program) invalidOperation('the program has been deleted');
  next?.checkLinked();
  if (gl.feedback.isCapturing)
    invalidOperation('transform feedback is active; pause or end it first');
  next?.retain();
  gl.program?.drop();
  gl.program = next;
}

export const webgl1: Calls = {
  ...lifeCycle('Program', ProgramObject),
  attachShader: call([program, shader], (_, { shaders }, added) => {
    if (shaders.has(added.type)) invalidOperation('the program has a shader of that type already');
    shaders.set(added.type, added);
    added.retain();
  }),
  detachShader: call([program, shader], (_, { shaders }, removed) => {
    if (shaders.get(removed.type) !== removed) invalidOperation('the shader is not attached');
    shaders.delete(removed.type);
    removed.drop();
  }),
  getAttachedShaders: call([program], (_, { shaders }) =>
    [...shaders.values()].map(({ handle }) => handle),
  ),
  bindAttribLocation: call([program, uint, glslName], (gl, { boundLocations }, index, name) => {
    checkIndex('the location', index, gl.limits.MAX_VERTEX_ATTRIBS);
    if (/^(gl|_?webgl)_/.test(name)) invalidOperation(`the name "${name}" is reserved`);
    boundLocations.set(name, index);
  }),
  linkProgram: call([program], (gl, target) => {
    if (target.feedbackUsers > 0) invalidOperation('active transform feedback uses the program');
    link(gl, target);
  }),
  useProgram: call([maybeProgram], useProgram),
  validateProgram: call([program], (_, target) => {
    const clash = target.linked && unitClash(target.linked);
    target.isValidated = target.linked !== undefined && !clash;
    if (target.linked) target.infoLog = clash ?? '';
  }),
  getProgramInfoLog: call([program], (_, { infoLog }) => infoLog),
  getProgramParameter: call([program, uint], (gl, target, pname) =>
    ((gl.isWebGL2 ? PARAMETERS_2 : PARAMETERS_1)[pname] ?? invalidEnum('pname', pname))(target),
  ),
  getActiveAttrib: call([program, uint], (_, { linked }, index) => {
    const { name, type } = itemAt(activeAttributes(linked), index);
    return activeInfo(name, type, 1);
  }),
  getAttribLocation: call(
    [program, glslName],
    (_, target, name) =>
      target.checkLinked().attributes.find((one) => one.name === name)?.location ?? -1,
  ),
};

export const webgl2: Calls = {
  getFragDataLocation: call([program, glslName], (_, target, name) => {
    const [base, index] = splitIndex(name);
    const output = target
      .checkLinked()
      .fragment.reflection.outputs.find((one) => one.name === base);
    if (!output || base.startsWith('gl_')) return -1;
    const [, length = 0] = splitIndex(output.type);
    return index === undefined || index < length ? (output.location ?? 0) + (index ?? 0) : -1;
  }),
};
