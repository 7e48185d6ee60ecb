/** The images of one texture or renderbuffer, and the stores that hold them. */
import { writeTexture, type SamplerOptions } from '../../index.js';
import { unsupported } from '../errors.js';
import type { Extent } from '../formats/convert.js';
import type { Texels } from '../formats/layouts.js';
import { isColor, type Format } from '../formats/table.js';
import type { State } from '../state.js';
import { blankTexels, fill, inBlocks, slotOf } from './fill.js';
import { sameExtent, Store, type Dimension, type Image, type StoreKind } from './stores.js';

export interface Region extends Extent {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

type Definition = Omit<Image, 'data' | 'stores'>;

function patch(format: Format, whole: Texels, size: Extent, part: Texels, region: Region): void {
  const [all, box] = [inBlocks(format, size), inBlocks(format, region)];
  const start = inBlocks(format, { width: region.x, height: region.y, depth: region.z });
  const rowLength = part.length / (box.height * box.depth);
  for (let row = 0; row < box.height * box.depth; row++) {
    const [y, z] = [start.height + (row % box.height), start.depth + Math.floor(row / box.height)];
    const texel = (z * all.height + y) * all.width + start.width;
    whole.set(
      part.subarray(row * rowLength, (row + 1) * rowLength),
      (texel * rowLength) / box.width,
    );
  }
}

function joined(faces: readonly Image[]): Texels | undefined {
  const [{ data, format }] = faces;
  if (!data || !isColor(format) || !faces.every((face) => face.data)) return undefined;
  if (faces.length === 1) return data;
  const all = new (data.constructor as typeof Uint8Array)(data.length * faces.length);
  faces.forEach((face, index) => all.set(face.data as Texels, index * data.length));
  return all;
}

export class Images {
  readonly #images = new Map<number, Image>();
  #stores: Store[] = [];

  constructor(
    private readonly gl: State,
    readonly dimension: Dimension,
    private readonly label?: string,
  ) {}

  get faces(): number {
    return this.dimension === 'cube' ? 6 : 1;
  }

  at(level: number, face = 0): Image | undefined {
    return this.#images.get(level * 6 + face);
  }

  /** Every face of these levels, which must all be defined. */
  between(first: number, last: number): Image[] {
    const count = (last - first + 1) * this.faces;
    const imageAt = (index: number) =>
      this.at(first + Math.floor(index / this.faces), index % this.faces) as Image;
    return Array.from({ length: count }, (_, index) => imageAt(index));
  }

  /** A new, blank image. One of the same shape as before finds its stores still there. */
  define(definition: Definition): Image {
    const image: Image = { ...definition, data: undefined, stores: [] };
    const old = this.#images.get(slotOf(image));
    this.#images.set(slotOf(image), image);
    const isAlike = old?.format === image.format && old.samples === image.samples;
    if (old && !(isAlike && sameExtent(old, image))) this.#releaseUnused();
    this.gl.imageRevision++;
    return image;
  }

  free(): void {
    this.#images.clear();
    this.#releaseUnused();
    this.gl.imageRevision++;
  }

  /** Takes over `texels`, which are as stored. */
  write(image: Image, region: Region, texels: Texels): void {
    const { gl } = this;
    const { format } = image;
    if (texels.length === 0) return;
    gl.imageRevision++;
    if (sameExtent(image, region)) return void Object.assign(image, { data: texels, stores: [] });
    const isOnGpu = image.stores.length > 0;
    const isKnown = image.data !== undefined || !isOnGpu;
    if (!isColor(format) && !isKnown)
      unsupported('write-depth', 'a part of a depth image that was drawn to cannot be replaced');
    const usesStore = isOnGpu && isColor(format);
    // What the backend cannot copy stays on the CPU too, for when another store needs it.
    const canCopy = gl.backendCan('render', format.stored) && gl.backendHas('render-to-level');
    let data: Texels | undefined;
    if (isKnown && !(usesStore && canCopy)) {
      data = (isOnGpu ? image.data?.slice() : image.data) ?? blankTexels(format, image);
      patch(format, data, image, texels, region);
    }
    const store = usesStore ? this.writable(image) : undefined;
    if (store) {
      const { x, y, z, width, height, depth } = region;
      const place = { x, y, width, height, depth, ...store.placeOf(image, z) };
      gl.queue.add(writeTexture(store.texture, texels, place), store);
    }
    Object.assign(image, { data, stores: store ? [store] : [] });
  }

