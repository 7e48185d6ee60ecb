import { Model } from '@luma.gl/engine';
import { webgl2Adapter } from '@luma.gl/webgl';

export default async function drawTriangle(canvas: HTMLCanvasElement): Promise<void> {
  const device = await webgl2Adapter.create({
    createCanvasContext: { canvas, autoResize: false },
    webgl: { antialias: false },
  });
  const triangle = new Model(device, {
    vs: `#version 300 es
      in vec2 position; void main() { gl_Position = vec4(position, 0.0, 1.0); }`,
    fs: `#version 300 es
      precision highp float; uniform paintUniforms { vec4 color; } paint; out vec4 result;
      void main() { result = paint.color; }`,
    bufferLayout: [{ name: 'position', format: 'float32x2' }],
    attributes: { position: device.createBuffer(new Float32Array([-1, -1, 1, -1, 0, 1])) },
    bindings: { paintUniforms: device.createBuffer(new Float32Array([1, 0.4, 0, 1])) },
    vertexCount: 3,
  });
  const pass = device.beginRenderPass({ clearColor: [0, 0, 0, 1] });
  triangle.draw(pass);
  pass.end();
  device.submit();
}
