import { inputFor } from '../descriptors/attributes.js';
import { Model, modelSchema } from '../descriptors/model.js';
import { setParameters } from '../descriptors/parameters/pure.js';
import { findPath } from '../descriptors/uniforms/paths.js';
import { valueSchema } from '../descriptors/value.js';
import { at } from '../errors.js';
import { byName, parse } from '../schema.js';
import type { DrawParameters } from '../descriptors/parameters/settings.js';
import { draw, type Draw, type DrawOptions } from './draw.js';

/** What `redraw` takes: a draw's options, and a model. */
export type RedrawOptions = DrawOptions<DrawParameters> & {
  /** What to draw instead. Uniforms and attributes that only the former shader has are left out. */
  readonly model?: Model;
};

const drawSchema = valueSchema<Draw>('a draw from draw()', 'draw');
const objectSchema = byName<unknown>();

type ByName<Item> = Readonly<Record<string, Item>>;

function hasUniform(model: Model, name: string): boolean {
  const table = Model.tableOf(model);
  return table.byName.has(name) || findPath(table, name) !== undefined;
}

function hasAttribute(model: Model, name: string): boolean {
  return inputFor(Model.codeOf(model).signature.attributes, name) !== undefined;
}

/** A name that neither shader has stays, and with it the error. */
function carriedOver<Item>(
  values: ByName<Item>,
  from: Model,
  to: Model,
  has: typeof hasUniform,
): ByName<Item> {
  return Object.fromEntries(
    Object.entries(values).filter(([name]) => has(to, name) || !has(from, name)),
  );
}

/** `undefined` counts as not given. */
function merged<Values extends object>(before: Values, changes: Values | undefined): Values {
  const given = Object.entries(parse(objectSchema, changes ?? {})).filter(
    ([, value]) => value !== undefined,
  );
  return { ...before, ...Object.fromEntries(given) };
}

/**
 * A draw like `command`, with another model or more options. `uniforms`, `attributes` and `parameters`
 * are laid over the draw's own; the other options replace its own.
 */
export function redraw(command: Draw, changes: RedrawOptions): Draw {
  const { model, ...options } = at('redraw', () => {
    const { model: former, uniforms, overrides = {} } = parse(drawSchema, command);
    const all = merged<RedrawOptions>({ model: former, ...overrides }, changes);
    const next = parse(modelSchema, all.model);
    const [before, after] = [overrides.parameters, changes?.parameters];
    const attributes =
      all.attributes &&
      merged<DrawOptions['attributes'] & object>(
        carriedOver(overrides.attributes ?? {}, former, next, hasAttribute),
        changes?.attributes,
      );
    return {
      ...all,
      model: next,
      uniforms: merged(carriedOver(uniforms, former, next, hasUniform), changes?.uniforms),
      attributes,
      parameters: before && after ? setParameters(before, after) : all.parameters,
    };
  });
  return draw(model, options);
}
