/** Shader objects. */
import { createRecord } from '../binding/handles.js';
import { call, deletion, object, text, uint, type Calls } from '../binding/idl.js';
import { enums, GL } from '../constants.js';
import { checkEnum, invalidEnum } from '../errors.js';
import { compile } from '../programs/compile.js';
import { ShaderObject } from '../programs/objects.js';

const STAGES = enums('VERTEX_SHADER FRAGMENT_SHADER');
const FLOATS = enums('LOW_FLOAT MEDIUM_FLOAT HIGH_FLOAT');
const INTS = enums('LOW_INT MEDIUM_INT HIGH_INT');

export const shader = object(ShaderObject);

export const webgl1: Calls = {
  ...deletion('Shader', ShaderObject),
  createShader: call([uint], (gl, type) => {
    checkEnum('type', type, STAGES);
    return new ShaderObject(gl, type).handle;
  }),
  shaderSource: call([shader, text], (_, target, source) => void (target.source = source)),
  compileShader: call([shader], compile),
  getShaderSource: call([shader], (_, { source }) => source),
  getShaderInfoLog: call([shader], (_, { infoLog }) => infoLog),
  getShaderParameter: call([shader, uint], (_, { type, isDeleted, compiled }, pname) => {
    if (pname === GL.SHADER_TYPE) return type;
    if (pname === GL.DELETE_STATUS) return isDeleted;
    return pname === GL.COMPILE_STATUS ? compiled !== undefined : invalidEnum('pname', pname);
  }),
  // Everything is computed in highp.
  getShaderPrecisionFormat: call([uint, uint], (_, stage, precision) => {
    checkEnum('the shader type', stage, STAGES);
    checkEnum('the precision', precision, [...FLOATS, ...INTS]);
    const format = FLOATS.includes(precision)
      ? { rangeMin: 127, rangeMax: 127, precision: 23 }
      : { rangeMin: 31, rangeMax: 30, precision: 0 };
    return createRecord('WebGLShaderPrecisionFormat', format);
  }),
};
