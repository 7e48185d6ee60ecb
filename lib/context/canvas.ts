/** A stand-in for a canvas element, with as much of one as engines use, and no DOM behind it. */
import type { Backend } from '../index.js';
import { createContext, versionOf, VERSIONS, type Context } from './context.js';
import { drawingBufferOf } from './drawing/drawing-buffer.js';
import { unsupported } from './errors.js';
import { attributesFrom, checkBackend, checkOptions, type ContextOptions } from './options.js';
import type { AnyBackend } from './state.js';

class Canvas extends EventTarget {
  readonly style = {};
  readonly #backend: AnyBackend;
  readonly #strict: boolean;
  readonly #size: { width: number; height: number };
  readonly #attributes = new Map<string, string>();
  #context: Context | null = null;

  constructor(backend: AnyBackend, strict: boolean) {
    super();
    this.#backend = backend;
    this.#strict = strict;
    this.#size = { ...backend.size };
  }

  get width(): number {
    return this.#size.width;
  }

  set width(value: number) {
    this.#resize('width', value);
  }

  get height(): number {
    return this.#size.height;
  }

  set height(value: number) {
    this.#resize('height', value);
  }

  get clientWidth(): number {
    return this.width;
  }

  get clientHeight(): number {
    return this.height;
  }

  getContext(type: string, attributes?: unknown): Context | null {
    const version = Object.hasOwn(VERSIONS, type) && VERSIONS[type];
    if (!version) return null;
    const host = { canvas: this, backend: this.#backend, strict: this.#strict };
    this.#context ??= createContext(host, version, attributesFrom(attributes));
    return this.#context && versionOf(this.#context) === version ? this.#context : null;
  }

  getBoundingClientRect(): Omit<DOMRect, 'toJSON'> {
    const { width, height } = this;
    return { x: 0, y: 0, left: 0, top: 0, right: width, bottom: height, width, height };
  }

  getAttribute(name: string): string | null {
    if (name === 'width' || name === 'height') return String(this[name]);
    return this.#attributes.get(name) ?? null;
  }

  setAttribute(name: string, value: string): void {
    if (name === 'width' || name === 'height') this.#resize(name, Number(value));
    else this.#attributes.set(name, String(value));
  }

  toDataURL(): never {
    return unsupported('toDataURL', 'this canvas makes no files; use await backend.readPixels()');
  }

  toBlob(): never {
    return unsupported('toBlob', 'this canvas makes no files; use await backend.readPixels()');
  }

  /** As on an element, setting a side clears the canvas, also if the size stays the same. */
  #resize(side: 'width' | 'height', value: number): void {
    const size = { ...this.#size, [side]: Math.max(0, value | 0) };
    const most = this.#backend.capabilities.limits.maxTextureSize;
    const fit = (length: number): number => Math.max(1, Math.min(length, most));
    this.#backend.resize(fit(size.width), fit(size.height));
    Object.assign(this.#size, size);
    drawingBufferOf(this)?.reset();
  }
}

/**
 * A canvas whose WebGL context writes command lists to a backend. It starts at the backend's size,
 * and setting its `width` or `height` resizes the backend. It has the type of an element, so that
 * engines take it, but only its size, its attributes, its events and `getContext`.
 */
export function createCanvas(
  backend: Backend<string>,
  options: ContextOptions = {},
): HTMLCanvasElement {
  checkOptions(options, ['strict'], 'createCanvas');
  const canvas = new Canvas(checkBackend(backend, 'createCanvas'), options.strict ?? false);
  return canvas as unknown as HTMLCanvasElement;
}
