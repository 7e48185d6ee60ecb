import createRegl from 'regl';

export default function drawTriangle(canvas: HTMLCanvasElement): void {
  const regl = createRegl({ canvas, attributes: { antialias: false } });
  regl.clear({ color: [0, 0, 0, 1], depth: 1 });
  regl({
    vert: 'attribute vec2 position; void main() { gl_Position = vec4(position, 0.0, 1.0); }',
    frag: 'precision highp float; uniform vec4 color; void main() { gl_FragColor = color; }',
    attributes: { position: [-1, -1, 1, -1, 0, 1] },
    uniforms: { color: [1, 0.4, 0, 1] },
    count: 3,
  })();
}
