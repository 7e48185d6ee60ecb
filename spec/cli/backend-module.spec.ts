import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { answer, cannotRun, letters, project, scene } from './support.js';

const WEBGL1 = new URL('../backends/custom/webgl1-backend.ts', import.meta.url).href;
const FILES = {
  'mine.js': `export { default } from '${WEBGL1}';`,
  'a.js': scene(`export const size = { width: 2, height: 1 };
    export default lib.pass({ clearColor: BLUE }, stripe('left', 0, 0.5, RED));`),
};

test('render and inspect draw with the backend of a module', async () => {
  project(FILES);
  assert.is((await answer('render a.js -o a.png --backend mine.js')).backend, 'plain-webgl1');
  assert.equal(letters('a.png'), 'RB');
  await answer('inspect a.js -o a.html --backend ./mine.js');
  assert.match(readFileSync('a.html', 'utf8'), 'plain-webgl1');
});

test('a module that is missing, throws or makes no backend is named with the fix', async () => {
  project({ ...FILES, 'none.js': 'export default 1;', 'throws.js': 'throw new Error("oops");' });
  const render = 'render a.js -o a.png --backend';
  await cannotRun(`${render} missing.js`, 'file', 'missing.js');
  await cannotRun(`${render} none.js`, 'usage', 'export default defineBackend');
  await cannotRun(`${render} throws.js`, 'usage', 'throws.js: Error: oops');
  await cannotRun('doctor --backend mine.js', 'usage', 'best, webgl, webgpu');
});

test.run();
