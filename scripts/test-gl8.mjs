/**
 * Runs the specs that use headless-gl against gl 8, which it first builds in out/gl8. Arguments
 * choose other specs, as they do for scripts/test.mjs.
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { npm, ROOT, run } from './commands.mjs';

const VERSION = '8.1.6';
const FOLDER = join(ROOT, 'out', 'gl8');
const NAMES_HEADLESS_GL = /headless-?gl|webgl-context|'webgl'|'gl'/i;

function specsOnHeadlessGl() {
  return readdirSync('spec', { recursive: true })
    .map((name) => `spec/${name.replaceAll('\\', '/')}`)
    .filter((file) => file.endsWith('.spec.ts') && !file.startsWith('spec/scripts/'))
    .filter((file) => NAMES_HEADLESS_GL.test(file + readFileSync(file, 'utf8')));
}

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
const env = { ...process.env, NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} --import=${hook}` };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : specsOnHeadlessGl();
run(process.execPath, ['scripts/test.mjs', ...chosen], { env });
