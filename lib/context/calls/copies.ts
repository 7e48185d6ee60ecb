/** Copies from the read framebuffer: into textures, and by `blitFramebuffer`. */
import { call, int, uint, type Call, type Calls } from '../binding/idl.js';
import { GL, nameOf } from '../constants.js';
import { copyColor, copyDepthStencil, type Mapping } from '../drawing/copy.js';
import { intersection, isEmpty } from '../drawing/rectangles.js';
import { checkEnum, invalidEnum, invalidOperation, invalidValue } from '../errors.js';
import { formatNamed, isRenderable } from '../formats/rules.js';
import { isColor, isSrgb, scalarOf, type Format } from '../formats/table.js';
import type { State } from '../state.js';
import { sameView, type View } from '../storage/framebuffer.js';
import type { Region } from '../storage/images.js';
import type { Image } from '../storage/stores.js';
import {
  checkDefinition,
  define,
  imageFor,
  siteOf,
  wholeRegion,
  type Site,
} from './texture-sites.js';

/** A call whose arguments are all whole numbers. */
function withInts(count: number, run: (gl: State, ...numbers: number[]) => void): Call {
  return call(
    Array.from({ length: count }, () => int),
    run,
  );
}

/** OpenGL ES 3.0, table 3.15 and the rules before it. */
function checkConversion(gl: State, source: Format, target: Format): void {
  const hasChannels = [...target.channels.replace('l', 'r')].every((one) =>
    source.channels.includes(one),
  );
  const isAlike = source.kind === target.kind && isSrgb(source) === isSrgb(target);
  const isDrawable = isColor(target) && !target.block && target.internal !== GL.RGB9_E5;
  if (!hasChannels || !isDrawable || (gl.isWebGL2 && !isAlike))
    invalidOperation(`${nameOf(source.internal)} cannot be copied to ${nameOf(target.internal)}`);
}

function checkApart({ image, layer }: View, { texture, level, face }: Site, z: number): void {
  if (image === texture.images.at(level, face) && layer === z)
    invalidOperation('the copy would read the image that it writes');
}

function copyInto(
  gl: State,
  source: View,
  site: Site,
  image: Image,
  region: Region,
  from: number[],
): void {
  const origin = [from[0] - region.x, from[1] - region.y] as const;
  const { x, y, width, height } = region;
  const target = { images: site.texture.images, image, layer: region.z };
  copyColor(gl, source, target, { origin, scale: [1, 1], area: { x, y, width, height } });
}

function copyTexImage(
  gl: State,
  site: Site,
  internal: number,
  rectangle: number[],
  border: number,
): void {
  const [x, y, width, height] = rectangle;
  const size = { width, height, depth: 1 };
  const format = formatNamed(gl, internal) ?? invalidEnum('the internal format', internal);
  if (gl.isWebGL2 && (format.kind === 'snorm' || internal === GL.RGB9_E5 || !isColor(format)))
    invalidEnum('the internal format', internal);
  checkDefinition(gl, site, size, format, border);
  const source = gl.readFramebuffer.readView();
  const given = source.image.format;
  checkConversion(gl, given, format);
  const isUnsized = internal === format.format || !gl.isWebGL2;
  const fitsBits = isUnsized
    ? given.internal !== GL.RGB10_A2
    : format.bits.every((bits, index) => bits === 0 || bits === given.bits[index]);
  if (!fitsBits)
    invalidOperation(`${nameOf(internal)} has other bits than ${nameOf(given.internal)}`);
  if (format.kind === 'float' && format.channels !== 'rgb' && !isRenderable(gl, format))
    invalidOperation(`${nameOf(internal)} needs the extension EXT_color_buffer_float`);
  checkApart(source, site, 0);
  copyInto(gl, source, site, define(site, size, internal, format), wholeRegion(size), [x, y]);
}

function copyTexSubImage(gl: State, site: Site, region: Region, from: number[]): void {
  const image = imageFor(site, region);
  const source = gl.readFramebuffer.readView();
  checkConversion(gl, source.image.format, image.format);
  checkApart(source, site, region.z);
  copyInto(gl, source, site, image, region, from);
}

const ALL_BUFFERS = GL.COLOR_BUFFER_BIT | GL.DEPTH_BUFFER_BIT | GL.STENCIL_BUFFER_BIT;
const ASPECTS = [
  ['depth', GL.DEPTH_BUFFER_BIT, GL.DEPTH_ATTACHMENT],
  ['stencil', GL.STENCIL_BUFFER_BIT, GL.STENCIL_ATTACHMENT],
] as const;

type Pair = readonly [source: View, target: View];

