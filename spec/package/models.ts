/** glTF models from the installed package: in Node, and in a page that Vite or esbuild has built. */
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { PNG } from 'pngjs';
import * as assert from 'uvu/assert';
import { built } from '../gltf/builder.js';
import { compress } from '../gltf/compress.js';
import { openBrowser } from '../support/browser.js';
import { ROOT } from '../support/child.js';
import { scratch } from '../support/scratch.js';
import { npx, run } from './project.js';

const RED = [255, 0, 0, 255];
const redCube = built((file) =>
  file.show(file.shape('cube'), file.unlit({ baseColorFactor: [1, 0, 0, 1] })),
).glb();

const PAGE = `import { createBackend } from 'drawlist/browser';
import { loadGltf, renderGltf } from 'drawlist/gltf';

globalThis.middle = async () => {
  const backend = await createBackend({ canvas: new OffscreenCanvas(9, 9) });
  backend.submit(renderGltf(await loadGltf('/cube.glb'), { size: backend.size, toneMapping: 'none' }));
  return [...(await backend.readPixels(null, { x: 4, y: 4, width: 1, height: 1 })).data];
};`;

export async function assertRendersModels(project: string) {
  writeFileSync(join(project, 'plain.glb'), redCube);
  writeFileSync(join(project, 'small.glb'), await compress(redCube, 'draco'));
  const args = 'drawlist render small.glb plain.glb -o shots -s 9x9 --tone-mapping none'.split(' ');
  const middleOf = (name: string) => [
    ...PNG.sync.read(readFileSync(join(project, 'shots', name))).data.subarray(160, 164),
  ];

  const { code, stderr } = await run(project, 'npx', '--no', ...args);
  assert.is(code, 2);
  assert.match(stderr, /small.glb: .* run: npm install draco3dgltf/);
  assert.equal(middleOf('plain.png'), RED);

  cpSync(join(ROOT, 'node_modules/draco3dgltf'), join(project, 'node_modules/draco3dgltf'), {
    recursive: true,
  });
  await npx(project, ...args);
  assert.equal(middleOf('small.png'), RED);
}

export async function assertBundlesModels(project: string) {
  const folder = join(project, 'model-page');
  mkdirSync(folder);
  writeFileSync(
    join(folder, 'index.html'),
    '<link rel="icon" href="data:,"><script type="module" src="page.js"></script>',
  );
  writeFileSync(join(folder, 'page.js'), PAGE);
  const { warnings } = buildSync({
    entryPoints: [join(folder, 'page.js')],
    bundle: true,
    format: 'esm',
    write: false,
  });
  assert.equal(warnings, []);
  assert.equal(await npx(project, 'vite', 'build', 'model-page', '-l', 'warn'), {
    stdout: '',
    stderr: '',
  });

  const paths = [
    '/index.html',
    ...readdirSync(join(folder, 'dist/assets')).map((name) => `/assets/${name}`),
  ];
  const files = Object.fromEntries(
    paths.map((path) => [path, readFileSync(join(folder, 'dist', path))]),
  );
  const nothing = join(scratch({ 'nothing.js': '' }), 'nothing.js');
  const { page, origin, errors, close } = await openBrowser(nothing, {
    files: { ...files, '/cube.glb': redCube },
  });
  try {
    await page.goto(`${origin}/index.html`);
    assert.equal(await page.evaluate('middle()'), RED);
    assert.equal(errors, []);
  } finally {
    await close();
  }
}