  /** A store with the image, for commands to read. */
  readable(image: Image): Store {
    const direct = image.stores.find(({ first }) => first === image.level);
    return direct ?? image.stores[0] ?? this.writable(image);
  }

  /** A store with the image, for commands to write to. They must call `markWritten`. */
  writable(image: Image): Store {
    const isChain = ({ kind }: Store): boolean => kind === 'chain';
    const canDraw = ({ first }: Store): boolean =>
      first === image.level || this.gl.backendHas('render-to-level');
    const store =
      image.stores.find((one) => isChain(one) && canDraw(one)) ??
      image.stores.find(({ kind }) => kind === 'single') ??
      this.#storeFor([image], 'single');
    fill(this.gl, store, image);
    return store;
  }

  markWritten(image: Image, store: Store): void {
    if (image.stores.length === 1 && !image.data) return;
    Object.assign(image, { data: undefined, stores: [store] });
    this.gl.imageRevision++;
  }

  /** A store whose level 0 is `first`, with all up to `last`. It is none of the stores that are `drawnTo`. */
  sampled(
    first: number,
    last: number,
    drawnTo: readonly Store[],
    samplerFor: (levels: 'single' | 'chain') => SamplerOptions,
  ): Store {
    const images = this.between(first, last);
    const kind = last > first ? 'chain' : 'single';
    const mayHaveLevels = kind === 'chain' || this.gl.backendHas('lod-clamp');
    const holdsAll = (store: Store): boolean =>
      store.first === first &&
      (mayHaveLevels || store.kind === 'single') &&
      !drawnTo.includes(store) &&
      images.every(({ stores }) => stores.includes(store));
    const store =
      images[0].stores.find(holdsAll) ?? this.#storeFor(images, kind, drawnTo, samplerFor(kind));
    for (const image of images) fill(this.gl, store, image);
    return store;
  }

  /** Derives the levels after `first`, which have just been defined. */
  generate(first: number, last: number): void {
    const bases = this.between(first, first);
    const store = this.#storeFor(bases, 'generated');
    // The backend derives every level, also those past `last`, which must stay as they are.
    for (const image of this.#images.values()) {
      if (image.level <= last || !image.stores.includes(store)) continue;
      if (image.stores.length === 1) this.writable(image);
      image.stores = image.stores.filter((one) => one !== store);
    }
    for (const image of bases) fill(this.gl, store, image);
    for (const image of this.between(first + 1, last)) image.stores = [store];
  }

  /** Finds or makes one whose level 0 is that of the first image. A new one starts with the data of that level. */
  #storeFor(
    images: readonly Image[],
    kind: StoreKind,
    drawnTo: readonly Store[] = [],
    sampler?: SamplerOptions,
  ): Store {
    const [base] = images;
    const known = this.#stores.find(
      (one) =>
        one.kind === kind && one.first === base.level && one.fits(base) && !drawnTo.includes(one),
    );
    if (known) return known;
    const { label, dimension } = this;
    const faces = images.slice(0, this.faces);
    const data = faces.length === this.faces ? joined(faces) : undefined;
    const store = new Store(base, { label, dimension, kind, data, sampler });
    for (const face of data ? faces : []) {
      face.stores.push(store);
      store.filled.add(slotOf(face));
    }
    this.#stores.push(store);
    return store;
  }

  #releaseUnused(): void {
    const used = new Set([...this.#images.values()].flatMap(({ stores }) => stores));
    for (const { texture, multisampled } of this.#stores.filter((store) => !used.has(store))) {
      this.gl.queue.release(texture);
      if (multisampled) this.gl.queue.release(multisampled);
    }
    this.#stores = this.#stores.filter((store) => used.has(store));
  }
}
