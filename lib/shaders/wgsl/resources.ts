/**
 * The bindings of one program. Each is declared in a module, and becomes visible to that module's
 * stage, when its code first refers to it.
 */
import type { Program, UniformInfo } from '../program.js';
import { std140 } from '../std140.js';
import { leavesOf, samplerCount, wordCount, type SamplerType } from '../types.js';
import type {
  Bindings,
  DrawBuffer,
  ResourceOptions,
  SamplerLeaf,
  StorageBinding,
  TextureBinding,
  UniformBuffer,
} from './interface.js';
import { AXES, VISIBILITY, type Module } from './module.js';

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

/** A uniform buffer, which the shader sees as rows of four words. */
export interface Memory {
  readonly name: string;
  /** Whether it is the user's buffer for a block. */
  readonly isBlock: boolean;
  readonly isStorage?: boolean;
  readonly byteLength: number;
  binding?: number;
  visibility: number;
}

/** Where a uniform's words start. */
export interface Home {
  readonly memory: Memory;
  readonly start: number;
  readonly rowMajor: boolean;
}

export interface Texture extends SamplerLeaf {
  readonly type: SamplerType;
  /** Given a depth texture through a plain sampler. */
  readonly readsDepth: boolean;
  readonly floatShadow: boolean;
  bound?: Mutable<TextureBinding>;
}

type Packed = Memory & Pick<UniformBuffer, 'positions'>;
type DrawValue = 'depthRange' | 'viewportSize' | 'range' | 'count';

const DRAW_BINDING = 2;
export const FIRST_RESOURCE = 3;

export class Resources {
  readonly homes = new Map<string, Home>();
  /** Every texture of the used uniforms. A sampler's value in the shader is an index into it. */
  readonly leaves: Texture[] = [];
  readonly firstLeaf = new Map<string, number>();
  readonly attributeOffsets = new Map<number, number>();
  readonly outputOffsets = new Map<string, number>();

  private readonly shared: Packed;
  private readonly own: Packed;
  private readonly blocks: Memory[] = [];
  private readonly storage = new Map<number, StorageBinding>();
  private readonly drawValues: Partial<Record<DrawValue, number>> = {};
  private drawWords = 0;
  private drawVisibility = 0;
  private bindings = FIRST_RESOURCE;

  constructor(program: Program, options: ResourceOptions) {
    for (const { name, members, byteLength } of program.blocks) {
      if (!options.nativeBlocks?.includes(name)) continue;
      const isStorage = options.storageBlocks?.includes(name);
      const memory = { name, isBlock: true, isStorage, byteLength, visibility: 0 };
      this.blocks.push(memory);
      for (const { uniform, positions, rowMajor } of members) {
        this.homes.set(uniform.name, { memory, start: positions[0], rowMajor });
      }
    }
    const used = program.uniforms.filter(({ stages }) => stages.length > 0);
    const loose = used.filter(({ name, type }) => !this.homes.has(name) && wordCount(type) > 0);
    const own = new Set(options.own);
    this.shared = this.pack(
      'shared',
      0,
      loose.filter(({ name }) => !own.has(name)),
    );
    this.own = this.pack(
      'own',
      1,
      loose.filter(({ name }) => own.has(name)),
    );
    for (const uniform of used) this.addTextures(uniform, options);
  }

  private pack(name: string, binding: number, uniforms: readonly UniformInfo[]): Packed {
    const layout = std140(uniforms);
    const positions = new Map(uniforms.map((uniform, at) => [uniform.name, layout.positions[at]]));
    const byteLength = layout.words * 4;
    const memory = { name, isBlock: false, binding, byteLength, visibility: 0, positions };
    for (const [uniform, [start]] of positions) {
      this.homes.set(uniform, { memory, start, rowMajor: false });
    }
    return memory;
  }

  private addTextures({ name, type }: UniformInfo, options: ResourceOptions): void {
    if (samplerCount(type) === 0) return;
    const first = this.leaves.length;
    this.firstLeaf.set(name, first);
    for (const leaf of leavesOf(type)) {
      if (leaf.type.kind !== 'sampler') continue;
      const index = this.leaves.length - first;
      const isThis = (other: SamplerLeaf): boolean =>
        other.uniform === name && other.index === index;
      this.leaves.push({
        uniform: name,
        index,
        type: leaf.type,
        readsDepth: !leaf.type.shadow && (options.depthTextures?.some(isThis) ?? false),
        floatShadow: options.floatShadows?.some(isThis) ?? false,
      });
    }
  }

  /** The next free binding. */
  nextBinding(): number {
    return this.bindings++;
  }

  /** The name of a uniform buffer's `array<vec4u>`. */
  rows(module: Module, memory: Memory): string {
    return module.once(memory, memory.name, (name) => {
      memory.binding ??= this.nextBinding();
      memory.visibility |= VISIBILITY[module.stage];
      return [uniformRows(name, memory.binding, memory.byteLength / 16, memory.isStorage)];
    });
  }

  /** The name of a storage buffer's array. All uses of a slot must agree on `element`. */
  storageArray(module: Module, slot: number, element: string, writes: boolean): string {
    return module.once(`storage ${slot}`, 'storage', (name) => {
      const binding = this.nextBinding();
      this.storage.set(slot, { slot, binding, writes, visibility: VISIBILITY[module.stage] });
      const access = writes ? 'read_write' : 'read';
      return [`@group(0) @binding(${binding}) var<storage, ${access}> ${name}: array<${element}>;`];
    });
  }

  /** The position of new words in the draw buffer. */
  reserve(words: number): number {
    this.drawWords += words;
    return this.drawWords - words;
  }

  drawValue(value: DrawValue, words: number): number {
    return (this.drawValues[value] ??= this.reserve(words));
  }

  drawUint(module: Module, position: number): string {
    this.drawVisibility |= VISIBILITY[module.stage];
    return `draw[${position >> 2}].${AXES[position & 3]}`;
  }

  drawFloat(module: Module, position: number): string {
    return `bitcast<f32>(${this.drawUint(module, position)})`;
  }

  /** A finished module's code. */
  code(module: Module): string {
    if (this.drawVisibility & VISIBILITY[module.stage]) {
      module.add([uniformRows('draw', DRAW_BINDING, Math.ceil(this.drawWords / 4))]);
    }
    return module.toString();
  }

  report(): Bindings {
    const packed = (memory: Packed): UniformBuffer | undefined => {
      const { binding = 0, visibility, byteLength, positions } = memory;
      return visibility === 0 ? undefined : { binding, visibility, byteLength, positions };
    };
    const draw: DrawBuffer = {
      binding: DRAW_BINDING,
      visibility: this.drawVisibility,
      byteLength: Math.ceil(this.drawWords / 4) * 16,
      attributeOffsets: this.attributeOffsets,
      outputOffsets: this.outputOffsets,
      ...this.drawValues,
    };
    return {
      shared: packed(this.shared),
      own: packed(this.own),
      draw: draw.visibility === 0 ? undefined : draw,
      textures: this.leaves.flatMap(({ bound }) => bound ?? []),
      blocks: this.blocks.flatMap(({ name, binding, visibility, byteLength, isStorage }) =>
        binding === undefined
          ? []
          : { name, binding, visibility, byteLength, ...(isStorage && { isStorage }) },
      ),
      storage: [...this.storage.values()],
    };
  }
}

function uniformRows(name: string, binding: number, rows: number, isStorage = false): string {
  const space = isStorage ? 'storage' : 'uniform';
  return `@group(0) @binding(${binding}) var<${space}> ${name}: array<vec4u, ${rows}>;`;
}