/** A buffer that is only on one side is left out if it is the source, and refused if it is the target. */
function pairsOf(gl: State, readPoint: number, drawPoints: readonly number[]): Pair[] {
  const source = gl.readFramebuffer.viewAt(readPoint);
  const targets = drawPoints.flatMap((point) => gl.drawFramebuffer.viewAt(point) ?? []);
  return targets.map((target) => {
    if (!source) invalidOperation('the read framebuffer lacks a buffer that the mask names');
    if (sameView(source, target)) invalidOperation('the blit would read the image that it writes');
    const [given, wanted] = [source.image.format, target.image.format];
    const mayConvert = isColor(given) && source.image.samples === 0;
    if (mayConvert ? scalarOf(given) !== scalarOf(wanted) : given !== wanted)
      invalidOperation(
        `${nameOf(given.internal)} cannot be blitted to ${nameOf(wanted.internal)} here`,
      );
    return [source, target];
  });
}

/** Each rectangle is x0, y0, x1, y1. */
function mappingOf(gl: State, from: number[], to: number[], size: Image): Mapping {
  const scale = [0, 1].map((axis) => (from[axis + 2] - from[axis]) / (to[axis + 2] - to[axis]));
  const origin = [0, 1].map((axis) => from[axis] - scale[axis] * to[axis]);
  const [x, y] = [Math.min(to[0], to[2]), Math.min(to[1], to[3])];
  const whole = { x, y, width: Math.abs(to[2] - to[0]), height: Math.abs(to[3] - to[1]) };
  const area = intersection(whole, gl.render.clip(size));
  return { origin: [origin[0], origin[1]], scale: [scale[0], scale[1]], area };
}

function blitFramebuffer(gl: State, ...args: number[]): void {
  const [from, to, [mask, filter]] = [args.slice(0, 4), args.slice(4, 8), args.slice(8)];
  const sides = [from, to].flatMap(([x0, y0, x1, y1]) => [Math.abs(x1 - x0), Math.abs(y1 - y0)]);
  const isLinear = filter === GL.LINEAR;
  checkEnum('the filter', filter, [GL.NEAREST, GL.LINEAR]);
  if (mask & ~ALL_BUFFERS) invalidValue('the mask has a bit that is no buffer');
  if (Math.max(...sides) >= 2 ** 31) invalidValue('a side of a rectangle does not fit in 32 bits');
  if (isLinear && mask & ~GL.COLOR_BUFFER_BIT) invalidOperation('depth and stencil need NEAREST');
  const { readFramebuffer, drawFramebuffer } = gl;
  readFramebuffer.checkComplete();
  drawFramebuffer.checkComplete();
  if (drawFramebuffer.anyImage().samples > 0)
    invalidOperation('the draw framebuffer is multisampled');
  if (readFramebuffer.anyImage().samples > 0 && from.join() !== to.join())
    invalidOperation('a resolve needs the same rectangle on both sides');
  const drawBuffers = mask & GL.COLOR_BUFFER_BIT ? drawFramebuffer.drawBuffers : [];
  const colors = pairsOf(gl, readFramebuffer.readBuffer, drawBuffers);
  if (isLinear && colors.some(([{ image }]) => scalarOf(image.format) !== 'float'))
    invalidOperation('integers need NEAREST');
  const others = ASPECTS.flatMap(([aspect, bit, point]) =>
    pairsOf(gl, point, mask & bit ? [point] : []).map((pair) => ({ aspect, pair })),
  );

  const mapping = mappingOf(gl, from, to, drawFramebuffer.anyImage());
  if (sides.includes(0) || isEmpty(mapping.area)) return;
  for (const [source, target] of colors) copyColor(gl, source, target, mapping, isLinear);
  if (others.length > 0)
    copyDepthStencil(
      gl,
      ...others[0].pair,
      mapping,
      others.map(({ aspect }) => aspect),
    );
  if (drawFramebuffer.isDefault) gl.drawingBuffer.isChanged = true;
}

export const webgl1: Calls = {
  copyTexImage2D: call(
    [uint, int, uint, int, int, int, int, int],
    (gl, target, level, internal, x, y, width, height, border) =>
      copyTexImage(gl, siteOf(gl, target, level, false), internal, [x, y, width, height], border),
  ),
  copyTexSubImage2D: withInts(8, (gl, target, level, x, y, left, bottom, width, height) =>
    copyTexSubImage(gl, siteOf(gl, target, level, false), { x, y, z: 0, width, height, depth: 1 }, [
      left,
      bottom,
    ]),
  ),
};

export const webgl2: Calls = {
  copyTexSubImage3D: withInts(9, (gl, target, level, x, y, z, left, bottom, width, height) =>
    copyTexSubImage(gl, siteOf(gl, target, level, true), { x, y, z, width, height, depth: 1 }, [
      left,
      bottom,
    ]),
  ),
  blitFramebuffer: withInts(10, blitFramebuffer),
};
