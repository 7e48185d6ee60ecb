/** Makes the canvases of a page give our contexts. */
import { DrawlistError, type Backend } from '../index.js';
import { INTERFACE_NAMES, interfaceOf } from './binding/handles.js';
import { createContext, prepareClass, versionOf, VERSIONS, type Context } from './context.js';
import { flushCanvas } from './drawing/drawing-buffer.js';
import { attributesFrom, checkBackend, checkOptions, type ContextOptions } from './options.js';

type AnyCanvas = HTMLCanvasElement | OffscreenCanvas;
type Method = (this: AnyCanvas, ...args: unknown[]) => unknown;

/** Gives the backend for a canvas, or nothing to leave that canvas its own context. */
type BackendFor = (
  canvas: HTMLCanvasElement,
  attributes: WebGLContextAttributes,
) => Backend<string> | null | undefined;

/** What `interceptCanvases` takes. */
export interface InterceptOptions extends ContextOptions {
  /** The window whose canvases are meant, such as that of a `JSDOM`. Default: the global one. */
  readonly window?: object;
}

const CANVAS_CLASSES = ['HTMLCanvasElement', 'OffscreenCanvas'];

/** The methods that read a canvas, as `this` or as their first argument. Its commands must be submitted first. */
const READERS: Readonly<Record<string, readonly string[]>> = {
  HTMLCanvasElement: ['toDataURL', 'toBlob'],
  OffscreenCanvas: ['convertToBlob', 'transferToImageBitmap'],
  CanvasRenderingContext2D: ['drawImage', 'createPattern'],
  OffscreenCanvasRenderingContext2D: ['drawImage', 'createPattern'],
};

const PLACE = 'interceptCanvases';

/** Gives a function that puts back what was there. */
function replace(owner: object, key: string, value: unknown): () => void {
  const before = Object.getOwnPropertyDescriptor(owner, key);
  const { enumerable = false } = before ?? {};
  Object.defineProperty(owner, key, { value, enumerable, writable: true, configurable: true });
  return () =>
    before ? Reflect.defineProperty(owner, key, before) : Reflect.deleteProperty(owner, key);
}

function wrap(
  owner: object | undefined,
  key: string,
  make: (original: Method) => Method,
): (() => void)[] {
  const original = owner && (Reflect.get(owner, key) as Method | undefined);
  return original ? [replace(owner, key, make(original))] : [];
}

function flushing(original: Method): Method {
  return function (...args) {
    flushCanvas(this);
    flushCanvas(args[0]);
    return original.apply(this, args);
  };
}

function intercepting(backendFor: BackendFor, strict: boolean): (original: Method) => Method {
  /** `null` marks a canvas that was left its own context. */
  const contexts = new WeakMap<AnyCanvas, Context | null>();
  let isInCallback = false;

  function choose(canvas: AnyCanvas, attributes: WebGLContextAttributes): ReturnType<BackendFor> {
    isInCallback = true;
    try {
      return backendFor(canvas as HTMLCanvasElement, attributes);
    } finally {
      isInCallback = false;
    }
  }

  const backends = new WeakMap<AnyCanvas, ReturnType<BackendFor>>();
  return (original) =>
    function getContext(...args) {
      const type = String(args[0]);
      const version = Object.hasOwn(VERSIONS, type) && VERSIONS[type];
      const attributes = attributesFrom(args[1]);
      if (isInCallback || Reflect.get(attributes, 'intercept') === false)
        return original.apply(this, args);
      // A backend of WebGL 1 gives no WebGL 2 context, and is then asked for the other.
      if (version && !backends.has(this)) backends.set(this, choose(this, attributes));
      const chosen = backends.get(this);
      if (!chosen) return original.apply(this, args);
      if (!version) return null;
      const host = { canvas: this, backend: checkBackend(chosen, PLACE), strict };
      const context = contexts.get(this) ?? createContext(host, version, attributes);
      contexts.set(this, context);
      return context && versionOf(context) === version ? context : null;
    };
}

/**
 * From now on, `getContext('webgl2')` and `getContext('webgl')` give contexts that write command lists
 * to the backend from `backendFor`. Within that callback, `getContext` is the original. Gives a
 * function that undoes this. Contexts that exist by then go on working.
 */
export function interceptCanvases(
  backendFor: BackendFor,
  options: InterceptOptions = {},
): () => void {
  checkOptions(options, ['strict', 'window'], PLACE);
  const { strict = false, window = globalThis } = options;
  const prototypeOf = (name: string): object | undefined => Reflect.get(window, name)?.prototype;
  if (typeof backendFor !== 'function')
    throw new DrawlistError('invalid-value', 'give a function from a canvas to a backend', {
      place: PLACE,
    });
  if (!CANVAS_CLASSES.some(prototypeOf)) {
    const reason =
      "there are no canvases here; give jsdom's window as an option, or use createCanvas";
    throw new DrawlistError('unsupported', reason, { place: PLACE, feature: 'dom' });
  }
  prepareClass(1);
  prepareClass(2);
  const getContext = intercepting(backendFor, strict);
  const undo = [
    ...CANVAS_CLASSES.flatMap((name) => wrap(prototypeOf(name), 'getContext', getContext)),
    ...Object.entries(READERS).flatMap(([name, keys]) =>
      keys.flatMap((key) => wrap(prototypeOf(name), key, flushing)),
    ),
    ...wrap(window, 'createImageBitmap', flushing),
    // Engines look for these classes to see whether there is WebGL, and jsdom has none.
    ...INTERFACE_NAMES.filter((name) => !prototypeOf(name)).map((name) =>
      replace(window, name, interfaceOf(name)),
    ),
  ];
  return () => {
    for (const restore of undo.splice(0)) restore();
  };
}
