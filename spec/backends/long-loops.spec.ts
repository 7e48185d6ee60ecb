/** Loops that never yield by themselves. Each runs in a process of its own, which can call `gc()`. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { startModule } from '../support/child.js';

const MIB = 2 ** 20;

async function bytesAfter(type: string, loop: string) {
  const { stdout, stderr, code } = await startModule(`
    import { draw, framebuffer, pass, texture } from './lib/index.ts';
    import { createBackend } from './lib/node/index.ts';
    import { textured } from './spec/conformance/helpers.ts';
    const backend = await createBackend({ type: '${type}' });
    let bytes = 0;
    ${loop}
    backend.destroy();
    console.log(bytes);`).ended;
  assert.is(code, 0, stderr);
  return Number(stdout);
}

for (const type of ['webgl', 'webgpu']) {
  test(`${type}: the data of 100 released textures of 1 MiB is collected`, async () => {
    const loop = `
      const target = framebuffer({ width: 4, height: 4 });
      gc();
      const before = process.memoryUsage().arrayBuffers;
      for (let request = 0; request < 100; request++) {
        const image = texture({ width: 512, height: 512, data: new Uint8Array(${MIB}) });
        backend.submit(pass({ target }, draw(textured, { uniforms: { image } })));
        await backend.readPixels(target);
        backend.release(image);
      }
      gc();
      gc();
      bytes = process.memoryUsage().arrayBuffers - before;`;
    const bytes = await bytesAfter(type, loop);
    assert.ok(bytes < 4 * MIB, `${bytes / MIB} MiB are held`);
  });

  test(`${type}: 100 dropped targets of 8 MiB never take more than 256 MiB`, async () => {
    const loop = `
      for (let request = 0; request < 100; request++) {
        const target = framebuffer({ width: 1024, height: 1024 });
        backend.submit(pass({ target }));
        await backend.readPixels(target, { width: 1, height: 1 });
        bytes = Math.max(bytes, backend.memory.bytes);
      }`;
    const bytes = await bytesAfter(type, loop);
    assert.ok(bytes <= 256 * MIB, `they took ${bytes / MIB} MiB`);
  });
}

test.run();
