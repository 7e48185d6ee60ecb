/**
 * Reads a browser's image, bitmap, canvas or video frame into `Pixels`. Taking the pixels at once
 * keeps descriptors values: the canvas may change afterwards, and a trace can hold what it showed.
 */
import { DrawlistError } from '../errors.js';
import { tagOf } from './data.js';
import { flipRows, type Pixels } from './pixels.js';

/** For each kind of image, the properties that hold the size of its pixels. */
const SIZE_KEYS: ReadonlyMap<string | undefined, readonly [string, string]> = new Map([
  ['ImageData', ['width', 'height']],
  ['ImageBitmap', ['width', 'height']],
  ['HTMLCanvasElement', ['width', 'height']],
  ['OffscreenCanvas', ['width', 'height']],
  ['HTMLImageElement', ['naturalWidth', 'naturalHeight']],
  ['HTMLVideoElement', ['videoWidth', 'videoHeight']],
  ['VideoFrame', ['displayWidth', 'displayHeight']],
]);

export function isBrowserImage(value: unknown): value is TexImageSource {
  return SIZE_KEYS.has(tagOf(value));
}

let reader: WebGLRenderingContext | null = null;

/** A 2D canvas multiplies colours by alpha and loses them, so WebGL reads wherever it can. */
function readWithWebGL(
  image: TexImageSource,
  width: number,
  height: number,
): Uint8Array | undefined {
  if (!reader || reader.isContextLost()) reader = new OffscreenCanvas(1, 1).getContext('webgl');
  const gl = reader;
  if (!gl || Math.max(width, height) > gl.getParameter(gl.MAX_TEXTURE_SIZE)) return undefined;
  const texture = gl.createTexture();
  const framebuffer = gl.createFramebuffer();
  try {
    gl.pixelStorei(gl.UNPACK_COLORSPACE_CONVERSION_WEBGL, gl.NONE);
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, image);
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
    const data = new Uint8Array(width * height * 4);
    gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, data);
    return gl.getError() === gl.NO_ERROR ? data : undefined;
  } finally {
    gl.deleteFramebuffer(framebuffer);
    gl.deleteTexture(texture);
  }
}

function readTopDown(image: TexImageSource, width: number, height: number): Uint8Array {
  if ('data' in image) return new Uint8Array(image.data);
  const exact = readWithWebGL(image, width, height);
  if (exact) return exact;
  const context = new OffscreenCanvas(width, height).getContext(
    '2d',
  ) as OffscreenCanvasRenderingContext2D;
  context.drawImage(image, 0, 0);
  return new Uint8Array(context.getImageData(0, 0, width, height).data.buffer);
}

export function readBrowserImage(image: TexImageSource): Pixels {
  const keys = SIZE_KEYS.get(tagOf(image)) ?? [];
  const [width, height] = keys.map((key) => Reflect.get(image, key) as number);
  if (!width || !height) {
    const fix = 'wait until it has loaded, or give dynamicTexture a promise of it';
    throw new DrawlistError('image', `the ${tagOf(image)} has no pixels yet; ${fix}`);
  }
  try {
    const data = flipRows(readTopDown(image, width, height), height);
    return { width, height, format: 'rgba8unorm', data };
  } catch (cause) {
    const fix = 'an image from another origin needs crossOrigin = "anonymous" and CORS headers';
    throw new DrawlistError('image', `cannot read the ${tagOf(image)} (${cause}); ${fix}`, {
      cause,
    });
  }
}
