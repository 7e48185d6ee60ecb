/** Writes glTF files for the specs, with nothing but the specification in between. */
import { cube, plane, sphere } from 'drawlist/geometry';
import { encodePng } from 'drawlist/node';

const COMPONENTS = {
  Int8Array: 5120,
  Uint8Array: 5121,
  Int16Array: 5122,
  Uint16Array: 5123,
  Uint32Array: 5125,
  Float32Array: 5126,
};
const SIZES = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT4: 16 };
const SHAPES = { cube, plane, sphere };

const padded = (bytes, fill = 0) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3, fill)]);
const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);

/** The specification wants these of positions. */
function extremesOf(array) {
  const axes = [0, 1, 2].map((axis) =>
    Array.from<number>(array)
      .filter((_, at) => at % 3 === axis)
      .sort((a, b) => a - b),
  );
  return { min: axes.map((values) => values[0]), max: axes.map((values) => values.at(-1)) };
}

export function glbOf(json, binary?: Uint8Array): Buffer {
  const chunk = (type, bytes) =>
    Buffer.concat([bytesOf(Uint32Array.of(bytes.length)), Buffer.from(type), bytes]);
  const body = Buffer.concat([
    chunk('JSON', padded(Buffer.from(JSON.stringify(json)), 0x20)),
    ...(binary?.length ? [chunk('BIN\0', padded(binary))] : []),
  ]);
  return Buffer.concat([Buffer.from('glTF'), bytesOf(Uint32Array.of(2, 12 + body.length)), body]);
}

/** A rotation by degrees about an axis, as a quaternion. */
export function turn(degrees: number, ...axis: number[]): number[] {
  const half = (degrees * Math.PI) / 360;
  return [...axis.map((part) => (part * Math.sin(half)) / Math.hypot(...axis)), Math.cos(half)];
}

/** `colorAt` gets coordinates from the top left, as glTF counts them. */
export function png(width: number, height: number, colorAt: (x: number, y: number) => number[]) {
  const texels = Array.from({ length: width * height }, (_, index) =>
    [...colorAt(index % width, height - 1 - Math.floor(index / width)), 255].slice(0, 4),
  );
  return encodePng({ width, height, format: 'rgba8unorm', data: Uint8Array.from(texels.flat()) });
}

export class Builder {
  json = JSON.parse('{ "asset": { "version": "2.0" }, "scene": 0, "scenes": [{ "nodes": [] }] }');
  #chunks: Buffer[] = [];
  #length = 0;

  /** Gives the item's index. */
  add(list: string, item: object): number {
    return (this.json[list] ??= []).push(item) - 1;
  }

  /** The `extensions` of an object, with the name declared. */
  extension(name: string, value: object = {}, isRequired = false) {
    for (const list of isRequired ? ['extensionsUsed', 'extensionsRequired'] : ['extensionsUsed']) {
      this.json[list] = [...new Set([...(this.json[list] ?? []), name])];
    }
    return { [name]: value };
  }

  view(array: ArrayBufferView, more = {}) {
    const view = { buffer: 0, byteOffset: this.#length, byteLength: array.byteLength, ...more };
    this.#chunks.push(padded(bytesOf(array)));
    this.#length += this.#chunks.at(-1)!.length;
    this.json.buffers = [{ byteLength: this.#length }];
    return this.add('bufferViews', view);
  }

  /** Plain numbers become floats. */
  accessor(type: keyof typeof SIZES, numbers, more = {}) {
    const array = Array.isArray(numbers) ? Float32Array.from(numbers.flat()) : numbers;
    return this.add('accessors', {
      bufferView: this.view(array),
      componentType: COMPONENTS[array.constructor.name],
      count: array.length / SIZES[type],
      type,
      ...(type === 'VEC3' && extremesOf(array)),
      ...more,
    });
  }

  /** A primitive. Its v counts from the top. */
  shape(name: keyof typeof SHAPES, options = {}) {
    const { attributes, indices } = SHAPES[name](options);
    const uvs = attributes.uv.data.map((value, at) => (at % 2 ? 1 - value : value));
    return {
      attributes: {
        POSITION: this.accessor('VEC3', attributes.position.data),
        NORMAL: this.accessor('VEC3', attributes.normal.data),
        TEXCOORD_0: this.accessor('VEC2', uvs),
      } as Record<string, number>,
      indices: this.accessor('SCALAR', indices),
    };
  }

  /** What a material's map holds. */
  map(file: Uint8Array, sampler?: object, more = {}) {
    const source = this.add('images', { bufferView: this.view(file), mimeType: 'image/png' });
    const texture = { source, sampler: sampler && this.add('samplers', sampler) };
    return { index: this.add('textures', texture), ...more };
  }

  /** A matt insulator, unless the factors say otherwise. */
  material(factors = {}, more = {}) {
    const pbrMetallicRoughness = { metallicFactor: 0, roughnessFactor: 0.9, ...factors };
    return this.add('materials', { pbrMetallicRoughness, ...more });
  }

  unlit(factors = {}, more = {}) {
    return this.material(factors, { extensions: this.extension('KHR_materials_unlit'), ...more });
  }

  mesh(primitive: object, material?: number, more = {}) {
    return this.add('meshes', { primitives: [{ ...primitive, material }], ...more });
  }

  /** A node of the scene itself. */
  root(node: object) {
    const index = this.add('nodes', node);
    this.json.scenes[0].nodes.push(index);
    return index;
  }

  show(primitive: object, material?: number, node = {}) {
    return this.root({ mesh: this.mesh(primitive, material), ...node });
  }

  light(light: object, node = {}) {
    this.json.extensions ??= { KHR_lights_punctual: { lights: [] } };
    const index = this.json.extensions.KHR_lights_punctual.lights.push(light) - 1;
    return this.root({
      ...node,
      extensions: this.extension('KHR_lights_punctual', { light: index }),
    });
  }

  /** By default it sees from -1 to 1 along x and y. */
  camera(lens: object = { xmag: 1, ymag: 1, znear: 0.1, zfar: 10 }, node = {}) {
    const type = 'yfov' in lens ? 'perspective' : 'orthographic';
    return this.root({
      camera: this.add('cameras', { type, [type]: lens }),
      translation: [0, 0, 4],
      ...node,
    });
  }

  /** Each channel is `[node, path, interpolation, times, values]`. */
  animation(channels, name?: string) {
    const types = { translation: 'VEC3', scale: 'VEC3', rotation: 'VEC4', weights: 'SCALAR' };
    return this.add('animations', {
      name,
      channels: channels.map(([node, path], sampler) => ({ sampler, target: { node, path } })),
      samplers: channels.map(([, path, interpolation, times, values]) => ({
        interpolation,
        input: this.accessor('SCALAR', times),
        output: this.accessor(types[path], values, { normalized: !Array.isArray(values) }),
      })),
    });
  }

  get binary() {
    return Buffer.concat(this.#chunks);
  }

  glb() {
    return glbOf(this.json, this.binary);
  }

  /** The text of a .gltf file, whose buffer is embedded unless it is given a URI. */
  gltf(uri = `data:application/octet-stream;base64,${this.binary.toString('base64')}`) {
    return JSON.stringify({ ...this.json, buffers: [{ byteLength: this.#length, uri }] }, null, 2);
  }
}

export function built(build: (file: Builder) => unknown): Builder {
  const file = new Builder();
  build(file);
  return file;
}
