/** The objects that programs hold. They have no fields, so a program may add its own. */

export interface Interface {
  readonly prototype: object;
}

class Handle {
  readonly #target: object;

  constructor(target: object) {
    this.#target = target;
  }

  static targetOf(value: unknown): object | undefined {
    const isHandle = typeof value === 'object' && value !== null && #target in value;
    return isHandle ? value.#target : undefined;
  }
}

/** What a handle stands for, or undefined for anything else. */
export const targetOf = Handle.targetOf;

// prettier-ignore
export const INTERFACE_NAMES = [
  'WebGLRenderingContext', 'WebGL2RenderingContext', 'WebGLActiveInfo', 'WebGLBuffer',
  'WebGLFramebuffer', 'WebGLProgram', 'WebGLQuery', 'WebGLRenderbuffer', 'WebGLSampler',
  'WebGLShader', 'WebGLShaderPrecisionFormat', 'WebGLSync', 'WebGLTexture',
  'WebGLTransformFeedback', 'WebGLUniformLocation', 'WebGLVertexArrayObject',
] as const;

export type InterfaceName = (typeof INTERFACE_NAMES)[number];

const interfaces = new Map<InterfaceName, Interface>();

/** Our class of that name. It extends the browser's, where there is one, so that `instanceof` holds. */
export function interfaceOf(name: InterfaceName): Interface {
  const known = interfaces.get(name);
  if (known) return known;
  const made = function (): never {
    throw new TypeError('Illegal constructor');
  };
  Object.defineProperty(made, 'name', { value: name });
  Object.defineProperty(made.prototype, Symbol.toStringTag, { value: name });
  const native = Reflect.get(globalThis, name) as Interface | undefined;
  if (native?.prototype) Object.setPrototypeOf(made.prototype, native.prototype);
  interfaces.set(name, made);
  return made;
}

export function createHandle(name: InterfaceName, target: object): object {
  return Reflect.construct(Handle, [target], interfaceOf(name) as typeof Handle);
}

/** A read-only record such as a `WebGLActiveInfo`. */
export function createRecord(name: InterfaceName, fields: object): object {
  const properties = Object.getOwnPropertyDescriptors(Object.freeze(fields));
  return Object.create(interfaceOf(name).prototype, properties as PropertyDescriptorMap);
}
