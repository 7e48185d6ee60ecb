/** One WGSL module while it is written: its names, its types and its declarations. */
import { measure } from '../front/measure.js';
import type { Variable } from '../tree.js';
import type { NumericType, Scalar, ShaderType, StructType } from '../types.js';

const SCALARS = { float: 'f32', int: 'i32', uint: 'u32', bool: 'bool' } as const;

/** `GPUShaderStage` flags. */
export const VISIBILITY = { vertex: 1, fragment: 2, compute: 4 } as const;
export type ModuleStage = keyof typeof VISIBILITY;

/** The names of a vector's components. */
export const AXES = 'xyzw';

/** `f32` or `vec3f`. */
export function vectorName(scalar: Scalar, rows: number): string {
  if (rows === 1) return SCALARS[scalar];
  return scalar === 'bool' ? `vec${rows}<bool>` : `vec${rows}${SCALARS[scalar][0]}`;
}

export function numericName({ scalar, rows, columns }: NumericType): string {
  return columns === 1 ? vectorName(scalar, rows) : `mat${columns}x${rows}f`;
}

/** `count` texts, joined as arguments. */
export function listOf(count: number, item: (index: number) => string): string {
  let text = item(0);
  for (let index = 1; index < count; index++) text += `, ${item(index)}`;
  return text;
}

/** No word of WGSL, and no name that the emitter makes up, ends in an underscore and digits. */
function numbered(name: string, number: number): string {
  return `${name.replace(/\W+/g, '_').replace(/^[_\d]+/, '') || 'v'}_${number}`;
}

export function fieldName(struct: StructType, name: string): string {
  return numbered(name, measure(struct).fields!.get(name)!.index);
}

function indented(lines: readonly string[]): string {
  let text = '';
  let margin = '';
  for (const line of lines) {
    if (line[0] === '}') margin = margin.slice(2);
    text += `${margin}${line}\n`;
    if (line.endsWith('{')) margin += '  ';
  }
  return text;
}

export class Module {
  private readonly names = new Map<unknown, string>();
  private readonly declarations: string[] = [];
  private count = 0;

  constructor(readonly stage: ModuleStage) {}

  /** A name like `name` that nothing else has. */
  fresh(name: string): string {
    return numbered(name, this.count++);
  }

  /** The name of a function or a local variable. */
  name(node: { readonly name: string }): string {
    if (!this.names.has(node)) this.names.set(node, this.fresh(node.name));
    return this.names.get(node) as string;
  }

  has(key: unknown): boolean {
    return this.names.has(key);
  }

  /** Adds lines at module scope, where WGSL allows any order. */
  add(lines: readonly string[]): void {
    this.declarations.push(indented(lines));
  }

  /** The name of what `declare` declares. It runs only the first time that `key` is asked for. */
  once(key: unknown, hint: string, declare: (name: string) => readonly string[]): string {
    let name = this.names.get(key);
    if (name === undefined) {
      name = this.fresh(hint);
      this.names.set(key, name);
      this.add(declare(name));
    }
    return name;
  }

  /**
   * A function that stands in for something that WGSL lacks. `hint` and `signature` identify it.
   * Calls of it are never constant expressions.
   */
  helper(hint: string, signature: string, body: () => readonly string[]): string {
    return this.once(hint + signature, hint, (name) => [
      `fn ${name}${signature} {`,
      ...body(),
      '}',
    ]);
  }

  /** A sampler, as a value, is the number of a texture: see `Resources.leaves`. */
  type(type: ShaderType): string {
    switch (type.kind) {
      case 'numeric':
        return numericName(type);
      case 'array':
        return `array<${this.type(type.element)}, ${type.length}>`;
      case 'struct':
        return this.once(type, type.name, (name) => [
          `struct ${name} {`,
          ...type.fields.map(
            (field, at) => `${numbered(field.name, at)}: ${this.type(field.type)},`,
          ),
          '}',
        ]);
      default:
        return 'i32';
    }
  }

  /** A variable's name. One that lives outside functions is declared on first use, as zero. */
  variable(variable: Variable): string {
    const { name, storage, type } = variable;
    if (storage !== 'local' && storage !== 'parameter') {
      return this.once(variable, name, (own) => [`var<private> ${own}: ${this.type(type)};`]);
    }
    return this.name(variable);
  }

  /** GLSL lets any branch sample a texture or take a derivative. */
  toString(): string {
    return `diagnostic(off, derivative_uniformity);\n${this.declarations.join('')}`;
  }
}
