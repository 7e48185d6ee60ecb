/** The state of printing one stage: its names, its types, and what it has asked to be declared. */
import { shaderError } from '../diagnostics.js';
import { measure } from '../front/measure.js';
import type { FunctionNode, Position, Stage, Variable } from '../tree.js';
import type { PathStep, ShaderType, StructType } from '../types.js';
import { fieldName, glName, type SharedNames } from './names.js';

/** The WebGL 1 extensions that shaders can use, by feature. */
const EXTENSIONS = {
  derivatives: 'OES_standard_derivatives',
  'texture-lod': 'EXT_shader_texture_lod',
  'frag-depth': 'EXT_frag_depth',
  'draw-buffers': 'EXT_draw_buffers',
} as const;

/** How deep WebGL lets structs nest. */
const MAX_STRUCT_DEPTH = 4;

/** A parameter that passes on the size of a sampler within another parameter. */
export interface SizeParameter {
  readonly holder: Variable;
  readonly path: readonly PathStep[];
  readonly glName: string;
}

/** Throws for what WebGL 1 cannot do exactly. */
export function refuse(what: string, at: Position, feature = 'glsl-300'): never {
  throw shaderError('unsupported', `WebGL 1 has no ${what}; use WebGL 2 or WebGPU`, at, feature);
}

export class Printer {
  readonly directives = new Set<string>();
  /** Structs, hidden uniforms and polyfills, each after what it needs. */
  readonly preamble = new Set<string>();
  readonly names = new Map<Variable | FunctionNode, string>();
  /** The size parameters of the function being printed, and those of earlier ones. */
  sizeParameters = new Map<string, SizeParameter>();
  readonly sizesWanted = new Map<FunctionNode, readonly SizeParameter[]>();
  private readonly structs = new Map<StructType, string>();

  constructor(
    readonly stage: Stage,
    /** Whether the target is GLSL ES 1.00. */
    readonly old: boolean,
    readonly features: ReadonlySet<string>,
    readonly shared: SharedNames,
  ) {}

  /** Turns on the extension that ES 1.00 needs for `what`, or refuses. */
  require(feature: keyof typeof EXTENSIONS, what: string, at: Position): void {
    const extension = EXTENSIONS[feature];
    if (!this.features.has(feature)) refuse(`${what} on this device (${extension})`, at, feature);
    this.directives.add(`#extension GL_${extension} : require`);
  }

  nameOf(item: Variable | FunctionNode): string {
    let name = this.names.get(item);
    if (name === undefined) this.names.set(item, (name = glName('n', this.names.size, item.name)));
    return name;
  }

  /** Refuses a scalar, vector, matrix or sampler type that the target lacks. */
  checkType(type: ShaderType, at: Position): void {
    if (!this.old) return;
    const isMissing =
      type.kind === 'numeric'
        ? type.scalar === 'uint' || (type.columns > 1 && type.columns !== type.rows)
        : type.kind === 'sampler' && type.name !== 'sampler2D' && type.name !== 'samplerCube';
    if (isMissing) refuse(type.name, at);
  }

  typeName(type: ShaderType, at: Position): string {
    if (type.kind === 'array') return `${this.typeName(type.element, at)}[${type.length}]`;
    if (type.kind === 'struct') return this.structs.get(type) ?? this.declareStruct(type, at);
    this.checkType(type, at);
    if (type.kind === 'sampler') this.directives.add(`precision highp ${type.name};`);
    return type.name;
  }

  /** `vec2 name[4]`. */
  declarator(type: ShaderType, name: string, at: Position): string {
    return type.kind === 'array'
      ? `${this.typeName(type.element, at)} ${name}[${type.length}]`
      : `${this.typeName(type, at)} ${name}`;
  }

  private declareStruct(type: StructType, at: Position): string {
    if (measure(type).depth > MAX_STRUCT_DEPTH) {
      const reason = `WebGL nests structs at most ${MAX_STRUCT_DEPTH} deep; flatten ${type.name}`;
      throw shaderError('unsupported', `${reason}, or use WebGPU`, at, 'deep-structs');
    }
    const fields = type.fields
      .map((field) => `${this.declarator(field.type, fieldName(type, field.name), at)};`)
      .join(' ');
    const name = this.shared.struct(type.name, fields);
    this.structs.set(type, name);
    this.preamble.add(`struct ${name} { ${fields} };`);
    return name;
  }
}
