/**
 * What `withUniforms` makes. Scenes often have one around each object, and a frozen copy of its values
 * would cost more than the draw. So a small scope packs them for its first draw's shader, and makes the
 * copy only when someone reads `uniforms`.
 */
import { Model } from '../descriptors/model.js';
import { pack } from '../descriptors/uniforms/pack.js';
import type { Packed } from '../descriptors/uniforms/packed.js';
import { quickPack, type QuickPacked } from '../descriptors/uniforms/quick-pack.js';
import type { Uniforms } from '../descriptors/uniforms/values.js';
import { INSPECT, Value } from '../descriptors/value.js';
import type { UniformTable } from '../shaders/uniform-table.js';
import { childrenOf, type Children, type Command, type Commands } from './command.js';
import { Draw } from './draw.js';
import type { WithUniforms } from './scopes.js';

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
  /** The shader for which `#packed` holds its values. */
  readonly #table: UniformTable | undefined;
  readonly #packed: QuickPacked | undefined;
  readonly #onlyDraw: Draw | undefined;
  #copy: Uniforms | undefined;

  /** Its values are a frozen copy, or are packed for the draw `first`. */
  constructor(values: Uniforms | QuickPacked, children: Children, first?: Draw) {
    super();
    this.kind = 'withUniforms';
    if (first) {
      this.#table = Model.tableOf(first.model);
      this.#packed = values as QuickPacked;
      this.#onlyDraw = children.size === 1 ? first : undefined;
      Object.defineProperty(this, 'uniforms', LAZY_UNIFORMS);
    } else {
      this.uniforms = values as Uniforms;
    }
    this.commands = children.commands;
    this.draws = children.draws;
    this.size = children.size;
    this.nesting = children.nesting;
    Object.freeze(this);
  }

  static uniformsOf(scope: UniformScope): Uniforms {
    return (scope.#copy ??= (scope.#packed as QuickPacked).unpack());
  }

  /** The scope's values for one shader. */
  static packedOf(scope: WithUniforms, table: UniformTable): Packed {
    const isPacked = #table in scope && scope.#table === table;
    return isPacked ? (scope.#packed as Packed) : pack(table, scope.uniforms, true);
  }

  /** The draw, if a scope holds nothing else. Engines are slow to read it from the frozen `commands`. */
  static onlyDrawOf(scope: UniformScope): Draw | undefined {
    return scope.#onlyDraw;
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
  const packed = quickPack(Model.tableOf(first.model), uniforms);
  return packed && new UniformScope(packed, childrenOf('withUniforms', commands), first);
}
