/** All the state of one context. A restored context gets a new one. */
import type { Backend, BackendExtras, Capabilities, Feature, TextureFormat } from '../index.js';
import type { QueryObject } from './calls/queries.js';
import { GL } from './constants.js';
import type { CheckedDraw } from './drawing/draw.js';
import { DrawingBuffer } from './drawing/drawing-buffer.js';
import { FeedbackObject } from './drawing/feedback-object.js';
import { Queue } from './drawing/queue.js';
import { RenderState } from './drawing/render-state.js';
import { VertexArrayObject, type CurrentValue } from './drawing/vertex-array.js';
import { initialPixelStore } from './formats/pixel-store.js';
import { limitsOf, type Limits } from './limits.js';
import type { ProgramObject } from './programs/objects.js';
import type { BufferObject, BufferRange } from './storage/buffer.js';
import type { FramebufferObject } from './storage/framebuffer.js';
import type { RenderbufferObject } from './storage/renderbuffer.js';
import type { SamplerObject } from './storage/sampling.js';
import type { TextureObject } from './storage/texture.js';

export type AnyBackend = Backend<string> & BackendExtras;

/** As much of a canvas as a context needs. */
export interface HostCanvas {
  readonly width: number;
  readonly height: number;
  dispatchEvent(event: Event): boolean;
}

/** What a context is made with. It outlasts a loss. */
export interface Host {
  readonly backend: AnyBackend;
  readonly canvas: HostCanvas;
  readonly version: 1 | 2;
  readonly attributes: Required<WebGLContextAttributes>;
  readonly strict: boolean;
  gl: State;
}

export interface TextureUnit {
  /** By target. */
  readonly textures: Map<number, TextureObject | null>;
  sampler: SamplerObject | null;
}

type FormatAbility = NonNullable<Capabilities['formats'][TextureFormat]>[number];

export class State {
  readonly isWebGL2: boolean;
  readonly capabilities: Capabilities;
  readonly limits: Limits;
  readonly errors = new Set<number>();
  /** The extensions that the program has asked for. */
  readonly extensions = new Map<string, object>();
  isLost = false;
  /** Changes with any image, attachment or sampler, so that what was derived from them can be kept. */
  imageRevision = 0;

  readonly queue: Queue;
  readonly render = new RenderState();
  readonly pixelStore = initialPixelStore();
  readonly hints = new Map<number, number>();
  program: ProgramObject | null = null;
  /** The latest draw, until a call changes more than the numbers of uniforms. */
  lastDraw: CheckedDraw | undefined;

  /** By target, but for the indices, which a vertex array holds. */
  readonly buffers = new Map<number, BufferObject | null>();
  readonly uniformBuffers: (BufferRange | undefined)[] = [];
  readonly defaultVertexArray: VertexArrayObject;
  vertexArray: VertexArrayObject;
  /** What each attribute reads while its array is off. */
  readonly currentValues: CurrentValue[];
  currentValuesRevision = 0;

  readonly units: TextureUnit[];
  activeUnit = 0;
  renderbuffer: RenderbufferObject | null = null;
  readonly drawingBuffer: DrawingBuffer;
  drawFramebuffer: FramebufferObject;
  readFramebuffer: FramebufferObject;

  readonly defaultFeedback: FeedbackObject;
  feedback: FeedbackObject;
  occlusionQuery: QueryObject | null = null;
  primitivesQuery: QueryObject | null = null;

  constructor(readonly host: Omit<Host, 'gl'>) {
    this.isWebGL2 = host.version === 2;
    this.capabilities = host.backend.capabilities;
    this.limits = limitsOf(this.capabilities);
    this.queue = new Queue(host.backend, () => this.drawingBuffer.present());
    this.vertexArray = this.defaultVertexArray = new VertexArrayObject(this);
    this.currentValues = this.vertexArray.attributes.map(() => Float32Array.of(0, 0, 0, 1));
    this.units = Array.from({ length: this.limits.MAX_COMBINED_TEXTURE_IMAGE_UNITS }, () => ({
      textures: new Map(),
      sampler: null,
    }));
    this.drawingBuffer = new DrawingBuffer(this);
    this.drawFramebuffer = this.readFramebuffer = this.drawingBuffer.framebuffer;
    this.feedback = this.defaultFeedback = new FeedbackObject(this);
    const whole = [0, 0, this.drawingBuffer.width, this.drawingBuffer.height];
    this.render.set('viewport', whole);
    this.render.set('scissor', whole);
    this.hints.set(GL.GENERATE_MIPMAP_HINT, GL.DONT_CARE);
    this.hints.set(GL.FRAGMENT_SHADER_DERIVATIVE_HINT, GL.DONT_CARE);
  }

  /** Whether the program has turned this extension on. */
  has(extension: string): boolean {
    return this.extensions.has(extension);
  }

  /** For what WebGL 2 has by itself, and WebGL 1 with this extension. */
  hasModern(extension: string): boolean {
    return this.isWebGL2 || this.extensions.has(extension);
  }

  backendHas(feature: Feature): boolean {
    return this.capabilities.features.includes(feature);
  }

  backendCan(ability: FormatAbility, format: TextureFormat): boolean {
    return this.capabilities.formats[format]?.includes(ability) ?? false;
  }
}
