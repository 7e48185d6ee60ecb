/** A whole backend for WebGL 2, from public imports alone. docs/backends.md explains its parts. */
import type { Feature, TextureFormat } from 'drawlist';
import { defineBackend, glsl300 } from 'drawlist/backend';
import type {
  BackendDevice,
  DeviceDraw,
  DevicePass,
  DeviceTextureInfo,
  DeviceView,
  GlslShader,
} from 'drawlist/backend';
import { resetParameters, setParameters } from 'drawlist/webgl';

type GL = WebGL2RenderingContext;
type Buffer = { object: WebGLBuffer; target: number };
type Texture = DeviceTextureInfo & { object: WebGLTexture; target: number };
type Program = { object: WebGLProgram; shader: GlslShader; locations: WebGLUniformLocation[] };
type Device = BackendDevice<GlslShader, Buffer, Texture, Program>;
type Draw = DeviceDraw<Buffer, Texture, Program>;
type View = DeviceView<Texture>;

const GL = WebGL2RenderingContext;

// prettier-ignore
const FEATURES: Feature[] = [
  'instancing', 'uint32-indices', 'draw-buffers', 'blend-minmax', 'depth-textures', 'npot-textures',
  'lod-clamp', 'comparison-samplers', 'separate-samplers', 'render-to-level', 'mixed-attachments',
  'copy-depth', 'wide-attributes', 'multisample', 'sample-coverage',
];

const COLOR = ['sample', 'filter', 'render', 'blend', 'multisample'] as const;
const DEPTH = ['sample', 'render', 'multisample'] as const;
const UNFILTERED = ['sample', 'render'] as const;

/** For each format: what can be done with it, its internal format, and the format and type of its data. */
const FORMATS = {
  r8unorm: [COLOR, GL.R8, GL.RED, GL.UNSIGNED_BYTE],
  rg8unorm: [COLOR, GL.RG8, GL.RG, GL.UNSIGNED_BYTE],
  rgba8unorm: [COLOR, GL.RGBA8, GL.RGBA, GL.UNSIGNED_BYTE],
  rgba16float: [COLOR, GL.RGBA16F, GL.RGBA, GL.HALF_FLOAT],
  rg11b10ufloat: [COLOR, GL.R11F_G11F_B10F, GL.RGB, GL.UNSIGNED_INT_10F_11F_11F_REV],
  r32float: [UNFILTERED, GL.R32F, GL.RED, GL.FLOAT],
  rg32float: [UNFILTERED, GL.RG32F, GL.RG, GL.FLOAT],
  rgba32float: [UNFILTERED, GL.RGBA32F, GL.RGBA, GL.FLOAT],
  depth16unorm: [DEPTH, GL.DEPTH_COMPONENT16, GL.DEPTH_COMPONENT, GL.NONE],
  depth24plus: [DEPTH, GL.DEPTH_COMPONENT24, GL.DEPTH_COMPONENT, GL.NONE],
  depth32float: [DEPTH, GL.DEPTH_COMPONENT32F, GL.DEPTH_COMPONENT, GL.NONE],
  'depth24plus-stencil8': [DEPTH, GL.DEPTH24_STENCIL8, GL.DEPTH_STENCIL, GL.NONE],
} as const satisfies Partial<Record<TextureFormat, unknown>>;

