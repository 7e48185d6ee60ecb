/** A backend that takes GLSL ES 1.00, on headless-gl. It declares little, and has no optional method. */
import type { Size } from 'drawlist';
import {
  defineBackend,
  glsl100,
  type BackendDevice,
  type DeviceView,
  type GlslShader,
} from 'drawlist/backend';
import { setParameters } from 'drawlist/webgl';
import { createHeadlessContext } from '../../../lib/node/webgl-context.js';

type Buffer = { object: WebGLBuffer; target: number };
type Texture = { object: WebGLTexture; target: number; levels: number; type?: number };
type Program = { object: WebGLProgram; shader: GlslShader };

// prettier-ignore
const ENUMS: Record<string, string> = {
  'point-list': 'POINTS', 'line-list': 'LINES', 'line-strip': 'LINE_STRIP',
  'triangle-list': 'TRIANGLES', 'triangle-strip': 'TRIANGLE_STRIP',
  float32: 'FLOAT', uint32: 'UNSIGNED_INT', uint16: 'UNSIGNED_SHORT', unorm16: 'UNSIGNED_SHORT', sint16: 'SHORT', snorm16: 'SHORT',
  uint8: 'UNSIGNED_BYTE', unorm8: 'UNSIGNED_BYTE', sint8: 'BYTE', snorm8: 'BYTE',
  'clamp-to-edge': 'CLAMP_TO_EDGE', repeat: 'REPEAT', 'mirror-repeat': 'MIRRORED_REPEAT',
  vertex: 'ARRAY_BUFFER', index: 'ELEMENT_ARRAY_BUFFER',
};
const UNMASKED = {
  colorMask: [true, true, true, true],
  depthMask: true,
  stencilWriteMask: 0xff,
  stencilBackWriteMask: 0xff,
  scissorTest: false,
};

