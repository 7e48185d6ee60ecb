/**
 * Reads a browser's image, bitmap, canvas or video frame into `Pixels`. Taking the pixels at once
 * keeps descriptors values: the canvas may change afterwards, and a trace can hold what it showed.
 */
import { DrawlistError } from '../errors.js';
import { tagOf } from './data.js';
import { flipRows, type Pixels } from './pixels.js';

/** For each kind of image, the properties that hold its size. */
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

type Size = readonly [width: number, height: number];
type TopDown = Omit<Pixels, 'format'>;

let reader: WebGLRenderingContext | null = null;

/** Asks for the browser's own context, also under `interceptCanvases`. */
const OWN_CONTEXT = { intercept: false } as WebGLContextAttributes;

/** Some builds of WebKit have WebGL only on an HTML canvas. */
function createReader(): WebGLRenderingContext | null {
  const offscreen = new OffscreenCanvas(1, 1).getContext('webgl', OWN_CONTEXT);
  if (offscreen || typeof document === 'undefined') return offscreen;
  return document.createElement('canvas').getContext('webgl', OWN_CONTEXT);
}

/**
 * The size of the bound framebuffer, which WebGL has no query for. A read leaves alone what lies
 * outside, so two reads into different bytes agree only as far as the framebuffer reaches.
 */
function measure(gl: WebGLRenderingContext, most: number): Size {
  const reach = (width: number, height: number): number => {
    const [first, second] = [0, 1].map((fill) => {
      const bytes = new Uint8Array(most * 4).fill(fill);
      gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
      return bytes;
    });
    const outside = first.findIndex((byte, at) => byte !== second[at]);
    return outside < 0 ? most : outside / 4;
  };
  return [reach(most, 1), reach(1, most)];
}

/** A 2D canvas multiplies colours by alpha and loses them, so WebGL reads wherever it can. */
function readWithWebGL(image: TexImageSource, stated: Size): TopDown | undefined {
  if (!reader || reader.isContextLost()) reader = createReader();
  const gl = reader;
  const most: number = gl?.getParameter(gl.MAX_TEXTURE_SIZE);
  if (!gl || Math.max(...stated) > most) return undefined;
  // WebKit crops an SVG to a stale size unless the layout is up to date.
  if ('naturalWidth' in image) image.getBoundingClientRect();
  const texture = gl.createTexture();
  const framebuffer = gl.createFramebuffer();
  try {
    gl.pixelStorei(gl.UNPACK_COLORSPACE_CONVERSION_WEBGL, gl.NONE);
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, image);
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
    // An image with `srcset`, an SVG and a video with oblong pixels upload at another size than they state.
    const [width, height] =
      SIZE_KEYS.get(tagOf(image))?.[0] === 'width' ? stated : measure(gl, most);
    const data = new Uint8Array(width * height * 4);
    gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, data);
    if (gl.getError() === gl.NO_ERROR && !gl.isContextLost()) return { width, height, data };
    // Further errors may be queued, and would be blamed on the next image.
    while (gl.getError() !== gl.NO_ERROR);
    return undefined;
  } finally {
    gl.deleteFramebuffer(framebuffer);
    gl.deleteTexture(texture);
  }
}

function readTopDown(image: TexImageSource, stated: Size): TopDown {
  const [width, height] = stated;
  if ('data' in image) return { width, height, data: new Uint8Array(image.data) };
  const exact = readWithWebGL(image, stated);
  if (exact) return exact;
  const context = new OffscreenCanvas(width, height).getContext(
    '2d',
  ) as OffscreenCanvasRenderingContext2D;
  context.drawImage(image, 0, 0, width, height);
  const { data } = context.getImageData(0, 0, width, height);
  return { width, height, data: new Uint8Array(data.buffer) };
}

export function readBrowserImage(image: TexImageSource): Pixels {
  const keys = SIZE_KEYS.get(tagOf(image)) ?? [];
  const [width, height] = keys.map((key) => Reflect.get(image, key) as number);
  if (!width || !height) {
    const fix = 'wait until it has loaded, or give dynamicTexture a promise of it';
    throw new DrawlistError('image', `the ${tagOf(image)} has no pixels yet; ${fix}`);
  }
  try {
    const read = readTopDown(image, [width, height]);
    return { ...read, format: 'rgba8unorm', data: flipRows(read.data, read.height) };
  } catch (cause) {
    const fix = 'an image from another origin needs crossOrigin = "anonymous" and CORS headers';
    throw new DrawlistError('image', `cannot read the ${tagOf(image)} (${cause}); ${fix}`, {
      cause,
    });
  }
}