/** GL's enums for drawlist's words. */
// prettier-ignore
const ENUMS: Record<string, number> = {
  'point-list': GL.POINTS, 'line-list': GL.LINES, 'line-strip': GL.LINE_STRIP,
  'triangle-list': GL.TRIANGLES, 'triangle-strip': GL.TRIANGLE_STRIP,
  float32: GL.FLOAT, float16: GL.HALF_FLOAT, uint32: GL.UNSIGNED_INT, sint32: GL.INT,
  uint16: GL.UNSIGNED_SHORT, unorm16: GL.UNSIGNED_SHORT, sint16: GL.SHORT, snorm16: GL.SHORT,
  uint8: GL.UNSIGNED_BYTE, unorm8: GL.UNSIGNED_BYTE, sint8: GL.BYTE, snorm8: GL.BYTE,
  'clamp-to-edge': GL.CLAMP_TO_EDGE, repeat: GL.REPEAT, 'mirror-repeat': GL.MIRRORED_REPEAT,
  nearest: GL.NEAREST, 'nearest nearest': GL.NEAREST_MIPMAP_NEAREST, 'nearest linear': GL.NEAREST_MIPMAP_LINEAR,
  linear: GL.LINEAR, 'linear nearest': GL.LINEAR_MIPMAP_NEAREST, 'linear linear': GL.LINEAR_MIPMAP_LINEAR,
  never: GL.NEVER, less: GL.LESS, equal: GL.EQUAL, 'less-equal': GL.LEQUAL,
  always: GL.ALWAYS, greater: GL.GREATER, 'not-equal': GL.NOTEQUAL, 'greater-equal': GL.GEQUAL,
  vertex: GL.ARRAY_BUFFER, index: GL.ELEMENT_ARRAY_BUFFER, uniform: GL.UNIFORM_BUFFER,
  '2d': GL.TEXTURE_2D, cube: GL.TEXTURE_CUBE_MAP,
};

/** Clears and blits heed the masks and the scissor. */
const UNMASKED = {
  colorMask: [true, true, true, true],
  depthMask: true,
  stencilWriteMask: 0xff,
  stencilBackWriteMask: 0xff,
  scissorTest: false,
};

const formatOf = ({ format }: DeviceTextureInfo) => FORMATS[format as keyof typeof FORMATS];

function imageTarget({ dimension }: Texture, layer: number): number {
  return dimension === 'cube' ? GL.TEXTURE_CUBE_MAP_POSITIVE_X + layer : GL.TEXTURE_2D;
}

/** Runs `work` with these images attached to a new framebuffer. A faster backend would keep it. */
function withFramebuffer(gl: GL, target: number, views: readonly View[], work: () => void): void {
  const framebuffer = gl.createFramebuffer();
  gl.bindFramebuffer(target, framebuffer);
  views.forEach(({ texture, layer, level }, index) => {
    let point = GL.COLOR_ATTACHMENT0 + index;
    if (texture.format.includes('depth')) point = GL.DEPTH_ATTACHMENT;
    if (texture.format.includes('stencil')) point = GL.DEPTH_STENCIL_ATTACHMENT;
    if (texture.samples > 1)
      gl.framebufferRenderbuffer(target, point, GL.RENDERBUFFER, texture.object);
    else gl.framebufferTexture2D(target, point, imageTarget(texture, layer), texture.object, level);
  });
  work();
  gl.deleteFramebuffer(framebuffer);
}

/** In WebGL 2 only a renderbuffer has samples. */
function createTexture(gl: GL, info: DeviceTextureInfo): Texture {
  const { dimension, width, height, levels, samples } = info;
  const [, internal] = formatOf(info);
  if (samples > 1) {
    const object = gl.createRenderbuffer();
    gl.bindRenderbuffer(GL.RENDERBUFFER, object);
    gl.renderbufferStorageMultisample(GL.RENDERBUFFER, samples, internal, width, height);
    return { ...info, object, target: GL.RENDERBUFFER };
  }
  const [object, target] = [gl.createTexture(), ENUMS[dimension]];
  gl.bindTexture(target, object);
  gl.texStorage2D(target, levels, internal, width, height);
  return { ...info, object, target };
}

