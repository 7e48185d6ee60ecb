/** `drawlist types`: the files that it writes, and what the compiler makes of them. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { declarationsIn, messageOf, openEditor } from '../types/editor.js';
import { answer, cannotRun, drawlist, project } from './support.js';

const FILES = {
  'src/sky.vert': 'in vec3 position;\r\nvoid main() { gl_Position = vec4(position, 1.0); }',
  'src/sky.frag': `#include "./parts/tint.glsl"
    #include "glow/glow.glsl"
    #define SQUARE(x) \\
      ((x) * (x))
    // A comment with \`, \${ and \\ in it.
    uniform Camera { mat4 view; };
    out vec4 result;
    void main() {
      #ifdef BRIGHT
      if (glow > 0.0) { result = tint; }
      #endif
    }
    uniform float time;`,
  'src/parts/tint.glsl': 'uniform vec4 tint;',
  'node_modules/glow/glow.glsl': 'uniform float glow;',
};

/** A plain count of braces would take the input for a part of `f`. */
const UNBALANCED = `#if 1\nvoid f() {\n#else\nvoid f(int x) {\n#endif\n}\nin float a;
  void main() {\n#if 1\n}\n#else\n}\n#endif`;

const statuses = ({ files }: { files: { file: string; status: string }[] }) =>
  files.map(({ file, status }) => `${file.replaceAll('\\', '/')} ${status}`);

test('the compiler finds the uniforms of a file, and of all that it includes', async () => {
  const folder = project({ ...FILES, 'src/odd.vert': UNBALANCED });
  assert.equal(statuses(await answer('types')), [
    'src/odd.d.vert.ts written',
    'src/parts/tint.d.glsl.ts written',
    'src/sky.d.frag.ts written',
    'src/sky.d.vert.ts written',
  ]);
  const main = join(folder, 'src/main.ts').replaceAll('\\', '/');
  const text = `import { shader } from 'drawlist';
    import odd from './odd.vert'; import vertex from './sky.vert'; import fragment from './sky.frag';
    const sky = shader({ vertex, fragment }), loose = shader({ vertex: odd, fragment });`;
  const editor = openEditor({ [main]: text }, { allowArbitraryExtensions: true });
  assert.equal(editor.getSemanticDiagnostics(main).map(messageOf), []);
  const uniforms = ['Camera Camera', 'float glow', 'float time', 'mat4 view', 'vec4 tint'];
  assert.equal(declarationsIn(editor, main), [
    ['block Camera { mat4 view }', 'in vec3 position', ...uniforms.map((one) => `uniform ${one}`)],
    undefined,
  ]);
});

test('--check finds a changed declaration, but not a changed body, and writes nothing', async () => {
  project(FILES);
  assert.equal(statuses(await answer('types src/sky.frag --check', 1)), [
    'src/sky.d.frag.ts outdated',
  ]);
  assert.not.ok(existsSync('src/sky.d.frag.ts'));
  await answer('types src/sky.frag');
  writeFileSync('src/sky.frag', FILES['src/sky.frag'].replace('= tint', '= 2.0 * tint'));
  assert.equal(statuses(await answer('types src/sky.frag --check')), ['src/sky.d.frag.ts current']);
  writeFileSync('src/parts/tint.glsl', 'uniform vec3 tint;');
  const { status, stdout } = await drawlist('types src/sky.frag --check');
  assert.is(status, 1);
  assert.match(stdout, 'sky.d.frag.ts is out of date');
});

test("a faulty shader and the user's own file are reported, and the rest is written", async () => {
  const own = 'export default "mine";';
  project({ 'a.frag': '#include "./none.glsl"', 'b.frag': '', 'b.d.frag.ts': own, 'c.frag': '' });
  const { files } = await answer('types', 1);
  assert.equal(statuses({ files }), [
    'a.d.frag.ts failed',
    'b.d.frag.ts failed',
    'c.d.frag.ts written',
  ]);
  assert.match(files[0].error.message, /a\.frag:1: cannot include/);
  assert.match(files[1].error.message, 'move or delete it');
  assert.is(readFileSync('b.d.frag.ts', 'utf8'), own);
});

test('it refuses a path with no GLSL', async () => {
  project({ 'sum.wgsl': '' });
  await cannotRun('types', 'usage', 'name the folder that holds the shaders');
  await cannotRun('types sum.wgsl', 'usage', 'sum.wgsl is not a GLSL file');
  await cannotRun('types none.frag', 'file', 'there is no such file');
});

test.run();
