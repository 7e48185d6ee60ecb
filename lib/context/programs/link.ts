/** `linkProgram`: joins two compiled stages into a drawlist shader. */
import {
  draw,
  model,
  pass,
  shader,
  validate,
  type Shader,
  type ShaderModule,
  type StageReflection,
} from '../../index.js';
import { GL } from '../constants.js';
import type { Outputs } from '../drawing/target.js';
import type { State } from '../state.js';
import { infoLogOf, type Compiled } from './compile.js';
import {
  attributesOf,
  capturesOf,
  failLink,
  LinkError,
  outputsOf,
  uniformsOf,
  type Attribute,
  type Captured,
  type UniformInterface,
} from './interface.js';
import type { ProgramObject } from './objects.js';

export interface Linked extends UniformInterface {
  readonly shader: Shader;
  readonly vertex: Compiled;
  readonly fragment: Compiled;
  readonly attributes: readonly Attribute[];
  readonly outputs: Outputs;
  readonly captured: readonly Captured[];
  readonly feedbackMode: number;
}

/** GL takes a vertex shader that leaves the position alone. */
const ANY_POSITION: ShaderModule = {
  name: 'position',
  inject: { 'vertex:start': 'gl_Position = vec4(0.0);' },
};

/** The macros by which tools name a shader, the first that has a text. */
const LABEL_MACROS = ['SHADER_NAME', 'SHADER_TYPE'];

function labelOf(stages: readonly StageReflection[]): string | undefined {
  return LABEL_MACROS.flatMap((macro) => stages.map(({ defines }) => defines[macro])).find(Boolean);
}

function checkInvariance(vertex: StageReflection, fragment: StageReflection): void {
  const isInvariant = (all: StageReflection['inputs'], name: string): boolean | undefined =>
    all.find((one) => one.name === name)?.invariant;
  for (const { name, invariant } of fragment.inputs) {
    if (isInvariant(vertex.outputs, name) === !invariant)
      failLink(`the varying "${name}" is invariant in only one shader`);
  }
  const pairs = { gl_FragCoord: 'gl_Position', gl_PointCoord: 'gl_PointSize' };
  for (const [input, output] of Object.entries(pairs)) {
    if (isInvariant(fragment.builtins, input) && !isInvariant(vertex.builtins, output))
      failLink(`${input} is invariant, so ${output} must be too`);
  }
}

/** The rules of GL that drawlist's own linking does not have. */
function checkStages(vertex: StageReflection, fragment: StageReflection): void {
  const isOld = vertex.version !== 300;
  if (isOld !== (fragment.version !== 300)) failLink('the shaders have different GLSL versions');
  if (isOld) checkInvariance(vertex, fragment);
  const inBlocks = vertex.blocks.flatMap(({ members }) => members.map(({ name }) => name));
  for (const { name, precision, used } of vertex.uniforms) {
    const twin = fragment.uniforms.find((one) => one.name === name);
    if (used && twin?.used && twin.precision !== precision && !inBlocks.includes(name))
      failLink(
        `the uniform "${name}" is ${precision} in one shader and ${twin.precision} in the other`,
      );
  }
  for (const { name, type } of vertex.outputs) {
    const twin = fragment.inputs.find((one) => one.name === name);
    if (twin && twin.type !== type)
      failLink(`the varying "${name}" is both ${type} and ${twin.type}`);
  }
  const clash = vertex.inputs.find(({ name }) =>
    fragment.uniforms.some((one) => one.name === name),
  );
  if (clash) failLink(`"${clash.name}" is both an attribute and a uniform`);
}

/** The draw lacks its values, but only what the backend cannot do at all matters here. */
function checkBackend(gl: State, linked: Shader): void {
  const trial = pass({}, draw(model({ shader: linked, count: 0 })));
  const fault = validate(trial, gl.capabilities).find(
    ({ code }) => code === 'limit' || code === 'unsupported',
  );
  if (fault) failLink(fault.reason);
}

function linkStages(
  gl: State,
  program: ProgramObject,
  vertex: Compiled,
  fragment: Compiled,
): Linked {
  const { limits } = gl;
  const stages = [vertex.reflection, fragment.reflection] as const;
  checkStages(...stages);
  const hasPosition = stages[0].builtins.some(({ name, used }) => name === 'gl_Position' && used);
  const linked = shader({
    label: labelOf(stages),
    vertex: vertex.source,
    fragment: fragment.source,
    defines: { ...fragment.defines, ...vertex.defines },
    modules: hasPosition ? vertex.modules : [...vertex.modules, ANY_POSITION],
  });
  checkBackend(gl, linked);
  const uniforms = uniformsOf(...stages);
  const large = uniforms.blocks.find(
    ({ byteLength }) => byteLength > limits.MAX_UNIFORM_BLOCK_SIZE,
  );
  if (large) failLink(`the block "${large.name}" is larger than MAX_UNIFORM_BLOCK_SIZE`);
  return {
    ...uniforms,
    shader: linked,
    vertex,
    fragment,
    attributes: attributesOf(stages[0], program.boundLocations, limits.MAX_VERTEX_ATTRIBS),
    outputs: outputsOf(stages[1], limits.MAX_DRAW_BUFFERS),
    captured: capturesOf(stages[0], program.feedback, limits),
    feedbackMode: program.feedback.mode,
  };
}

function compiledOf({ shaders }: ProgramObject, type: number, name: string): Compiled {
  const attached = shaders.get(type) ?? failLink(`no ${name} shader is attached`);
  return attached.compiled ?? failLink(`the ${name} shader is not compiled. ${attached.infoLog}`);
}

export function link(gl: State, program: ProgramObject): void {
  program.linked = undefined;
  program.infoLog = '';
  try {
    const vertex = compiledOf(program, GL.VERTEX_SHADER, 'vertex');
    const fragment = compiledOf(program, GL.FRAGMENT_SHADER, 'fragment');
    program.linked = linkStages(gl, program, vertex, fragment);
  } catch (error) {
    program.infoLog = error instanceof LinkError ? error.reason : infoLogOf(error);
  }
}
