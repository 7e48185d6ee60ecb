/**
 * The names in emitted GLSL. Each starts with a letter and a number, so none is a keyword, a
 * built-in, a polyfill or reserved by WebGL, and ends in what helps a reader of driver logs.
 */
import { measure } from '../front/measure.js';
import type { Program } from '../program.js';
import type { PathStep, ShaderType, StructType } from '../types.js';

const HINT_LENGTH = 24;

export function glName(letter: string, number: number, hint: string): string {
  return `${letter}${number}${`_${hint.slice(0, HINT_LENGTH)}`.replace(/[\W_]+/g, '_')}`;
}

export function fieldName(type: StructType, name: string): string {
  return glName('m', measure(type).fields!.get(name)!.index, name);
}

/** A uniform that holds the size of a texture, where there is no `textureSize`. */
export interface TextureSize {
  /** The name in `Program.uniforms` that holds the sampler, and the way to it. */
  readonly uniform: string;
  readonly path: readonly PathStep[];
  /** The `vec2` to set to the texture's width and height. */
  readonly glName: string;
}

/** The names on which the two stages must agree. */
export interface SharedNames {
  attribute(name: string): string;
  varying(name: string): string;
  block(name: string): string;
  uniform(name: string, path?: readonly PathStep[]): string;
  /** One name for all structs of one name and one list of `fields`. */
  struct(name: string, fields: string): string;
  textureSize(uniform: string, path: readonly PathStep[]): string;
  readonly textureSizes: ReadonlyMap<string, TextureSize>;
}

function numbered(letter: string): (name: string, key?: string) => string {
  const given = new Map<string, string>();
  return (name, key = name) => {
    if (!given.has(key)) given.set(key, glName(letter, given.size, name));
    return given.get(key)!;
  };
}

function pathText(root: ShaderType | undefined, path: readonly PathStep[]): string {
  let type = root;
  const steps = path.map((step) => {
    if (type?.kind === 'struct') {
      const text = `.${fieldName(type, String(step))}`;
      type = measure(type).fields!.get(String(step))!.type;
      return text;
    }
    if (type?.kind === 'array') type = type.element;
    return `[${step}]`;
  });
  return steps.join('');
}

export function sharedNames(program: Program): SharedNames {
  const types = new Map(program.uniforms.map(({ name, type }) => [name, type]));
  const [root, struct] = [numbered('u'), numbered('t')];
  const textureSizes = new Map<string, TextureSize>();
  const uniform: SharedNames['uniform'] = (name, path = []) =>
    root(name) + pathText(types.get(name), path);
  return {
    attribute: numbered('a'),
    varying: numbered('v'),
    block: numbered('b'),
    uniform,
    struct: (name, fields) => struct(name, `${name} ${fields}`),
    textureSizes,
    textureSize(name, path) {
      const key = uniform(name, path);
      if (!textureSizes.has(key)) {
        textureSizes.set(key, {
          uniform: name,
          path,
          glName: glName('s', textureSizes.size, name),
        });
      }
      return textureSizes.get(key)!.glName;
    },
  };
}
