/** The context object: every constant and call of its version, on a prototype that all contexts share. */
import { createHandle, interfaceOf, targetOf, type InterfaceName } from './binding/handles.js';
import type { Calls } from './binding/idl.js';
import { methodOf } from './binding/methods.js';
import * as attachmentParameters from './calls/attachment-parameters.js';
import * as buffers from './calls/buffers.js';
import * as clears from './calls/clears.js';
import * as compressed from './calls/compressed.js';
import * as copies from './calls/copies.js';
import * as draws from './calls/draws.js';
import * as extensions from './calls/extensions.js';
import * as framebuffers from './calls/framebuffers.js';
import * as getters from './calls/getters.js';
import * as programs from './calls/programs.js';
import * as queries from './calls/queries.js';
import * as reads from './calls/reads.js';
import * as renderState from './calls/render-state.js';
import * as renderbuffers from './calls/renderbuffers.js';
import * as samplers from './calls/samplers.js';
import * as shaders from './calls/shaders.js';
import * as sync from './calls/sync.js';
import * as textures from './calls/textures.js';
import * as transformFeedback from './calls/transform-feedback.js';
import * as uniformBlocks from './calls/uniform-blocks.js';
import * as uniforms from './calls/uniforms.js';
import * as uploads from './calls/uploads.js';
import * as vertexArrays from './calls/vertex-arrays.js';
import { GL, WEBGL1_CONSTANTS, WEBGL2_CONSTANTS } from './constants.js';
import { unsupported } from './errors.js';
import { State, type AnyBackend, type Host, type HostCanvas } from './state.js';

// prettier-ignore
const FAMILIES: readonly { webgl1?: Calls; webgl2?: Calls }[] = [
  attachmentParameters, buffers, clears, compressed, copies, draws, extensions, framebuffers, getters,
  programs, queries, reads, renderState, renderbuffers, samplers, shaders, sync, textures,
  transformFeedback, uniformBlocks, uniforms, uploads, vertexArrays,
];

export const VERSIONS: Readonly<Record<string, 1 | 2 | undefined>> = {
  webgl2: 2,
  webgl: 1,
  'experimental-webgl': 1,
};

function stateOf(context: unknown): State {
  const state = (targetOf(context) as Partial<Host> | undefined)?.gl;
  if (!state) throw new TypeError('Illegal invocation');
  return state;
}

function sideOf(gl: State, side: 'width' | 'height'): number {
  if (gl.isLost) return 0;
  gl.drawingBuffer.update();
  return gl.drawingBuffer[side];
}

const GETTERS: Readonly<Record<string, (gl: State) => unknown>> = {
  canvas: ({ host }) => host.canvas,
  drawingBufferWidth: (gl) => sideOf(gl, 'width'),
  drawingBufferHeight: (gl) => sideOf(gl, 'height'),
  drawingBufferFormat: ({ host }) => (host.attributes.alpha ? GL.RGBA8 : GL.RGB8),
};

function colorSpace(name: string): PropertyDescriptor {
  const set = (value: string): void => {
    if (value === 'display-p3') unsupported(name, `${name} can only be "srgb"`);
  };
  return { get: () => 'srgb', set };
}

function refusal(name: string): PropertyDescriptor {
  return { value: () => unsupported(name, `gl.${name} is not supported`), writable: true };
}

function propertiesOf(version: 1 | 2): Record<string, PropertyDescriptor> {
  const properties: Record<string, PropertyDescriptor> = {
    drawingBufferColorSpace: colorSpace('drawingBufferColorSpace'),
    unpackColorSpace: colorSpace('unpackColorSpace'),
    drawingBufferStorage: refusal('drawingBufferStorage'),
    makeXRCompatible: refusal('makeXRCompatible'),
  };
  for (const [name, get] of Object.entries(GETTERS)) {
    properties[name] = {
      get(this: unknown) {
        return get(stateOf(this));
      },
    };
  }
  // Code that was written for headless-gl gives its context a canvas.
  properties.canvas.set = function (this: object, value: unknown) {
    Object.defineProperty(this, 'canvas', { value, writable: true, enumerable: true });
  };
  for (const { webgl1, webgl2 } of FAMILIES) {
    for (const [name, call] of Object.entries({ ...webgl1, ...(version === 2 && webgl2) }))
      properties[name] = { value: methodOf(name, call, stateOf), writable: true };
  }
  return properties;
}

const prepared = new Set<InterfaceName>();

/** The name of the class of such contexts, which has its members from then on. */
export function prepareClass(version: 1 | 2): InterfaceName {
  const name = version === 2 ? 'WebGL2RenderingContext' : 'WebGLRenderingContext';
  if (prepared.has(name)) return name;
  prepared.add(name);
  const Class = interfaceOf(name);
  for (const [key, value] of Object.entries({
    ...WEBGL1_CONSTANTS,
    ...(version === 2 && WEBGL2_CONSTANTS),
  }))
    for (const owner of [Class, Class.prototype])
      Object.defineProperty(owner, key, { value, enumerable: true });
  for (const [key, property] of Object.entries(propertiesOf(version)))
    Object.defineProperty(Class.prototype, key, {
      ...property,
      enumerable: true,
      configurable: true,
    });
  return name;
}

function attributesOf(
  given: WebGLContextAttributes,
  { capabilities }: AnyBackend,
): Host['attributes'] {
  const flag = (name: keyof WebGLContextAttributes, usual: boolean): boolean =>
    given[name] === undefined ? usual : Boolean(given[name]);
  return {
    alpha: flag('alpha', true),
    antialias: flag('antialias', true) && capabilities.features.includes('multisample'),
    depth: flag('depth', true),
    desynchronized: false,
    failIfMajorPerformanceCaveat: flag('failIfMajorPerformanceCaveat', false),
    powerPreference: given.powerPreference ?? 'default',
    premultipliedAlpha: flag('premultipliedAlpha', true),
    preserveDrawingBuffer: flag('preserveDrawingBuffer', false),
    stencil: flag('stencil', false),
    xrCompatible: false,
  };
}

export type Context = WebGLRenderingContext | WebGL2RenderingContext;

/** `null` where WebGL 2 is asked of a backend that has only what WebGL 1 has. */
export function createContext(
  { canvas, backend, strict }: { canvas: HostCanvas; backend: AnyBackend; strict: boolean },
  version: 1 | 2,
  given: WebGLContextAttributes,
): Context | null {
  if (version === 2 && !backend.capabilities.features.includes('glsl-300')) return null;
  const host = {
    backend,
    canvas,
    version,
    attributes: attributesOf(given, backend),
    strict,
  } as Host;
  host.gl = new State(host);
  return createHandle(prepareClass(version), host) as Context;
}

/** The version of a context from `createContext`. */
export const versionOf = (context: Context): 1 | 2 => stateOf(context).host.version;
