import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { shader } from 'drawlist';
import { loadText } from 'drawlist/node';
import { refusal } from '../support/refusal.js';
import { scratch } from '../support/scratch.js';

const vertex = 'void main() { gl_Position = vec4(0.0); }';
const MAIN = 'void main() { gl_FragColor = vec4(1.0); }';

const load = (files: Record<string, string | Uint8Array>, name = 'main.frag') =>
  loadText(join(scratch(files), name), { includes: true });
const uniformsOf = (fragment: string, defines = {}) =>
  shader({ vertex, fragment, defines }).reflection.uniforms.map(({ name }) => name);

async function faultIn(fragment: string) {
  const { location } = await refusal(() => shader({ vertex, fragment }), 'shader-type');
  return [location?.file, location?.line, location?.column];
}

test('includes are left alone unless asked for, and a file without any is unchanged', async () => {
  const folder = scratch({ 'a.frag': '#include "b.glsl"\n', 'b.glsl': '// b\nfloat b;\n' });
  const texts = await Promise.all([join(folder, 'a.frag')].map(loadText));
  assert.equal(texts, ['#include "b.glsl"\n']);
  assert.is(await loadText(join(folder, 'b.glsl'), { includes: true }), '// b\nfloat b;\n');
  await refusal(() => loadText('a.frag', { include: true } as never), 'unknown-key', '"includes"');
});

test('files are found beside the including one and in packages, in each spelling', async () => {
  const text = await load(
    {
      'src/main.frag': [
        '#include "./a.glsl" // a comment',
        "  #  include 'parts/b';",
        '#include <plain/c.glsl>',
        '#include "@scope/mapped/d"',
        '// #include "missing"',
        '/*\n#include "missing"\n*/',
        '#include "e.glsl" /* a comment that\ngoes on */',
        MAIN,
      ].join('\r\n'),
      'src/a.glsl': Buffer.from('\uFEFFuniform float a;', 'utf16le'),
      'src/parts/b.glsl': 'uniform float b; // no line end',
      'src/e.glsl': 'uniform float e;',
      'node_modules/plain/package.json': '{ "exports": "./index.js" }',
      'node_modules/plain/c.glsl': 'uniform float c;',
      'node_modules/@scope/mapped/package.json': '{ "exports": { "./*": "./src/*.glsl" } }',
      'node_modules/@scope/mapped/src/d.glsl': 'uniform float d;',
    },
    'src/main.frag',
  );
  assert.equal(uniformsOf(text), ['a', 'b', 'c', 'd', 'e']);
});

test('a file counts once, through a diamond, a cycle or a link', async () => {
  const folder = scratch({
    'main.frag': `#include "a.glsl"\n#include "b.glsl"\n#include "linked/c.glsl"\n${MAIN}`,
    'a.glsl': '#include "c.glsl"\nuniform float a;',
    'b.glsl': '#include "./c.glsl"\nuniform float b;',
    'c.glsl': '#include "a.glsl"\n#include "main.frag"\nuniform float c;',
  });
  mkdirSync(join(folder, 'linked'));
  symlinkSync(join(folder, 'c.glsl'), join(folder, 'linked/c.glsl'));
  const text = await loadText(join(folder, 'main.frag'), { includes: true });
  assert.equal(uniformsOf(text), ['c', 'a', 'b']);
  assert.not.match(text, folder);
});

test('a file that is first included within an #if counts once, whichever branch is taken', async () => {
  const text = await load({
    'main.frag': `#if A\n#include "a.glsl"\n#else\nuniform float b;\n#endif\n#include "a.glsl"\n${MAIN}`,
    'a.glsl': 'uniform float a;',
  });
  assert.equal(uniformsOf(text, { A: 1 }), ['a']);
  assert.equal(uniformsOf(text, { A: 0 }), ['b', 'a']);
});

test('a fault has the line of its own file, before, within and after includes', async () => {
  const files = (faulty: string) => {
    const line = (name: string) => `float ${name} = ${name === faulty ? '1' : '1.0'};`;
    return {
      'main.frag': `${line('a')}\n#ifdef GL_ES\n#include "lib/b.glsl"\n#endif\n${line('e')}\n${MAIN}`,
      'lib/b.glsl': `\n${line('b')}\n#include "pack/c.glsl"\n#include "pack/c.glsl"\n\n${line('d')}\n`,
      'node_modules/pack/c.glsl': `\n\n\n  ${line('c')}`,
    };
  };
  assert.equal(await faultIn(await load(files('a'))), [undefined, 1, 11]);
  assert.equal(await faultIn(await load(files('b'))), ['lib/b.glsl', 2, 11]);
  assert.equal(await faultIn(await load(files('c'))), ['pack/c.glsl', 4, 13]);
  assert.equal(await faultIn(await load(files('d'))), ['lib/b.glsl', 6, 11]);
  assert.equal(await faultIn(await load(files('e'))), [undefined, 5, 11]);
  const fragment = `// in front\n${await load(files('c'))}`;
  await refusal(() => shader({ vertex, fragment }), 'shader-type', 'pack/c.glsl, line 4, column');
});

test('WGSL has includes too', async () => {
  const wgsl = await load(
    {
      'main.wgsl':
        '#include "a"\n#include "a.wgsl"\n@compute @workgroup_size(1) fn main() { _ = a; }',
      'a.wgsl': '@group(0) @binding(0) var<uniform> a: f32;',
    },
    'main.wgsl',
  );
  assert.is(shader({ wgsl }).reflection.uniforms[0].name, 'a');
});

test('an include that cannot be followed is refused at its line', async () => {
  const including = (line: string) => () =>
    load({ 'main.frag': '#include "a.glsl"', 'a.glsl': `\n${line}`, 'folder/b.glsl': '' });
  await refusal(including('#include "./b.glsl"'), 'file', /a\.glsl:2: cannot include ".\/b.glsl"/);
  await refusal(including('#include "nothing/b.glsl"'), 'file', 'install the package');
  await refusal(including('#include "folder"'), 'file', 'no such file');
  await refusal(including('#include "fs"'), 'file', 'no such file');
  await refusal(including('#include b.glsl'), 'shader-syntax', /a\.glsl:2: .* in quotes/);
  await refusal(() => load({}), 'file', 'no such file');
});

test('includes that double at each level stop at a limit', async () => {
  const twice = (name: string) => `#if A\n#include "${name}"\n#else\n#include "${name}"\n#endif\n`;
  const levels = Array.from({ length: 40 }, (_, at) => [`${at}.glsl`, twice(`${at + 1}.glsl`)]);
  const files = { ...Object.fromEntries(levels), '40.glsl': ' '.repeat(100_000) };
  await refusal(() => load(files, '0.glsl'), 'limit', 'include less');
});

// LYGIA, by Patricio Gonzalez Vivo and others: https://lygia.xyz
test('functions of lygia compile', async () => {
  const names = ['generative/snoise', 'generative/fbm', 'color/space/hsv2rgb', 'sdf/circleSDF'];
  const folder = scratch({
    'main.frag': `${names.map((name) => `#include "lygia/${name}.glsl"`).join('\n')}
      uniform vec2 at;
      void main() { gl_FragColor = vec4(hsv2rgb(vec3(snoise(at), fbm(at), circleSDF(at))), 1.0); }`,
  });
  symlinkSync(new URL('../../node_modules', import.meta.url), join(folder, 'node_modules'));
  const text = await loadText(join(folder, 'main.frag'), { includes: true });
  assert.equal(uniformsOf(text), ['at']);
});

test.run();
