/**
 * Runs all the specs with gl 8 in place of gl 9, after building it in out/gl8. Arguments choose
 * specs, as they do for scripts/test.mjs.
 */
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { npm, ROOT, run } from './commands.mjs';

const VERSION = '8.1.6';
const FOLDER = join(ROOT, 'out', 'gl8');

process.chdir(ROOT);
if (!existsSync(join(FOLDER, 'node_modules/gl/build/Release/webgl.node'))) {
  console.error(`building gl ${VERSION} in ${FOLDER}, which takes minutes`);
  mkdirSync(FOLDER, { recursive: true });
  const manifest = { private: true, dependencies: { gl: VERSION }, allowScripts: { gl: true } };
  writeFileSync(join(FOLDER, 'package.json'), JSON.stringify(manifest));
  npm(['install', '--ignore-scripts'], { cwd: FOLDER });
  npm(['rebuild', 'gl', '--ignore-scripts=false'], { cwd: FOLDER });
}

// Through NODE_OPTIONS, so that it reaches the child processes of specs too.
const hook = new URL('use-gl8.mjs', import.meta.url);
const NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} --import=${hook}`;
const env = { ...process.env, NODE_OPTIONS, SPEC_GL_VERSION: VERSION };
run(process.execPath, ['scripts/test.mjs', '--all', ...process.argv.slice(2)], { env });
