/** luma.gl 9: one Model, whose uniforms are a shader module's block, set through ShaderInputs. */
import { Buffer } from '@luma.gl/core';
import { Model, ShaderInputs } from '@luma.gl/engine';
import { webgl2Adapter } from '@luma.gl/webgl';
import type { GlDrawer } from './raw-gl.js';
import { CLEAR_COLOR, INDICES, POSITIONS } from './scene.js';

const BLOCK = 'layout(std140) uniform ownUniforms { vec2 offset; float scale; vec4 color; } own;';

const own = {
  name: 'own',
  uniformTypes: { offset: 'vec2<f32>', scale: 'f32', color: 'vec4<f32>' },
} as const;

export const lumaModel: GlDrawer = async (gl, scene) => {
  const device = await webgl2Adapter.attach(gl as WebGL2RenderingContext, { debug: false });
  const shaderInputs = new ShaderInputs<{ own: Record<string, unknown> }>({ own });
  const quad = new Model(device, {
    vs: `#version 300 es
      in vec2 position; ${BLOCK}
      void main() { gl_Position = vec4(position * own.scale + own.offset, 0.0, 1.0); }`,
    fs: `#version 300 es
      precision highp float; out vec4 result; ${BLOCK}
      void main() { result = own.color; }`,
    shaderInputs,
    bufferLayout: [{ name: 'position', format: 'float32x2' }],
    attributes: { position: device.createBuffer(POSITIONS) },
    indexBuffer: device.createBuffer({ usage: Buffer.INDEX, data: INDICES }),
    vertexCount: INDICES.length,
  });
  return () => {
    const pass = device.beginRenderPass({
      clearColor: CLEAR_COLOR,
      clearDepth: 1,
      clearStencil: 0,
    });
    for (const object of scene.objects) {
      shaderInputs.setProps({ own: object });
      quad.draw(pass);
    }
    pass.end();
    device.submit();
  };
};
