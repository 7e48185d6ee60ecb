/** Parameters as users write them: fields, settings that stand for several fields, and GL enums. */
import type * as z from 'zod/mini';
import { DrawlistError } from '../../errors.js';
import { byName, options, parse } from '../../schema.js';
import { show } from '../../wording.js';
import { isTypedArray } from '../data.js';
import {
  FIELD_BY_ENUM,
  FIELD_NAMES,
  FIELDS,
  type AttachmentField,
  type Field,
  type FieldName,
  type State,
} from './fields.js';
import { suggestParameter } from './suggestions.js';

type Given<Name extends FieldName> = z.input<(typeof FIELDS)[Name]['schema']>;
type Factor = Given<'blendSrcRgb'>;
type Equation = Given<'blendEquationRgb'>;
type Operation = Given<'stencilFail'>;
type StencilFunc = [compare: Given<'stencilCompare'>, reference: number, mask: number];
type StencilOp = [fail: Operation, depthFail: Operation, pass: Operation];
type SeparateFactors = readonly [
  srcRgb: Factor,
  dstRgb: Factor,
  srcAlpha: Factor,
  dstAlpha: Factor,
];

interface Settings {
  /** For colour and alpha together, or for each. Turns `blend` on. */
  blendEquation: Equation | readonly [rgb: Equation, alpha: Equation];
  /** The source and destination factors. Turns `blend` on. */
  blendFunc: readonly [src: Factor, dst: Factor] | SeparateFactors;
  /** The factors for colour, and then for alpha. Turns `blend` on. */
  blendFuncSeparate: SeparateFactors;
  /** The faces to cull. Turns `cull` on, and `'none'` turns it off. */
  cullFace: Given<'cullFace'> | 'none';
  /** Moves depth by `factor` times the slope, and `units` steps. Turns `polygonOffsetFill` on. */
  polygonOffset: readonly [factor: number, units: number];
  /** The share of samples that fragments cover. Turns `sampleCoverageTest` on. */
  sampleCoverage: readonly [value: number, invert: boolean];
  /** The stencil bits that are written. Turns `stencilTest` on. */
  stencilMask: number;
  /** For front and back faces. Turns `stencilTest` on. */
  stencilMaskSeparate: readonly [front: number, back: number];
  /** The stencil test. Turns `stencilTest` on. */
  stencilFunc: Readonly<StencilFunc>;
  /** For front faces, and then for back faces. Turns `stencilTest` on. */
  stencilFuncSeparate: readonly [...StencilFunc, ...StencilFunc];
  /** What happens to the stencil value. Turns `stencilTest` on. */
  stencilOp: Readonly<StencilOp>;
  /** For front faces, and then for back faces. Turns `stencilTest` on. */
  stencilOpSeparate: readonly [...StencilOp, ...StencilOp];
}

type FieldSettings = {
  [Name in keyof typeof FIELDS as Exclude<Name, keyof Settings>]: Given<Name>;
};

/** Render state. Keys are names or GL enums; values are WebGPU's words or GL enums. */
export type RenderParameters = Readonly<Partial<FieldSettings & Settings>> & {
  readonly [glEnum: number]: unknown;
};

type ListedSetting = AttachmentField | 'blendFunc' | 'blendFuncSeparate';
type Single<Name extends keyof RenderParameters> = NonNullable<RenderParameters[Name]>;

/** `RenderParameters` in which blending and `colorMask` may be lists, with an entry for each colour attachment. */
export type DrawParameters = Omit<RenderParameters, ListedSetting | 'blendEquation'> & {
  readonly [Name in keyof Pick<RenderParameters, ListedSetting>]?:
    Single<Name> | readonly Single<Name>[];
} & {
  /** For each attachment, give a list of lists: `[['add'], ['max']]`. Turns `blend` on. */
  readonly blendEquation?:
    Single<'blendEquation'> | readonly (readonly [rgb: Equation, alpha?: Equation])[];
};

/** The fields that a setting stands for, and the length of its short form, which repeats to fill them. */
type Group = readonly [fields: readonly FieldName[], short?: number];

const EQUATIONS = ['blendEquationRgb', 'blendEquationAlpha'] as const;
const FACTORS = ['blendSrcRgb', 'blendDstRgb', 'blendSrcAlpha', 'blendDstAlpha'] as const;
const MASKS = ['stencilWriteMask', 'stencilBackWriteMask'] as const;
const TESTS = [
  'stencilCompare',
  'stencilRef',
  'stencilValueMask',
  'stencilBackCompare',
  'stencilBackRef',
  'stencilBackValueMask',
] as const;
const OPERATIONS = [
  'stencilFail',
  'stencilDepthFail',
  'stencilPass',
  'stencilBackFail',
  'stencilBackDepthFail',
  'stencilBackPass',
] as const;

