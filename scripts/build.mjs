/** Compiles lib/ into a fresh dist/, so that no file of a removed module gets published. */
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { ROOT, run } from './commands.mjs';

process.chdir(ROOT);
rmSync('dist', { recursive: true, force: true });
run(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json']);
const { bin } = JSON.parse(readFileSync('package.json', 'utf8'));
for (const program of Object.values(bin)) chmodSync(program, 0o755);
