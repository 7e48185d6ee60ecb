/** The tables that tell of a step or a draw. */
import { boundUniforms, forEachDraw } from '../../plan/values.js';
import {
  fullStateOf,
  type PassStep,
  type Run,
  type Step,
  type VertexInput,
} from '../../plan/plan.js';
import type { Binding } from '../../descriptors/binding.js';
import {
  FIELD_NAMES,
  FIELDS,
  type FieldName,
  type State,
} from '../../descriptors/parameters/fields.js';
import type { Query } from '../../descriptors/query.js';
import type { Shader } from '../../descriptors/shader.js';
import type { ShaderModule } from '../../shaders/modules/module.js';
import { named, plural } from '../../wording.js';
import type { DrawAt, Node } from './outline.js';
import type { Table } from './report.js';
import { shapeOf, shortened, targetName, type Words } from './words.js';

export interface Description {
  readonly summary: string;
  readonly sections: Readonly<Record<string, Table>>;
  readonly shader?: Shader;
}

const MAX_VALUE_LENGTH = 4000;
const MAX_SOURCE_LENGTH = 100_000;

/** Leaves out what is undefined. */
function table(entries: Iterable<readonly [string, unknown]>, words: Words): Table {
  return [...entries]
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [name, shortened(words.value(value), MAX_VALUE_LENGTH)]);
}

function bindingText(binding: Binding, words: Words): string {
  if (!binding.buffer) return `constant ${words.value(binding.constant)}`;
  const { component, size, offset, stride, divisor } = binding;
  const layout = `${component}x${size}, offset ${offset}, stride ${stride}`;
  return `${words.name(binding.buffer)}: ${layout}${divisor ? `, divisor ${divisor}` : ''}`;
}

function attributeTable({ bindings }: VertexInput, words: Words): Table {
  return bindings.map((binding) => [binding.input.name, bindingText(binding, words)]);
}

function rangeTable(run: Run, words: Words): Table {
  const { topology, first, count, instances, indirect } = run;
  const { indices } = run.input;
  const fields = {
    topology,
    ...(indirect ? { indirect } : { first, count, instances }),
    indices:
      indices && `${words.name(indices.buffer)}: ${indices.format}, offset ${indices.offset}`,
  };
  return table(Object.entries(fields), words);
}

/** What is not the default, and all that a switch which is on brings into play. */
function stateTable(state: State, words: Words): Table {
  const names = FIELD_NAMES.filter((name) => {
    const { initial, turnsOn } = FIELDS[name];
    return `${state[name]}` !== `${initial}` || Boolean(state[turnsOn as FieldName]);
  });
  return names.map((name) => [name, words.value(state[name])]);
}

function uniformTable(values: [string, unknown][], { reflection }: Shader, words: Words): Table {
  const entries = values.map(([name, value]) => {
    const type = reflection.uniforms.find((one) => one.name === name)?.type ?? '';
    const [, columns] = /^mat(\d)(x\d)?$/.exec(type) ?? [];
    return [name, columns ? words.matrix(value as number[], Number(columns)) : value] as const;
  });
  return table(entries, words);
}

function drawSummary({ topology, count, instances, indirect, input }: Run): string {
  if (indirect) return `${topology}, indirect`;
  const amount = input.indices
    ? plural(count, 'index', 'indices')
    : plural(count, 'vertex', 'vertices');
  return instances === 1 ? amount : `${amount} × ${instances}`;
}

function querySection(queries: readonly Query[], words: Words): Description['sections'] {
  if (queries.length === 0) return {};
  return { Queries: queries.map((query) => [words.name(query), query.type]) };
}

function describeDraw({ run, part, position, queries }: DrawAt, words: Words): Description {
  const { setup, model } = run;
  const single = { ...run, offset: run.offset + position * setup.own.stride, length: 1 };
  let uniforms: Table = [];
  forEachDraw(single, part, (_, values) => (uniforms = uniformTable(values, model.shader, words)));
  const sections = {
    Uniforms: uniforms,
    State: stateTable(fullStateOf(run), words),
    Vertices: rangeTable(run, words),
    Attributes: attributeTable(run.input, words),
    ...querySection(queries, words),
  };
  return { summary: drawSummary(run), sections, shader: model.shader };
}