function createProgram(gl: GL, shader: GlslShader): Program {
  const object = gl.createProgram();
  const sources = { [GL.VERTEX_SHADER]: shader.vertex, [GL.FRAGMENT_SHADER]: shader.fragment };
  for (const [type, source] of Object.entries(sources)) {
    const stage = gl.createShader(Number(type)) as WebGLShader;
    gl.shaderSource(stage, source);
    gl.compileShader(stage);
    gl.attachShader(object, stage);
    gl.deleteShader(stage);
  }
  for (const { emittedName, location } of shader.attributes)
    gl.bindAttribLocation(object, location, emittedName);
  gl.linkProgram(object);
  if (!gl.getProgramParameter(object, GL.LINK_STATUS) && !gl.isContextLost()) {
    const log = gl.getProgramInfoLog(object);
    gl.deleteProgram(object);
    throw new Error(log ?? 'it does not link');
  }
  // Each texture takes the unit of its place in the list, and each block that binding point.
  const locate = ({ emittedName }: { emittedName: string }) =>
    gl.getUniformLocation(object, emittedName) as WebGLUniformLocation;
  gl.useProgram(object);
  shader.textures.forEach((texture, unit) => gl.uniform1i(locate(texture), unit));
  shader.blocks.forEach(({ emittedName }, binding) => {
    const index = gl.getUniformBlockIndex(object, emittedName);
    if (index !== GL.INVALID_INDEX) gl.uniformBlockBinding(object, index, binding);
  });
  return { object, shader, locations: shader.uniforms.map(locate) };
}

function setUniforms(gl: GL, { program, uniforms, blocks }: Draw): void {
  program.shader.uniforms.forEach(({ name, type }, index) => {
    const [location, values] = [program.locations[index], uniforms[name]];
    const size = type.match(/\d.*/)?.[0] ?? 1;
    if (type.startsWith('mat'))
      gl[`uniformMatrix${size}fv` as 'uniformMatrix4fv'](location, false, values as Float32Array);
    else if (values instanceof Float32Array)
      gl[`uniform${size}fv` as 'uniform4fv'](location, values);
    else if (values instanceof Int32Array) gl[`uniform${size}iv` as 'uniform4iv'](location, values);
    else gl[`uniform${size}uiv` as 'uniform4uiv'](location, values);
  });
  program.shader.blocks.forEach(({ name }, binding) => {
    const { buffer, offset, byteLength } = blocks[name];
    gl.bindBufferRange(GL.UNIFORM_BUFFER, binding, buffer.object, offset, byteLength);
  });
}

/** `samplers` has a sampler object for each unit. */
function bindTextures(gl: GL, { program, textures }: Draw, samplers: WebGLSampler[]): void {
  program.shader.textures.forEach(({ name }, unit) => {
    const { texture, sampler } = textures[name];
    const { minFilter, mipmapFilter, compare } = sampler;
    const object = (samplers[unit] ??= gl.createSampler());
    const set = (key: number, value: number): void => gl.samplerParameteri(object, key, value);
    gl.activeTexture(GL.TEXTURE0 + unit);
    gl.bindTexture(texture.target, texture.object);
    gl.bindSampler(unit, object);
    set(GL.TEXTURE_MAG_FILTER, ENUMS[sampler.magFilter]);
    set(
      GL.TEXTURE_MIN_FILTER,
      ENUMS[texture.levels > 1 ? `${minFilter} ${mipmapFilter}` : minFilter],
    );
    set(GL.TEXTURE_WRAP_S, ENUMS[sampler.addressModeU]);
    set(GL.TEXTURE_WRAP_T, ENUMS[sampler.addressModeV]);
    set(GL.TEXTURE_COMPARE_MODE, compare ? GL.COMPARE_REF_TO_TEXTURE : GL.NONE);
    set(GL.TEXTURE_COMPARE_FUNC, ENUMS[compare ?? 'never']);
    gl.samplerParameterf(object, GL.TEXTURE_MIN_LOD, sampler.lodMinClamp);
    gl.samplerParameterf(object, GL.TEXTURE_MAX_LOD, sampler.lodMaxClamp);
  });
}

function drawVertices(gl: GL, draw: Draw): void {
  const { attributes, indices, topology, first, count, instances } = draw;
  for (const { location, scalar, buffer, format, offset, stride, divisor } of attributes) {
    const [component, digits = '1'] = format.split('x');
    const [size, type] = [Number(digits), ENUMS[component]];
    gl.bindBuffer(GL.ARRAY_BUFFER, buffer.object);
    gl.enableVertexAttribArray(location);
    gl.vertexAttribDivisor(location, divisor);
    if (scalar !== 'float') gl.vertexAttribIPointer(location, size, type, stride, offset);
    else gl.vertexAttribPointer(location, size, type, component.includes('norm'), stride, offset);
  }
  if (indices) {
    const start = indices.offset + first * (indices.format === 'uint16' ? 2 : 4);
    gl.bindBuffer(GL.ELEMENT_ARRAY_BUFFER, indices.buffer.object);
    gl.drawElementsInstanced(ENUMS[topology], count, ENUMS[indices.format], start, instances);
  } else {
    gl.drawArraysInstanced(ENUMS[topology], first, count, instances);
  }
  for (const { location } of attributes) gl.disableVertexAttribArray(location);
}

