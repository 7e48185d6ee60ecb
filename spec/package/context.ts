/** `drawlist/context` under the real test runners, in the projects of fixtures/context. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import * as assert from 'uvu/assert';
import { createCanvas } from 'drawlist/context';
import { createBackend } from 'drawlist/node';
import { parseTrace, replay } from 'drawlist/recording';
import { drawScene } from './fixtures/context/scene.js';
import { RUNNERS } from './matchers.js';
import { runWith } from './project.js';

async function pictureOf(draw: (backend: Awaited<ReturnType<typeof createBackend>>) => unknown) {
  const backend = await createBackend({ type: 'webgpu', width: 64, height: 48 });
  draw(backend);
  const { data } = await backend.readPixels();
  backend.destroy();
  return data;
}

export async function assertRecordsThree(project: string, runner: 'jest' | 'vitest') {
  const folder = join(project, 'context', runner);
  async function runTests(COLOR: string, status: number) {
    const { code, stdout, stderr } = await runWith(
      { COLOR },
      folder,
      'node',
      ...RUNNERS[runner].args,
    );
    assert.is(code, status, stdout + stderr);
    return stripVTControlCharacters(stdout + stderr);
  }
  await runTests('red', 0);
  await runTests('red', 0);
  const lines = (await runTests('blue', 1)).split('\n').filter((line) => line.includes('> draw'));
  assert.equal(
    [...new Set(lines.map((line) => line.trim()))],
    ['pass "canvas" > draw 3 "MeshStandardMaterial": uniform diffuse: [1, 0, 0] -> [0, 0, 1]'],
  );

  const trace = parseTrace(readFileSync(join(folder, 'golden/scene.jsonl')));
  const replayed = await pictureOf((backend) => replay(trace, backend));
  assert.ok(new Set(replayed).size > 50);
  assert.equal(replayed, await pictureOf((backend) => drawScene('red', createCanvas(backend))));
}
