/** 3,000 requests in a loop that awaits only its reads, and never calls `gc()`. */
import { strictEqual } from 'node:assert';
import { draw, framebuffer, model, pass, shader, texture, type Pass } from 'drawlist';
import { plane } from 'drawlist/geometry';
import { createBackend } from 'drawlist/node';

const SIDE = 256;

const textured = shader({
  vertex: `in vec3 position; out vec2 uv;
           void main() { uv = position.xy; gl_Position = vec4(position * 2.0, 1.0); }`,
  fragment: `uniform sampler2D image; in vec2 uv; out vec4 result;
             void main() { result = texture(image, uv); }`,
});

function frameFor(level: number): Pass {
  const data = new Uint8Array(SIDE * SIDE * 4).fill(level);
  const image = texture({ width: SIDE, height: SIDE, data });
  const mesh = model({ shader: textured, geometry: plane(), uniforms: { image } });
  return pass({ target: framebuffer({ width: SIDE, height: SIDE }) }, draw(mesh));
}

/** Gives the mean RSS of each thousand requests. */
export async function serve(given: {
  type: 'webgl' | 'webgpu';
  releases: boolean;
}): Promise<number[]> {
  const backend = await createBackend({ type: given.type });
  const means = [0, 0, 0];
  for (let request = 0; request < 3000; request++) {
    const frame = frameFor(request % 256);
    backend.submit(frame);
    const { data } = await backend.readPixels(frame.target);
    strictEqual(data[0], request % 256);
    if (given.releases) backend.release(frame);
    means[Math.floor(request / 1000)] += process.memoryUsage.rss() / 1000;
  }
  backend.destroy();
  return means;
}