export async function startDevice(
  size: Size,
): Promise<BackendDevice<GlslShader, Buffer, Texture, Program>> {
  const context = await createHeadlessContext(size);
  const { gl } = context;
  const instancing = gl.getExtension('ANGLE_instanced_arrays');
  gl.getExtension('OES_texture_float');
  gl.getExtension('OES_element_index_uint');
  const enumOf = (word: string) => gl[ENUMS[word] ?? word.toUpperCase()];
  const imageOf = ({ target }, layer: number) =>
    target === gl.TEXTURE_2D ? target : gl.TEXTURE_CUBE_MAP_POSITIVE_X + layer;
  setParameters(gl, { unpackAlignment: 1 });

  function attach(color?: DeviceView<Texture>, depthStencil?: DeviceView<Texture>) {
    const framebuffer = gl.createFramebuffer();
    const { FRAMEBUFFER: target } = gl;
    gl.bindFramebuffer(target, framebuffer);
    if (color) {
      const image = imageOf(color.texture, color.layer);
      gl.framebufferTexture2D(target, gl.COLOR_ATTACHMENT0, image, color.texture.object, 0);
    }
    const { object = null } = depthStencil?.texture ?? {};
    gl.framebufferRenderbuffer(target, gl.DEPTH_STENCIL_ATTACHMENT, gl.RENDERBUFFER, object);
    return framebuffer;
  }

  return {
    capabilities: {
      features: ['instancing', 'uint32-indices'],
      formats: { rgba32float: ['sample', 'render'] },
      limits: {
        maxColorAttachments: 1,
        maxVertexUniformVectors: 1024,
        maxFragmentUniformVectors: 1024,
      },
    },
    createBuffer(data, usage) {
      const buffer = { object: gl.createBuffer(), target: enumOf(usage) };
      gl.bindBuffer(buffer.target, buffer.object);
      gl.bufferData(buffer.target, data, gl.STATIC_DRAW);
      return buffer;
    },
    writeBuffer({ object, target }, data, byteOffset) {
      gl.bindBuffer(target, object);
      gl.bufferSubData(target, byteOffset, data);
    },
    createTexture({ format, dimension, width, height, depth, levels }) {
      if (format === 'depth24plus-stencil8') {
        const object = gl.createRenderbuffer();
        gl.bindRenderbuffer(gl.RENDERBUFFER, object);
        gl.renderbufferStorage(gl.RENDERBUFFER, gl.DEPTH_STENCIL, width, height);
        return { object, levels, target: gl.RENDERBUFFER };
      }
      const target = dimension === 'cube' ? gl.TEXTURE_CUBE_MAP : gl.TEXTURE_2D;
      const type = format === 'rgba32float' ? gl.FLOAT : gl.UNSIGNED_BYTE;
      const texture = { object: gl.createTexture(), levels, target, type };
      gl.bindTexture(target, texture.object);
      for (let image = 0; image < depth * levels; image++) {
        const level = Math.floor(image / depth);
        const sides = [width, height].map((side) => Math.max(1, side >> level));
        const face = imageOf(texture, image % depth);
        gl.texImage2D(face, level, gl.RGBA, ...sides, 0, gl.RGBA, type, null);
      }
      return texture;
    },
    writeTexture(texture, data, { x, y, width, height, depth, layer, level }) {
      gl.bindTexture(texture.target, texture.object);
      for (let index = 0, size = data.length / depth; index < depth; index++) {
        const texels = data.slice(index * size, (index + 1) * size);
        const box = [x, y, width, height];
        const image = imageOf(texture, layer + index);
        gl.texSubImage2D(image, level, ...box, gl.RGBA, texture.type, texels);
      }
    },
    createProgram(shader: GlslShader) {
      const object = gl.createProgram();
      for (const stage of ['vertex', 'fragment'] as const) {
        const compiled = gl.createShader(enumOf(`${stage}_shader`));
        gl.shaderSource(compiled, shader[stage]);
        gl.compileShader(compiled);
        gl.attachShader(object, compiled);
      }
      for (const { location, emittedName } of shader.attributes)
        gl.bindAttribLocation(object, location, emittedName);
      gl.linkProgram(object);
      if (!gl.getProgramParameter(object, gl.LINK_STATUS))
        throw new Error(gl.getProgramInfoLog(object));
      return { object, shader };
    },
    runPass({ color: [color], depthStencil, draws }) {
      const framebuffer = attach(color, depthStencil);
      const { clearDepth, clearStencil } = depthStencil ?? {};
      const clears = {
        COLOR: color?.clearColor && { clearColor: color.clearColor },
        DEPTH: clearDepth !== undefined && { clearDepth },
        STENCIL: clearStencil !== undefined && { clearStencil },
      };
      for (const [aspect, value] of Object.entries(clears)) {
        if (!value) continue;
        setParameters(gl, { ...UNMASKED, ...value });
        gl.clear(gl[`${aspect}_BUFFER_BIT`]);
      }
      for (const draw of draws) {
        const { program, viewport, scissor, indices, first, count, instances } = draw;
        const locate = (name: string) => gl.getUniformLocation(program.object, name);
        setParameters(gl, { ...draw.state, viewport, scissor, scissorTest: true });
        if (program.shader.outputs.length === 0)
          setParameters(gl, { colorMask: [false, false, false, false] });
        gl.useProgram(program.object);
        for (const { name, emittedName, type } of program.shader.uniforms) {
          const [values, size] = [draw.uniforms[name], type.match(/\d/)?.[0] ?? 1];
          const location = locate(emittedName) ?? locate(`${emittedName}[0]`);
          const kind = values instanceof Float32Array ? 'f' : 'i';
          if (type.startsWith('mat')) gl[`uniformMatrix${size}fv`](location, false, values);
          else gl[`uniform${size}${kind}v`](location, values);
        }
        program.shader.textures.forEach(({ name, emittedName }, unit) => {
          const { texture, sampler } = draw.textures[name];
          const mipmap = texture.levels > 1 ? `_mipmap_${sampler.mipmapFilter}` : '';
          const set = (key: number, word: string) =>
            gl.texParameteri(texture.target, key, enumOf(word));
          gl.activeTexture(gl.TEXTURE0 + unit);
          gl.bindTexture(texture.target, texture.object);
          set(gl.TEXTURE_MAG_FILTER, sampler.magFilter);
          set(gl.TEXTURE_MIN_FILTER, sampler.minFilter + mipmap);
          set(gl.TEXTURE_WRAP_S, sampler.addressModeU);
          set(gl.TEXTURE_WRAP_T, sampler.addressModeV);
          gl.uniform1i(locate(emittedName), unit);
        });
        for (const { location, buffer, format, offset, stride, divisor } of draw.attributes) {
          const [component, size = 1] = format.split('x');
          const isNormalized = component.includes('norm');
          gl.bindBuffer(gl.ARRAY_BUFFER, buffer.object);
          gl.enableVertexAttribArray(location);
          gl.vertexAttribPointer(location, +size, enumOf(component), isNormalized, stride, offset);
          instancing.vertexAttribDivisorANGLE(location, divisor);
        }
        const mode = enumOf(draw.topology);
        const isInstanced = instances > 1 || draw.attributes.some(({ divisor }) => divisor > 0);
        if (indices) {
          const start = indices.offset + first * (indices.format === 'uint16' ? 2 : 4);
          const range = [mode, count, enumOf(indices.format), start];
          gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, indices.buffer.object);
          if (isInstanced) instancing.drawElementsInstancedANGLE(...range, instances);
          else gl.drawElements(...range);
        } else if (isInstanced) instancing.drawArraysInstancedANGLE(mode, first, count, instances);
        else gl.drawArrays(mode, first, count);
        for (const { location } of draw.attributes) gl.disableVertexAttribArray(location);
      }
      gl.deleteFramebuffer(framebuffer);
    },
    readPixels(view, { x, y, width, height }) {
      const { type } = view.texture;
      const data = new (type === gl.FLOAT ? Float32Array : Uint8Array)(width * height * 4);
      const framebuffer = attach(view);
      gl.readPixels(x, y, width, height, gl.RGBA, type, data);
      gl.deleteFramebuffer(framebuffer);
      return data;
    },
    destroy: context.destroy,
  };
}

export default defineBackend({ type: 'plain-webgl1', language: glsl100, start: startDevice });
