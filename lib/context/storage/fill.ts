/** Brings the contents of an image into a store. */
import {
  copyTexture,
  framebuffer,
  pass,
  texture,
  writeTexture,
  type Framebuffer,
} from '../../index.js';
import { drawDepth } from '../drawing/copy-shaders.js';
import { newTexels, type Extent } from '../formats/convert.js';
import { layoutOf, type Texels } from '../formats/layouts.js';
import { hidesAlpha, isColor, type Format } from '../formats/table.js';
import type { State } from '../state.js';
import type { Image, Store } from './stores.js';

/** In the blocks of a compressed format, which count as single texels here. */
export function inBlocks({ block }: Format, { width, height, depth }: Extent): Extent {
  if (!block) return { width, height, depth };
  return { width: Math.ceil(width / block.width), height: Math.ceil(height / block.height), depth };
}

export function compressedBytes(format: Format, size: Extent): number {
  const { width, height, depth } = inBlocks(format, size);
  return width * height * depth * (format.block?.bytes ?? 0);
}

/** What GL starts an image with. */
export function blankTexels(format: Format, size: Extent): Texels {
  if (format.block) return new Uint8Array(compressedBytes(format, size));
  const layout = layoutOf(...format.storedAs);
  const texels = newTexels(layout, size);
  if (!isColor(format)) return texels.fill(1);
  if (!hidesAlpha(format)) return texels;
  const black = newTexels(layout, { width: 1, height: 1, depth: 1 });
  layout.write(new DataView(black.buffer), 0, Float64Array.of(0, 0, 0, 1));
  for (let alpha = 3; alpha < texels.length; alpha += 4) texels[alpha] = black[3];
  return texels;
}

/** A framebuffer with one layer of an image as its only attachment. */
export function framebufferOn(store: Store, image: Image, layer: number): Framebuffer {
  const { multisampled } = store;
  const view = { texture: store.texture, ...store.placeOf(image, layer) };
  const samples = image.samples > 0 ? 4 : 1;
  return isColor(image.format)
    ? framebuffer({ samples, color: [{ ...view, multisampled }], depthStencil: null })
    : framebuffer({ samples, color: [], depthStencil: view });
}

function clearImage(gl: State, store: Store, image: Image): void {
  const clearColor = [0, 0, 0, hidesAlpha(image.format) ? 1 : 0];
  for (let layer = 0; layer < image.depth; layer++)
    gl.queue.add(pass({ target: framebufferOn(store, image, layer), clearColor }), store);
}

function uploadDepth(gl: State, store: Store, image: Image, data: Texels): void {
  const { width, height } = image;
  for (let layer = 0; layer < image.depth; layer++) {
    const depths = data.subarray(layer * width * height, (layer + 1) * width * height);
    const source = texture({ width, height, format: 'r32float', data: depths });
    gl.queue.add(pass({ target: framebufferOn(store, image, layer) }, drawDepth(source)), store);
  }
}

export const slotOf = ({ level, face }: Image): number => level * 6 + face;

export function fill(gl: State, store: Store, image: Image): void {
  if (image.stores.includes(store)) return;
  const { format, depth, data, stores } = image;
  const [source] = stores;
  const place = store.placeOf(image);
  const upload = (texels: Texels): void =>
    gl.queue.add(writeTexture(store.texture, texels, { ...place, depth }), store);
  if (data && isColor(format)) {
    upload(data);
  } else if (source) {
    const from = { ...source.placeOf(image), depth };
    gl.queue.add(copyTexture(source.texture, store.texture, { from, to: place }), source, store);
  } else if (data) {
    uploadDepth(gl, store, image, data);
  } else if (hidesAlpha(format) || store.filled.has(slotOf(image))) {
    const canDraw = place.level === 0 || gl.backendHas('render-to-level');
    if (canDraw && gl.backendCan('render', format.stored)) clearImage(gl, store, image);
    else upload(blankTexels(format, image));
  }
  store.filled.add(slotOf(image));
  stores.push(store);
}
