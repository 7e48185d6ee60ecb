/** Copies between images, for `blitFramebuffer` and `copyTexImage2D`. Pixels whose source lies outside stay as they are. */
import { blit, copyTexture, pass, texture, type Texture } from '../../index.js';
import { hidesAlpha, isSrgb, scalarOf } from '../formats/table.js';
import type { State } from '../state.js';
import { framebufferOn } from '../storage/fill.js';
import type { View } from '../storage/framebuffer.js';
import type { Store } from '../storage/stores.js';
import { drawCopy, LINEAR, NEAREST } from './copy-shaders.js';
import { covers, intersection, isEmpty, moved, toList, wholeOf, type Rect } from './rectangles.js';

/** The point `p` of the target, within `area`, reads the source at `origin + scale * p`. */
export interface Mapping {
  readonly origin: readonly [number, number];
  readonly scale: readonly [number, number];
  readonly area: Rect;
}

const KEEP = { clearColor: false, clearDepth: false, clearStencil: false } as const;

/** The pixels of the area whose centres read inside the source. */
function reached({ origin, scale, area }: Mapping, { width, height }: View['image']): Rect {
  const [[x, right], [y, top]] = [width, height].map((side, axis) => {
    const edges = [0, side].map((edge) => (edge - origin[axis]) / scale[axis]);
    return [Math.ceil(Math.min(...edges) - 0.5), Math.floor(Math.max(...edges) + 0.5)];
  });
  return intersection(area, { x, y, width: right - x, height: top - y });
}

function scratchCopy(gl: State, store: Store, { image, layer }: View, filter = NEAREST): Texture {
  const { width, height, format } = image;
  const copy = texture({ label: 'copy', width, height, format: format.stored, sampler: filter });
  gl.queue.add(copyTexture(store.texture, copy, { from: store.placeOf(image, layer) }), store);
  gl.queue.release(copy);
  return copy;
}

function storesFor(source: View, target: View): [from: Store, to: Store] {
  const stores = [source.images.readable(source.image), target.images.writable(target.image)];
  target.images.markWritten(target.image, stores[1]);
  return [stores[0], stores[1]];
}

export function copyColor(
  gl: State,
  source: View,
  target: View,
  mapping: Mapping,
  isLinear = false,
): void {
  const area = reached(mapping, source.image);
  if (isEmpty(area)) return;
  const [from, to] = storesFor(source, target);
  const { origin, scale } = mapping;
  const [given, wanted] = [source.image.format, target.image.format];
  const isUnchanged =
    given.stored === wanted.stored &&
    wanted.channels.startsWith('r') &&
    (hidesAlpha(given) || !hidesAlpha(wanted)) &&
    (!isSrgb(wanted) || gl.backendHas('copy-srgb'));
  if (isUnchanged && scale[0] === 1 && scale[1] === 1 && from !== to) {
    const regions = {
      from: { ...moved(area, ...origin), ...from.placeOf(source.image, source.layer) },
      to: { x: area.x, y: area.y, ...to.placeOf(target.image, target.layer) },
    };
    return gl.queue.add(copyTexture(from.texture, to.texture, regions), from, to);
  }
  const filter = isLinear ? LINEAR : NEAREST;
  const isPlain = from !== to && from.kind === 'single' && from.texture.dimension === '2d';
  const uniforms = {
    source: isPlain ? from.sampledBy(filter) : scratchCopy(gl, from, source, filter),
    origin,
    scale,
    size: [source.image.width, source.image.height],
    nearest: !isLinear,
  };
  const copy = drawCopy(scalarOf(wanted), wanted.channels, uniforms, { scissor: toList(area) });
  const framebuffer = framebufferOn(to, target.image, target.layer);
  gl.queue.add(pass({ ...KEEP, target: framebuffer }, copy), from, to);
}

export function copyDepthStencil(
  gl: State,
  source: View,
  target: View,
  mapping: Mapping,
  aspects: readonly ('depth' | 'stencil')[],
): void {
  const area = reached(mapping, source.image);
  if (isEmpty(area)) return;
  const [from, to] = storesFor(source, target);
  const { origin, scale } = mapping;
  const [[left, right], [bottom, top]] = [
    [area.x, area.x + area.width],
    [area.y, area.y + area.height],
  ].map((edges, axis) =>
    edges.map((edge) => origin[axis] + scale[axis] * edge).sort((a, b) => a - b),
  );
  const [x, y] = [Math.floor(left), Math.floor(bottom)];
  const touched = { x, y, width: Math.ceil(right) - x, height: Math.ceil(top) - y };
  const read = intersection(touched, wholeOf(source.image));
  const [flipX, flipY] = [scale[0] < 0, scale[1] < 0];

  const isWhole = covers(read, source.image) && covers(area, target.image) && covers(read, area);
  const isAll = aspects.length === source.image.format.channels.length;
  if (isWhole && isAll && !flipX && !flipY && from !== to) {
    const regions = {
      from: from.placeOf(source.image, source.layer),
      to: to.placeOf(target.image, target.layer),
    };
    return gl.queue.add(copyTexture(from.texture, to.texture, regions), from, to);
  }
  const holder =
    from === to || source.image.samples > 0
      ? scratchCopy(gl, from, source)
      : framebufferOn(from, source.image, source.layer);
  const framebuffer = framebufferOn(to, target.image, target.layer);
  for (const attachment of aspects) {
    const options = { attachment, from: read, to: area, flipX, flipY };
    gl.queue.add(blit(holder, framebuffer, options), from, to);
  }
}
