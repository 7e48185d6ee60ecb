/**
 * Prints a program as GLSL ES 1.00 or 3.00 that browsers accept. Each stage is first lowered to
 * what WebGL allows, and then printed under new names, all in high precision, inside a `main` of
 * our own that sets globals and outputs. What cannot be exact is refused at the user's line.
 */
import { flattenDeepBranches } from '../flatten.js';
import { freeLocations } from '../front/locations.js';
import type { Program } from '../program.js';
import type { StageTree } from '../tree.js';
import type { PathStep } from '../types.js';
import { COUNTERS } from './globals.js';
import { sharedNames, type TextureSize } from './names.js';
import { Printer } from './printer.js';
import { emitStage } from './stage.js';
import { withTableFunctions } from './tables.js';

export type { TextureSize } from './names.js';

export interface GlslOptions {
  readonly version: 100 | 300;
  /** For 100, those present of `derivatives`, `texture-lod`, `frag-depth` and `draw-buffers`. */
  readonly features: ReadonlySet<string>;
  /** For 300, the blocks to keep as std140 blocks. The members of others are loose uniforms. */
  readonly nativeBlocks?: ReadonlySet<string>;
  /** Leaves branches as deeply nested as they are. */
  readonly keepsNesting?: boolean;
}

export interface GlslProgram {
  readonly vertex: string;
  readonly fragment: string;
  /** For `bindAttribLocation`: the attributes in use, the hidden ones too. */
  readonly attributes: readonly { readonly glName: string; readonly location: number }[];
  /** For `getUniformLocation`: a leaf or an array within the uniform of that name. */
  uniformName(name: string, path: readonly PathStep[]): string;
  /** For `getUniformBlockIndex`. */
  blockName(name: string): string;
  /** For `transformFeedbackVaryings`. */
  varyingName(name: string): string;
  /** In 100, where a float attribute goes that counts the vertices: 0, 1, 2, ... */
  readonly vertexIdLocation?: number;
  /** The same for instances, with a divisor of 1. */
  readonly instanceIdLocation?: number;
  readonly textureSizes: readonly TextureSize[];
}

export function emitGlsl(program: Program, options: GlslOptions): GlslProgram {
  const old = options.version === 100;
  const shared = sharedNames(program);
  const nativeBlocks = program.blocks.filter(({ name }) => !old && options.nativeBlocks?.has(name));
  const emit = (given: StageTree): string => {
    const tree = options.keepsNesting ? given : flattenDeepBranches(given);
    const printer = new Printer(tree.stage, old, options.features, shared);
    return emitStage(printer, {
      program,
      tree: old ? withTableFunctions(tree) : tree,
      nativeBlocks,
    });
  };
  const vertex = emit(program.vertex);
  const idle = `${old ? '' : '#version 300 es\n'}void main() {}\n`;
  const fragment = program.fragment ? emit(program.fragment) : idle;

  const attributes = program.attributes
    .filter(({ used }) => used)
    .map(({ name, location }) => ({ glName: shared.attribute(name), location }));
  const takeLocation = freeLocations(program.attributes);
  const [vertexIdLocation, instanceIdLocation] = Object.entries(COUNTERS).map(([name, glName]) => {
    if (!old || !program.builtins.has(name)) return undefined;
    const location = takeLocation();
    attributes.push({ glName, location });
    return location;
  });
  return {
    vertex,
    fragment,
    attributes,
    uniformName: shared.uniform,
    blockName: shared.block,
    varyingName: shared.varying,
    vertexIdLocation,
    instanceIdLocation,
    textureSizes: [...shared.textureSizes.values()],
  };
}