function runPass(
  gl: GL,
  pass: DevicePass<Buffer, Texture, Program>,
  samplers: WebGLSampler[],
): void {
  const { color, depthStencil, draws } = pass;
  const drawTo = (outputs: readonly number[]): void =>
    gl.drawBuffers(
      color.map((_, at) => (outputs.includes(at) ? GL.COLOR_ATTACHMENT0 + at : GL.NONE)),
    );
  withFramebuffer(gl, GL.DRAW_FRAMEBUFFER, depthStencil ? [...color, depthStencil] : color, () => {
    setParameters(gl, UNMASKED);
    drawTo([...color.keys()]);
    color.forEach(({ clearColor }, at) => clearColor && gl.clearBufferfv(GL.COLOR, at, clearColor));
    const { clearDepth, clearStencil } = depthStencil ?? {};
    if (clearDepth !== undefined) gl.clearBufferfv(GL.DEPTH, 0, [clearDepth]);
    if (clearStencil !== undefined) gl.clearBufferiv(GL.STENCIL, 0, [clearStencil]);
    setParameters(gl, { scissorTest: true });
    draws.forEach((draw, index) => {
      if (draw.state !== draws[index - 1]?.state) setParameters(gl, draw.state);
      gl.viewport(...draw.viewport);
      gl.scissor(...draw.scissor);
      if (draw.program !== draws[index - 1]?.program) {
        gl.useProgram(draw.program.object);
        drawTo(draw.program.shader.outputs);
      }
      setUniforms(gl, draw);
      bindTextures(gl, draw, samplers);
      drawVertices(gl, draw);
    });
  });
  for (const { resolveTarget, ...view } of color) {
    if (!resolveTarget) continue;
    withFramebuffer(gl, GL.DRAW_FRAMEBUFFER, [resolveTarget], () =>
      blit(gl, view, [0, 0, pass.width, pass.height], 0, 0),
    );
  }
}

/** Copies a box of `source` to (x, y) of the framebuffer that is bound for drawing. */
function blit(gl: GL, source: View, box: number[], x: number, y: number): void {
  const [left, bottom, width, height] = box;
  const [right, top] = [left + width, bottom + height];
  const isDepth = source.texture.format.includes('depth');
  const mask = isDepth ? GL.DEPTH_BUFFER_BIT | GL.STENCIL_BUFFER_BIT : GL.COLOR_BUFFER_BIT;
  setParameters(gl, UNMASKED);
  withFramebuffer(gl, GL.READ_FRAMEBUFFER, [source], () =>
    gl.blitFramebuffer(left, bottom, right, top, x, y, x + width, y + height, mask, GL.NEAREST),
  );
}

function capabilitiesOf(gl: GL): Device['capabilities'] {
  const formats = Object.entries(FORMATS).map(([name, [abilities]]) => [name, abilities]);
  return {
    features: FEATURES,
    formats: Object.fromEntries(formats),
    limits: {
      maxTextureSize: gl.getParameter(GL.MAX_TEXTURE_SIZE),
      maxColorAttachments: gl.getParameter(GL.MAX_DRAW_BUFFERS),
      maxVertexUniformVectors: gl.getParameter(GL.MAX_VERTEX_UNIFORM_VECTORS),
      maxFragmentUniformVectors: gl.getParameter(GL.MAX_FRAGMENT_UNIFORM_VECTORS),
    },
  };
}

