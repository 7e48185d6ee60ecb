/**
 * What `withUniforms` makes. Scenes often have one around each object, and a frozen copy of its values
 * would cost more than the draw. So a small scope packs them for its first draw's shader, and makes the
 * copy only when someone reads `uniforms`.
 */
import { Model } from '../descriptors/model.js';
import { pack } from '../descriptors/uniforms/pack.js';
import type { Packed } from '../descriptors/uniforms/packed.js';
import { keyOrderOf, quickPack, quickUnpack } from '../descriptors/uniforms/quick-pack.js';
import type { Uniforms } from '../descriptors/uniforms/values.js';
import { INSPECT, Value } from '../descriptors/value.js';
import type { KeyOrder } from '../shaders/row-layout.js';
import type { UniformTable } from '../shaders/uniform-table.js';
import { childrenOf, type Children, type Command, type Commands } from './command.js';
import { Draw } from './draw.js';
import type { WithUniforms } from './scopes.js';

/** A class, since V8 may put what a literal makes in the old generation, and most of these last one frame. */
class PackedValues {
  constructor(
    readonly table: UniformTable,
    readonly order: KeyOrder,
    readonly packed: Packed,
    /** Set if the scope holds nothing else. */
    readonly draw: Draw | undefined,
  ) {}
}

/** An own, enumerable property, so that spreading, comparing and `JSON.stringify` see it. */
const LAZY_UNIFORMS: PropertyDescriptor = {
  enumerable: true,
  get(this: UniformScope) {
    return UniformScope.uniformsOf(this);
  },
};

export class UniformScope extends Value implements WithUniforms {
  declare readonly kind: 'withUniforms';
  declare readonly uniforms: Uniforms;
  declare readonly commands: readonly Command[];
  declare readonly draws: number;
  declare readonly size: number;
  declare readonly nesting: number;
  readonly #values: PackedValues | undefined;
  #copy: Uniforms | undefined;

  /** It takes either a frozen copy or packed values. */
  constructor(copy: Uniforms | undefined, children: Children, values?: PackedValues) {
    super();
    this.#values = values;
    this.kind = 'withUniforms';
    if (copy) this.uniforms = copy;
    else Object.defineProperty(this, 'uniforms', LAZY_UNIFORMS);
    this.commands = children.commands;
    this.draws = children.draws;
    this.size = children.size;
    this.nesting = children.nesting;
    Object.freeze(this);
  }

  static uniformsOf(scope: UniformScope): Uniforms {
    const { order, packed } = scope.#values as PackedValues;
    return (scope.#copy ??= quickUnpack(order, packed));
  }

  /** The scope's values for one shader. */
  static packedOf(scope: WithUniforms, table: UniformTable): Packed {
    const values = #values in scope ? scope.#values : undefined;
    return values?.table === table ? values.packed : pack(table, scope.uniforms, true);
  }

  /** The draw, if a scope was given just one. Engines are slow to read it from the frozen `commands`. */
  static onlyDrawOf(scope: UniformScope): Draw | undefined {
    return scope.#values?.draw;
  }

  /** Node would print a getter as `[Getter]`. */
  [INSPECT](): object {
    return Object.assign(new Value(), this);
  }
}

/** Undefined unless the commands start with a draw whose shader takes all the values as they are. */
export function packedScope(uniforms: Uniforms, commands: Commands): UniformScope | undefined {
  const first: unknown = Array.isArray(commands) ? commands[0] : commands;
  if (!(first instanceof Draw)) return undefined;
  const table = Model.tableOf(first.model);
  const order = keyOrderOf(table, uniforms);
  const packed = order && quickPack(order, uniforms);
  if (!packed) return undefined;
  const values = new PackedValues(table, order, packed, first === commands ? first : undefined);
  return new UniformScope(undefined, childrenOf('withUniforms', commands), values);
}
