import { Immer } from 'immer';
import { DrawlistError } from '../errors.js';
import { parse } from '../schema.js';
import type { IfStrict } from '../shaders/inference/index.js';
import { named, show } from '../wording.js';
import {
  bufferTransform,
  type BufferTransform,
  type BufferTransformOptions,
} from './buffer-transform.js';
import { buffer } from './buffer.js';
import { fromStoredChannels } from './data-formats.js';
import type { TypedArray } from './data.js';
import { framebuffer, type Attachment, type FramebufferOptions } from './framebuffer.js';
import { fromAttachments } from './attachments.js';
import type { Kind, Kinds, StrictUpdate, Updatable, Update } from './inference/index.js';
import { model, type Model, type ModelOptions } from './model.js';
import { chosenSampler } from './sampler-options.js';
import { shader, type Shader, type ShaderOptions } from './shader.js';
import {
  textureTransform,
  type TextureTransform,
  type TextureTransformOptions,
} from './texture-transform.js';
import { texture, type Texture, type TextureOptions } from './texture.js';
import { seal, valueSchema } from './value.js';
import { vertexArray } from './vertex-array.js';

interface Rule<Of, Options> {
  optionsOf(of: Of): Options;
  build(options: Options): Of;
  /** Gives `next` the storage of `previous`, when the change left the contents alone. */
  keepStorage?(next: Of, previous: Of): Of;
}

/** The options that say nothing of a resource's contents. */
const SURFACE_KEYS = ['label', 'sampler'];

function sourcesOf({
  vertex,
  fragment,
  modules = [],
  defines = {},
  replace = {},
}: Shader): ShaderOptions {
  return { vertex, fragment, modules, defines, replace };
}

function textureOptions(of: Texture): TextureOptions {
  const { label, width, height, depth, dimension, data, mipmaps } = of;
  const format = of.dataFormat ?? of.format;
  const asGiven = (level: TypedArray): TypedArray => fromStoredChannels(format, level);
  return {
    label,
    width,
    height,
    depth,
    dimension,
    // A draft's type has only the formats that are stored.
    format: format as Texture['format'],
    data: data && asGiven(data),
    mipmaps: typeof mipmaps === 'object' ? mipmaps.map(asGiven) : mipmaps,
    sampler: chosenSampler(of),
  };
}

function attachmentOption({
  texture: of,
  layer,
  level,
  owned,
}: Attachment): NonNullable<FramebufferOptions['depthStencil']> {
  return owned && layer === 0 && level === 0 ? of.format : { texture: of, layer, level };
}

function textureTransformOptions(of: TextureTransform): TextureTransformOptions {
  const { label, inputs, target, feedback, model: drawn } = of;
  const { elementwise } = drawn.shader;
  const uniforms = Object.entries(drawn.uniforms).filter(
    ([name]) => name !== 'drawlist_size' && !Object.hasOwn(inputs, name),
  );
  return {
    ...sourcesOf(drawn.shader),
    label,
    target,
    feedback,
    varying: elementwise?.varying,
    vertex: elementwise && drawn.shader.vertex,
    inputs: elementwise ? { ...drawn.attributes, ...inputs } : inputs,
    uniforms: Object.fromEntries(uniforms),
  };
}

function bufferTransformOptions(of: BufferTransform): BufferTransformOptions {
  const { label, inputs, uniforms, count, feedback } = of;
  const { vertex = '', modules, defines, replace } = sourcesOf(of.shader);
  const outputs = Object.entries(of.outputs).map(([name, to]) => [
    name,
    { buffer: to, byteOffset: of.byteOffsets[name] },
  ]);
  return {
    label,
    vertex,
    modules,
    defines,
    replace,
    inputs,
    uniforms,
    count,
    feedback,
    outputs: Object.fromEntries(outputs),
  };
}

function modelOptions(of: Model): ModelOptions {
  const { kind: _kind, ...fields } = of;
  return fields;
}

const RULES: { [K in Kind]: Rule<Kinds[K][0], Kinds[K][1]> } = {
  shader: {
    build: shader,
    optionsOf: (of) => ({ label: of.label, wgsl: of.wgsl, ...sourcesOf(of) }),
  },
  buffer: {
    build: buffer,
    optionsOf: ({ label, data, byteLength }) => ({
      label,
      data,
      byteLength: byteLength === data?.byteLength ? undefined : byteLength,
    }),
    keepStorage: (next, previous) => seal({ ...previous, label: next.label }),
  },
  texture: {
    build: texture,
    optionsOf: textureOptions,
    keepStorage: (next, previous) =>
      seal({ ...previous, label: next.label, sampler: next.sampler }),
  },
  framebuffer: {
    build: framebuffer,
    optionsOf: ({ label, width, height, samples, color, attachments }) => {
      const all = attachments.map(attachmentOption);
      return {
        label,
        width,
        height,
        samples: samples as 1 | 4,
        color: all.slice(0, color.length),
        depthStencil: all[color.length] ?? null,
      };
    },
    keepStorage: (next, previous) => fromAttachments(next, previous.attachments),
  },
  'vertex-array': {
    build: vertexArray,
    optionsOf: ({ label, attributes, indices, topology }) => ({
      label,
      attributes,
      indices,
      topology,
    }),
  },
  model: { build: model, optionsOf: modelOptions },
  'buffer-transform': { build: bufferTransform, optionsOf: bufferTransformOptions },
  'texture-transform': { build: textureTransform, optionsOf: textureTransformOptions },
};

const schema = valueSchema<Updatable>(
  'a descriptor (for a dynamic texture, its .texture)',
  ...Object.keys(RULES),
);

// Builders copy and freeze; immer must not freeze the arrays that a recipe brings in.
const immer = new Immer({ autoFreeze: false });

function produce<T>(before: T, recipe: (draft: unknown) => void, place: string): T {
  try {
    // The recipe's result is dropped, so that `(draft) => (draft.count = 3)` works.
    return immer.produce(before, (draft) => void recipe(draft));
  } catch (cause) {
    if (!(cause instanceof TypeError && /not extensible|read.?only/.test(cause.message)))
      throw cause;
    const fix =
      'a descriptor within a descriptor is no draft, so replace it with an update() of its own';
    throw new DrawlistError('invalid-value', `${cause.message}; ${fix}`, { place, cause });
  }
}

/**
 * Derives a descriptor with an immer recipe, and validates it again. A buffer, texture or framebuffer
 * keeps its storage when only `label` or `sampler` changes; any other change names new storage.
 * @function
 */
export const update = function <T extends Updatable>(
  descriptor: T,
  recipe: (draft: never) => unknown,
): Updatable {
  const { kind, label } = parse(schema, descriptor, 'update');
  const place = `update of ${named(kind, label)}`;
  if (typeof recipe !== 'function') {
    throw new DrawlistError(
      'invalid-value',
      `the recipe must be a function that changes a draft, got ${show(recipe)}`,
      { place },
    );
  }
  const rule = RULES[kind] as unknown as Rule<T, Record<string, unknown>>;
  const before = rule.optionsOf(descriptor);
  const after = produce(before, recipe as (draft: unknown) => void, place);
  if (after === before) return descriptor;
  const next = rule.build(after);
  const changed = Object.keys({ ...before, ...after }).filter((key) => before[key] !== after[key]);
  const sameContents = changed.every((key) => SURFACE_KEYS.includes(key));
  return sameContents && rule.keepStorage ? rule.keepStorage(next, descriptor) : next;
} as IfStrict<StrictUpdate, Update>;
