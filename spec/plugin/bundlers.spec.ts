/** The plugin in each real bundler. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import plugin from 'drawlist/plugin';
import { HANG_MS } from '../support/child.js';
import { refusal } from '../support/refusal.js';
import { scratch } from '../support/scratch.js';
import { buildOnce, BUNDLERS, importBuilt, viteConfig, type Outcome } from './bundlers.js';

const FILES = {
  'main.js': `import { shader } from 'drawlist';
import { vertex } from './src/chunks.js';
import fragment from '@/lit.frag';
import wgsl from './src/count.wgsl';
export const lit = shader({ vertex, fragment });
export const count = shader({ wgsl });`,
  'src/chunks.js': `export { default as vertex } from './plain.vert';`,
  'src/plain.vert': 'in vec2 position;\r\nvoid main() { gl_Position = vec4(position, 0, 1); }',
  'src/lit.frag':
    '#include "./tint.glsl"\n#include "lights/sun.glsl"\nvoid main() { gl_FragColor = tint * sun; }',
  'src/tint.glsl': '// The tint.\nuniform vec4 tint;',
  'src/count.wgsl': '@compute @workgroup_size(1) fn main() {}',
  'node_modules/lights/sun.glsl': 'uniform float sun;',
};

const uniformsOf = async (folder: string) =>
  (await importBuilt(folder)).lit.reflection.uniforms.map(({ name }: { name: string }) => name);
const built = (folder: string) => readFileSync(join(folder, 'out/main.mjs'), 'utf8');

/** A watcher may start to look only after its build has ended, so the change is made until it is seen. */
async function changeUntil(path: string, text: string, isSeen: () => boolean) {
  for (const end = Date.now() + HANG_MS; !isSeen();) {
    assert.ok(Date.now() < end, `the change to ${path} was never seen`);
    writeFileSync(path, text);
    for (let turn = 0; turn < 40 && !isSeen(); turn++) await sleep(50);
  }
}

for (const [name, build] of Object.entries(BUNDLERS)) {
  test(`${name}: shader files import as text, with their includes`, async () => {
    const folder = scratch(FILES);
    assert.equal(await buildOnce(build, folder), { errors: [], warnings: [] });
    assert.not.match(built(folder), 'drawlist/precompiled');
    const { lit, count } = await importBuilt(folder);
    assert.is(lit.vertex, FILES['src/plain.vert'].replace('\r', ''));
    assert.is(count.wgsl, FILES['src/count.wgsl']);
    assert.equal(await uniformsOf(folder), ['tint', 'sun']);
  });

  test(`${name}: precompile replaces the calls, and warns of one that it leaves`, async () => {
    const late = '\nexport const late = (fragment) => shader({ vertex, fragment });';
    const folder = scratch({ ...FILES, 'main.js': FILES['main.js'] + late });
    const { errors, warnings } = await buildOnce(build, folder, { precompile: true });
    assert.equal([errors, warnings.length], [[], 1]);
    assert.match(
      warnings[0],
      /main\.js:7:35: shader\(\) is not precompiled.* fragment is not known/,
    );
    assert.is(built(folder).match(/"?checksum"?:/g)?.length, 1);
    assert.equal(await uniformsOf(folder), ['tint', 'sun']);
  });

  test(`${name}: a fault fails the build at the line of the included file`, async () => {
    const folder = scratch({ ...FILES, 'src/tint.glsl': '// The tint.\nvec4 tint = 1;' });
    const { errors } = await buildOnce(build, folder);
    assert.is(errors.length, 1);
    assert.match(errors[0], `${join(folder, 'src/tint.glsl')}:2:13: DrawlistError [shader-type]`);
    assert.match(errors[0], `in the shader at ${join(folder, 'main.js')}:5`);
  });

  test(`${name}: a missing include fails the build at its line`, async () => {
    const main = `export { default } from './src/lit.frag';`;
    const folder = scratch({ ...FILES, 'main.js': main, 'src/tint.glsl': '\n\n#include "gone"' });
    const { errors } = await buildOnce(build, folder);
    assert.match(errors.join(), `${join(folder, 'src/tint.glsl')}:3:1: DrawlistError [file]`);
  });

  test(`${name}: a watcher follows an included file into a fault and out of it`, async () => {
    const folder = scratch(FILES);
    const tint = join(folder, 'src/tint.glsl');
    let last: Outcome | undefined;
    const stop = await build(folder, { precompile: true }, (outcome) => (last = outcome), true);
    try {
      await changeUntil(tint, FILES['src/tint.glsl'], () => last !== undefined);
      await changeUntil(tint, 'uniform vec5 tint;', () => last!.errors.length > 0);
      const isMended = () => last!.errors.length === 0 && built(folder).includes('extra');
      await changeUntil(tint, 'uniform vec4 tint, extra;', isMended);
    } finally {
      await stop!();
    }
    assert.equal(await uniformsOf(folder), ['tint', 'extra', 'sun']);
  });
}

test('vite: a ?raw import is known, as the very text of its file', async () => {
  const main = FILES['main.js'].replace(
    "{ vertex } from './src/chunks.js'",
    "vertex from './src/plain.vert?raw'",
  );
  const folder = scratch({ ...FILES, 'main.js': main });
  const outcome = await buildOnce(BUNDLERS.vite, folder, { precompile: true });
  assert.equal(outcome, { errors: [], warnings: [] });
  assert.is((await importBuilt(folder)).lit.vertex, FILES['src/plain.vert']);
});

test("Vite's server checks shaders, leaves them to run time, and reloads on a change", async () => {
  const { createServer } = await import('vite');
  const folder = scratch({ ...FILES, 'node_modules/drawlist/index.js': '' });
  const server = await createServer({
    ...viteConfig(folder, { precompile: true }),
    server: { middlewareMode: true, ws: false },
    optimizeDeps: { noDiscovery: true },
  });
  try {
    const { client } = server.environments;
    const sent: string[] = [];
    client.hot.send = (payload: unknown) => void sent.push((payload as { type: string }).type);
    const codeOf = async (url: string) => (await client.transformRequest(url))!.code;
    assert.not.match(await codeOf('/main.js'), 'precompiled');
    assert.match(await codeOf('/src/lit.frag'), 'uniform vec4 tint');
    assert.not.match(await codeOf('/src/lit.frag?raw'), 'uniform vec4 tint');
    const tint = join(folder, 'src/tint.glsl');
    await changeUntil(tint, 'uniform vec5 tint;', () => sent.includes('full-reload'));
    assert.match(await codeOf('/src/lit.frag'), 'uniform vec5 tint');
    assert.match(await codeOf('/main.js').catch((error) => error.message), 'tint.glsl:1:9');
  } finally {
    await server.close();
  }
});

test('exclude leaves a script to run time, and wrong options are refused', async () => {
  const folder = scratch({ ...FILES, 'src/tint.glsl': 'wrong' });
  const outcome = await buildOnce(BUNDLERS.esbuild, folder, { exclude: '**/main.js' });
  assert.equal(outcome, { errors: [], warnings: [] });
  await refusal(() => importBuilt(folder), 'shader-type', 'tint.glsl, line 1');
  await refusal(() => plugin.rollup({ precompiled: true } as never), 'unknown-key', '"precompile"');
  await refusal(() => plugin.vite({ exclude: 1 } as never), 'invalid-value', 'a glob');
});

test.run();
