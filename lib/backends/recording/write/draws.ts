/** What draws, transforms and dispatches are given: vertices, parameters and uniforms. */
import type { Indirect } from '../../../commands/draw.js';
import { fullStateOf, type Resource, type Run, type VertexInput } from '../../../plan/plan.js';
import type { Binding } from '../../../descriptors/binding.js';
import { INITIAL_STATE, type State } from '../../../descriptors/parameters/fields.js';
import { changedFields } from '../../../descriptors/parameters/states.js';
import type { UniformValue } from '../../../descriptors/uniforms/values.js';
import { kindOf } from '../../../descriptors/value.js';
import { componentBytes, joinFormat } from '../../../descriptors/vertex-formats.js';
import { encodeFinite, encodeNumber, encodeNumbers } from '../format/numbers.js';
import { firstItems } from '../format/parts.js';
import type { AttributeRecord, FieldsOf, RangeRecord, TraceValue } from '../format/records.js';
import type { Log } from './log.js';
import type { Resources } from './resources.js';
import { shaderId } from './shaders.js';
import { defined, sortedObject, unless } from './tidy.js';

export interface Writer {
  readonly log: Log;
  readonly resources: Resources;
}

function attributeOf({ resources }: Writer, binding: Binding): AttributeRecord {
  const { rows, columns } = binding.input.type;
  if (!binding.buffer)
    return { constant: binding.constant.filter((_, at) => at % 4 < rows).map(encodeNumber) };
  const { buffer, component, size } = binding;
  return defined({
    buffer: resources.id(buffer),
    format: joinFormat(component, size),
    offset: unless(binding.offset, 0),
    stride: unless(binding.stride, componentBytes(component) * size * columns),
    divisor: unless(binding.divisor, 0),
  });
}

export function verticesId(writer: Writer, input: VertexInput): number | undefined {
  const { bindings, indices } = input;
  if (bindings.length === 0 && !indices) return undefined;
  return writer.log.once(input, () =>
    writer.log.share('vertices', {
      attributes: sortedObject(
        bindings.map((binding) => [binding.input.name, binding]),
        (binding) => attributeOf(writer, binding),
      ),
      indices:
        indices &&
        defined({
          buffer: writer.resources.id(indices.buffer),
          format: indices.format,
          offset: unless(indices.offset, 0),
        }),
    }),
  );
}

/** Render state does not tell -0 from 0, so neither does its record. */
function settingOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(settingOf);
  return typeof value === 'number' ? Number(encodeFinite(value)) + 0 : value;
}

function parametersId(log: Log, state: State): number | undefined {
  const id = log.once(state, () => {
    const settings = changedFields(state)
      .map((name) => [name, settingOf(state[name])] as const)
      .filter(([name, value]) => String(value) !== String(INITIAL_STATE[name]));
    const values = sortedObject(settings, (value) => value);
    return values ? log.share('parameters', { values }) : 0;
  });
  return unless(id, 0);
}

function itemsOf(resources: Resources, items: readonly unknown[]): TraceValue[] {
  if (typeof items[0] !== 'number') return items.map((item) => valueOf(resources, item));
  return encodeNumbers(firstItems(items, items.length) as number[]);
}

export function valueOf(resources: Resources, value: unknown): TraceValue {
  if (typeof value === 'number') return encodeNumber(value);
  if (typeof value === 'boolean') return value;
  if (Array.isArray(value)) return itemsOf(resources, value);
  if (kindOf(value)) return resources.reference(value as Resource);
  const members = Object.entries(value as object);
  return sortedObject(members, (member) => valueOf(resources, member)) ?? {};
}

export function uniformsOf(
  { resources }: Writer,
  uniforms: readonly [string, UniformValue][],
): FieldsOf<'draw'>['uniforms'] {
  return sortedObject(uniforms, (value) => valueOf(resources, value));
}

export function rangeOf({ resources }: Writer, { buffer, offset }: Indirect): RangeRecord {
  return defined({ buffer: resources.id(buffer), offset: unless(offset, 0) });
}

/** All the fields of its draws but their uniforms. */
export function sharedFields(
  writer: Writer,
  run: Run,
  queries: number[] | undefined,
): FieldsOf<'draw'> {
  const { model, first, count, instances, indirect } = run;
  return {
    label: model.label,
    shader: shaderId(writer.log, model.shader),
    vertices: verticesId(writer, run.input),
    parameters: parametersId(writer.log, fullStateOf(run)),
    topology: unless(run.topology, 'triangle-list'),
    first: indirect ? undefined : unless(first, 0),
    count: indirect ? undefined : count,
    instances: indirect ? undefined : unless(instances, 1),
    indirect: indirect && rangeOf(writer, indirect),
    queries,
  };
}
