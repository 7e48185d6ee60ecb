/** A program with only constant shaders, which uses all for which drawlist makes shaders of its own. */
import { blit, draw, framebuffer, model, pass, shader, texture, type Backend } from 'drawlist';

export { createBackend } from 'drawlist/node';

const square = model({
  shader: shader({
    vertex: `uniform float column; in vec2 corner;
      void main() { gl_Position = vec4((corner.x + column) / 16.0 - 1.0, corner.y * 2.0 - 1.0, 0.0, 1.0); }`,
    fragment: 'uniform vec4 color; out vec4 result; void main() { result = color; }',
  }),
  attributes: { corner: [0, 0, 1, 0, 0, 1, 1, 0, 1, 1, 0, 1] },
  parameters: { stencilFunc: ['always', 5, 255], stencilOp: ['keep', 'keep', 'replace'] },
});

/** Column n of 32 has a red of 8n and a stencil of 5. The blit averages each four columns. */
export async function render(backend: Backend) {
  const target = framebuffer({ width: 32, height: 1 });
  const small = texture({ width: 8, height: 1 });
  const draws = Array.from({ length: 32 }, (_, column) =>
    draw(square, { uniforms: { column, color: [(column * 8) / 255, 0, 0, 1] } }),
  );
  const { drawCalls } = backend.submit(pass({ target }, draws));
  backend.submit(blit(target, small, { filter: 'linear' }));
  return {
    drawCalls,
    reds: [...(await backend.readPixels(small, { channels: 1 })).data],
    stencil: [...(await backend.readPixels(target, { attachment: 'stencil' })).data],
    explained: backend.explain(pass({ target }, [draws[0], draw(other)])),
  };
}

const other = model({
  shader: square.shader,
  attributes: { corner: [0, 0, 1, 0, 0, 1] },
  uniforms: { column: 0, color: [0, 0, 0, NaN] },
});

export function misuse(backend: Backend) {
  const uniforms = { column: 0, color: [1, 2, 3] };
  backend.submit(pass({ label: 'main' }, draw(square, { uniforms })));
}

export function misspell(backend: Backend) {
  backend.submit(pass({ clearColour: [0, 0, 0, 1] } as object));
}

export function askTooMuch(backend: Backend) {
  const cubes = texture({ width: 1, height: 1, depth: 6, dimension: 'cube-array' });
  backend.submit(blit(cubes, null));
}

export function overreach(backend: Backend) {
  const uniforms = { column: 0, color: [1, 2, 3, 4] };
  backend.submit(pass({}, draw(square, { uniforms, first: 2, count: 7 })));
}
