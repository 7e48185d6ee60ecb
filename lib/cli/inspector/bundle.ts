/**
 * The report's script and style, bundled from `page/` and `style/`.
 *
 * This code runs only in a checkout. scripts/build.mjs replaces the module by the strings that it
 * exports, so the published package needs neither esbuild nor those folders.
 */
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { PACKAGE_FOLDER } from '../version.js';

function bundle(entry: string): string {
  const { outputFiles } = buildSync({
    absWorkingDir: join(PACKAGE_FOLDER, 'lib/cli/inspector'),
    entryPoints: [entry],
    bundle: true,
    format: 'esm',
    target: 'es2022',
    write: false,
  });
  return outputFiles[0].text;
}

export const SCRIPT = bundle('page/app.ts');
export const STYLE = bundle('style/index.css');
