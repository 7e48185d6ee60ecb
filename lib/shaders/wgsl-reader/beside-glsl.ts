/** WGSL beside GLSL. Values are packed once, for the GLSL, and the WGSL takes them by name. */
import { show, suggest } from '../../wording.js';
import type { Program, UniformInfo } from '../program.js';
import type { ShaderType } from '../types.js';
import type { UniformVariable, Variable, WgslProgram } from './program.js';
import type { Token } from './tokens.js';

/** WGSL cannot be given a `bool`, so an integer stands for one. */
function sameShape(ours: ShaderType, theirs: ShaderType): boolean {
  if (ours.kind === 'array' && theirs.kind === 'array') {
    return ours.length === theirs.length && sameShape(ours.element, theirs.element);
  }
  if (ours.kind === 'struct' && theirs.kind === 'struct') {
    return (
      ours.fields.length === theirs.fields.length &&
      ours.fields.every(
        ({ name, type }, at) =>
          name === theirs.fields[at].name && sameShape(type, theirs.fields[at].type),
      )
    );
  }
  return (
    ours === theirs || ours.name.replace(/^u?int$/, 'bool').replace(/^[iu]v/, 'bv') === theirs.name
  );
}

export function besideGlsl(wgsl: WgslProgram, glsl: Program): WgslProgram {
  const { cursor } = wgsl.details.resolver.module;
  const fault = (reason: string, at?: Token): Error => cursor.error('shader-link', reason, at);
  if (!wgsl.entryPoints.fragment) {
    throw fault('WGSL beside GLSL needs a @vertex and a @fragment function; add what it lacks');
  }

  function match<Info extends Pick<UniformInfo, 'name' | 'type'>>(
    kind: string,
    ours: Pick<UniformInfo, 'name' | 'type'>,
    among: readonly Info[],
    lacksUse: (theirs: Info) => boolean,
    at: Token,
  ): Info {
    const theirs = among.find(({ name }) => name === ours.name);
    const what = `${kind} ${show(ours.name)}`;
    const names = among.map(({ name }) => name);
    if (!theirs) throw fault(`the GLSL has no ${what}; ${suggest(ours.name, names)}`, at);
    if (!sameShape(ours.type, theirs.type)) {
      const types = `${ours.type.name} here and ${theirs.type.name} in the GLSL`;
      throw fault(`${what} is ${types}; give both the same shape`, at);
    }
    if (lacksUse(theirs))
      throw fault(`the GLSL never reads ${what}; use it in both or neither`, at);
    return theirs;
  }

  const matchUniform = (ours: UniformInfo, at: Token): UniformInfo =>
    match('uniform', ours, glsl.uniforms, ({ stages }) => !stages[0] && !!ours.stages[0], at);

  /** A struct stands for a struct uniform of its name, for a block, or for some loose uniforms. */
  function linkUniform(ours: UniformVariable): UniformVariable {
    const { variable, stages } = ours;
    const { text: name } = variable;
    const type = wgsl.details.resolver.layout(variable.type as never).type;
    if (
      !ours.block ||
      glsl.uniforms.some((one) => one.name === name && one.type.kind === 'struct')
    ) {
      const uniform = matchUniform({ name, type, stages }, variable);
      const positions = ours.members.flatMap((member) => member.positions);
      return { ...ours, block: undefined, members: [{ name, uniform, positions }] };
    }
    const block =
      glsl.blocks.find((one) => one.instance === name || one.name === name) ??
      glsl.blocks.find((one) => one.name === type.name);
    // A member that is never read is padding.
    const read = ours.members.filter(({ uniform }) => uniform.stages.length > 0);
    const members = read.map((member) => {
      const { name: theirs } =
        block?.members.find((one) => one.name === member.name)?.uniform ?? member;
      return { ...member, uniform: matchUniform({ ...member.uniform, name: theirs }, variable) };
    });
    return { ...ours, block, members };
  }

  const variables = wgsl.details.variables.map((ours): Variable => {
    if (ours.kind === 'sampler') return ours;
    if (ours.kind === 'uniform') return linkUniform(ours);
    if (ours.kind === 'texture')
      return { ...ours, uniform: matchUniform(ours.uniform, ours.variable) };
    throw fault('GLSL has no storage; use a uniform, or leave the GLSL out', ours.variable);
  });
  const inputs = wgsl.details.inputs.map(({ item, attribute }) => ({
    item,
    attribute: match('attribute', attribute, glsl.attributes, ({ used }) => !used, item),
  }));
  const { attributes, uniforms, blocks, outputs, builtins } = glsl;
  const details = { ...wgsl.details, variables, inputs };
  return { ...wgsl, attributes, uniforms, blocks, outputs, builtins, details };
}