export default defineBackend({
  type: 'example-webgl2',
  language: glsl300,
  options: ['canvas'],
  start(options: { width: number; height: number; canvas?: HTMLCanvasElement }, host): Device {
    const canvas: EventTarget & Pick<HTMLCanvasElement, 'width' | 'height'> =
      options.canvas ?? new OffscreenCanvas(options.width, options.height);
    const gl = (canvas as HTMLCanvasElement).getContext('webgl2', { antialias: false });
    if (!gl?.getExtension('EXT_color_buffer_float'))
      throw new Error('it needs WebGL 2 with EXT_color_buffer_float');

    const samplers: WebGLSampler[] = [];
    const setUp = (): void => {
      gl.getExtension('EXT_color_buffer_float');
      resetParameters(gl);
      setParameters(gl, { unpackAlignment: 1 });
      samplers.length = 0;
    };
    const listening = new AbortController();
    const listen = (name: string, listener: (event: Event) => void): void =>
      canvas.addEventListener(name, listener, { signal: listening.signal });
    listen('webglcontextlost', (event) => {
      // Without this the browser never restores the context.
      event.preventDefault();
      host.lost('the WebGL context was lost');
    });
    listen('webglcontextrestored', () => {
      setUp();
      host.restored();
    });
    setUp();
    const debug = gl.getExtension('WEBGL_debug_renderer_info');

    return {
      capabilities: capabilitiesOf(gl),
      renderer: gl.getParameter(debug?.UNMASKED_RENDERER_WEBGL ?? GL.RENDERER),
      size: () => canvas,
      resize: (...size) => Object.assign(canvas, { width: size[0], height: size[1] }),
      createBuffer(data, usage) {
        const buffer = { object: gl.createBuffer(), target: ENUMS[usage] };
        gl.bindBuffer(buffer.target, buffer.object);
        gl.bufferData(buffer.target, data, GL.STATIC_DRAW);
        return buffer;
      },
      writeBuffer({ object, target }, data, byteOffset) {
        gl.bindBuffer(target, object);
        gl.bufferSubData(target, byteOffset, data);
      },
      createTexture: (info) => createTexture(gl, info),
      writeTexture(texture, data, { x, y, width, height, depth, layer, level }) {
        const [, , format, type] = formatOf(texture);
        gl.bindTexture(texture.target, texture.object);
        for (let index = 0; index < depth; index++) {
          const image = imageTarget(texture, layer + index);
          const start = (index * data.length) / depth;
          gl.texSubImage2D(image, level, x, y, width, height, format, type, data, start);
        }
      },
      generateMipmaps({ object, target }) {
        gl.bindTexture(target, object);
        gl.generateMipmap(target);
      },
      copyTexture(source, target, { width, height }) {
        withFramebuffer(gl, GL.DRAW_FRAMEBUFFER, [target], () =>
          blit(gl, source, [source.x, source.y, width, height], target.x, target.y),
        );
      },
      createProgram: (shader) => createProgram(gl, shader),
      runPass: (pass) => runPass(gl, pass, samplers),
      present(texture) {
        blit(gl, { texture, layer: 0, level: 0 }, [0, 0, texture.width, texture.height], 0, 0);
      },
      readPixels(view, { x, y, width, height }) {
        const isFloat = view.texture.format.endsWith('float');
        const data = new (isFloat ? Float32Array : Uint8Array)(width * height * 4);
        withFramebuffer(gl, GL.READ_FRAMEBUFFER, [view], () =>
          gl.readPixels(x, y, width, height, GL.RGBA, isFloat ? GL.FLOAT : GL.UNSIGNED_BYTE, data),
        );
        // The event comes later, and these zeros must not pass for a picture.
        if (gl.isContextLost()) host.lost('the WebGL context was lost');
        return data;
      },
      finish: () => gl.finish(),
      destroyBuffer: ({ object }) => gl.deleteBuffer(object),
      destroyTexture: ({ object, samples }) =>
        samples > 1 ? gl.deleteRenderbuffer(object) : gl.deleteTexture(object),
      destroyProgram: ({ object }) => gl.deleteProgram(object),
      destroy() {
        listening.abort();
        // Browsers allow few contexts, and are slow to collect them.
        if (!options.canvas) gl.getExtension('WEBGL_lose_context')?.loseContext();
      },
    };
  },
});