function describePass(step: PassStep, draws: number, words: Words): Description {
  const { target, clearColors, clearDepth, clearStencil } = step;
  const attachments = (target?.attachments ?? []).map(({ texture, layer, level }, index) => {
    const name = index < clearColors.length ? `color[${index}]` : 'depthStencil';
    const image = layer + level > 0 ? `, layer ${layer}, level ${level}` : '';
    return [name, words.resource(texture) + image] as const;
  });
  const clearColor = clearColors.length === 1 ? clearColors[0] : clearColors;
  const samples = target?.samples;
  const sections = {
    Target: table([['target', targetName(target)], ['samples', samples], ...attachments], words),
    Clear: table(Object.entries({ clearColor, clearDepth, clearStencil }), words),
    ...querySection(step.timer ? [step.timer, ...step.queries] : step.queries, words),
  };
  const where = target ? `${target.width}x${target.height}` : 'canvas';
  return { summary: `${plural(draws, 'draw')}, ${where}`, sections };
}

/** The steps whose fields say all. A new kind must stand here, or get a description of its own. */
type PlainKind = 'writeBuffer' | 'writeTexture' | 'copyBuffer' | 'copyTexture' | 'invalidate';

function describeBetween(step: Exclude<Step, PassStep>, words: Words): Description {
  const fields = (of: object): Table =>
    table(Object.entries({ ...of, kind: undefined, place: undefined }), words);
  if (step.kind === 'blit') {
    const summary = `to ${targetName(step.command.target)}`;
    return { summary, sections: { Command: fields(step.command) } };
  }
  if (step.kind !== 'transform' && step.kind !== 'dispatch') {
    step.kind satisfies PlainKind;
    return { summary: '', sections: { Command: fields(step) } };
  }
  const { shader } = step;
  const Uniforms = uniformTable(boundUniforms(step), shader, words);
  if (step.kind === 'dispatch') {
    const Command = fields({ workgroups: step.workgroups, indirect: step.indirect });
    return { summary: '', sections: { Command, Uniforms }, shader };
  }
  const sections = {
    Command: fields({ count: step.count }),
    Uniforms,
    Inputs: attributeTable(step.input, words),
    Outputs: step.outputs.map(({ name, buffer }) => [name, words.resource(buffer)] as const),
  };
  return { summary: plural(step.count, 'element'), sections, shader };
}

export function describe({ event, step, draw, draws }: Node, words: Words): Description {
  if (draw) return describeDraw(draw, words);
  if (step?.kind === 'pass') return describePass(step, draws, words);
  if (step) return describeBetween(step, words);
  if (event.kind === 'release') {
    const Released = event.resources.map((one) => [words.name(one), shapeOf(one)] as const);
    return { summary: plural(Released.length, 'resource'), sections: { Released } };
  }
  const { surface, pending } = event;
  const fields = {
    draws,
    'draws left out while a texture loaded': pending || undefined,
    canvas: surface && `${surface.width}x${surface.height}, ${plural(surface.samples, 'sample')}`,
  };
  const Submit = table(Object.entries(fields), words);
  return { summary: plural(draws, 'draw'), sections: { Submit } };
}

function allModules(
  modules: readonly ShaderModule[] = [],
  found = new Map<string, ShaderModule>(),
): ShaderModule[] {
  for (const module of modules) {
    if (found.has(module.name)) continue;
    found.set(module.name, module);
    allModules(module.dependencies, found);
  }
  return [...found.values()];
}

/** The texts that a shader was made from, by name. */
export function sourcesOf({ vertex, fragment, wgsl, defines, replace, modules }: Shader): Table {
  const lines = (values: object = {}, between: string): string =>
    Object.entries(values)
      .map((pair) => pair.join(between))
      .join('\n');
  const ofModules = allModules(modules).flatMap((one) => {
    const { source, inject } = one;
    const parts = { source, vertex: one.vertex, fragment: one.fragment, ...inject };
    return Object.entries(parts).map(([part, text]) => [
      `${named('module', one.name)}, ${part}`,
      text,
    ]);
  });
  const own = {
    vertex,
    fragment,
    wgsl,
    defines: lines(defines, ' = '),
    replace: lines(replace, ' → '),
  };
  return [...Object.entries(own), ...ofModules].flatMap(([name = '', text]) =>
    text ? [[name, shortened(text.trimEnd(), MAX_SOURCE_LENGTH)] as const] : [],
  );
}