export const GROUPS: ReadonlyMap<string, Group> = new Map<keyof Settings, Group>([
  ['blendEquation', [EQUATIONS, 1]],
  ['blendFunc', [FACTORS, 2]],
  ['blendFuncSeparate', [FACTORS]],
  ['polygonOffset', [['polygonOffsetFactor', 'polygonOffsetUnits']]],
  ['sampleCoverage', [['sampleCoverageValue', 'sampleCoverageInvert']]],
  ['stencilMask', [MASKS, 1]],
  ['stencilMaskSeparate', [MASKS]],
  ['stencilFunc', [TESTS, 3]],
  ['stencilFuncSeparate', [TESTS]],
  ['stencilOp', [OPERATIONS, 3]],
  ['stencilOpSeparate', [OPERATIONS]],
]);

/** The fields that a key of `RenderParameters` stands for. */
export function fieldsOf(key: string): readonly FieldName[] {
  const name = Object.hasOwn(FIELDS, key) ? (key as FieldName) : FIELD_BY_ENUM.get(key);
  const fields = name ? [name] : GROUPS.get(key)?.[0];
  if (fields) return fields;
  const fix = /^\d+$/.test(key)
    ? 'it is no GL enum of render state'
    : suggestParameter(key, [...GROUPS.keys(), ...FIELD_NAMES]);
  throw new DrawlistError('unknown-key', `unknown parameter ${show(key)}; ${fix}`);
}

function checked(name: FieldName, value: unknown): unknown {
  const { isPerAttachment, initial } = FIELDS[name] as Field;
  const isListed = Array.isArray(initial) ? isListOfLists(value) : Array.isArray(value);
  if (!isPerAttachment || !isListed || (value as unknown[]).length === 0)
    return checkedEntry(name, value, name);
  return Object.freeze(
    Array.from(value as unknown[], (entry, index) =>
      checkedEntry(name, entry, `${name}[${index}]`),
    ),
  );
}

export function isListOfLists(value: unknown): value is readonly unknown[] {
  return Array.isArray(value) && Array.isArray(value[0]);
}

function checkedEntry(name: FieldName, value: unknown, place: string): unknown {
  const { schema } = FIELDS[name] as Field;
  const result = schema.safeParse(value);
  // Failing again inside an object puts the field's name in the message.
  return result.success ? result.data : parse(options({ [place]: schema }), { [place]: value });
}

function spread(key: string, [fields, short]: Group, value: unknown): unknown[] {
  const values = Array.isArray(value) || isTypedArray(value) ? Array.from(value) : [value];
  const fits = values.length === fields.length || values.length === short;
  if (fits && !values.some(Array.isArray)) {
    return fields.map((_, index) => values[index % values.length]);
  }
  const form = fields.slice(0, short).join(', ');
  throw new DrawlistError('invalid-value', `${key} must be [${form}], got ${show(value)}`);
}

/** The value of each field of a group. A list of lists gives each field a list. */
function spreadLists(key: string, group: Group, value: unknown): unknown[] {
  const [fields] = group;
  if (!FIELDS[fields[0]].isPerAttachment || !isListOfLists(value)) return spread(key, group, value);
  const rows = Array.from(value, (entry, index) => spread(`${key}[${index}]`, group, entry));
  return fields.map((_, column) => rows.map((row) => row[column]));
}

export const parametersSchema = byName<unknown>() as z.ZodMiniCustom<
  DrawParameters,
  DrawParameters
>;

/** Checks parameters, and gives the fields that they set, with the switches that they turn on. */
export function flatten(parameters: DrawParameters): Partial<State> {
  const switches: Record<string, unknown> = {};
  const fields: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(parse(parametersSchema, parameters))) {
    const names = fieldsOf(key);
    if (value === undefined) continue;
    if (key === 'cullFace' && value === 'none') {
      fields.cull = false;
      continue;
    }
    const group = GROUPS.get(key);
    const values = group ? spreadLists(key, group, value) : [value];
    names.forEach((name, index) => (fields[name] = checked(name, values[index])));
    const { turnsOn } = FIELDS[names[0]];
    if (turnsOn && !FIELD_BY_ENUM.has(key)) switches[turnsOn] = true;
  }
  return { ...switches, ...fields };
}

/** The inverse of `flatten`. A field whose name would turn an unset switch on goes by its GL enum. */
export function unflatten(fields: Partial<State>): DrawParameters {
  const keyOf = (name: FieldName): string | number => {
    const { turnsOn, gl } = FIELDS[name];
    return turnsOn && !(turnsOn in fields) ? gl : name;
  };
  const names = FIELD_NAMES.filter((name) => name in fields);
  return Object.freeze(Object.fromEntries(names.map((name) => [keyOf(name), fields[name]])));
}
