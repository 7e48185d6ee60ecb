/** Projects outside the checkout, into which npm installs drawlist. */
import { spawn } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { outcomeOf, ROOT } from '../support/child.js';
import { scratch } from '../support/scratch.js';

export const PEERS = ['gl', 'webgpu', '@sparticuz/chromium'];

// `npm run` describes the checkout in its variables, and under CI no golden file is written.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_)|CI$|DRAWLIST_)/.test(name)),
);

/** Runs a program in a folder. */
export function run(cwd: string, program: string, ...args: string[]) {
  return runWith({}, cwd, program, ...args);
}

/** The same with more environment variables. */
export function runWith(variables: object, cwd: string, program: string, ...args: string[]) {
  return outcomeOf(spawn(program, args, { cwd, env: { ...env, ...variables } }));
}

/** The same for a program that must succeed. */
export async function succeed(cwd: string, program: string, ...args: string[]) {
  const { code, stdout, stderr } = await run(cwd, program, ...args);
  assert.is(code, 0, `${program} ${args.join(' ')}\n${stdout}${stderr}`);
  return { stdout, stderr };
}

/** Runs a program that the project has installed. */
export function npx(project: string, program: string, ...args: string[]) {
  return succeed(project, join(project, 'node_modules/.bin', program), ...args);
}

/** The path of the tarball that `npm pack` makes of the checkout. */
export async function pack() {
  const folder = scratch();
  const { stdout } = await succeed(ROOT, 'npm', 'pack', '--pack-destination', folder);
  return join(folder, stdout.trim().split('\n').at(-1)!);
}

/** A new project with these packages and the fixtures. */
export async function install(...packages: string[]) {
  const project = scratch({ 'package.json': '{ "private": true, "type": "module" }' });
  await succeed(project, 'npm', 'install', '--no-audit', '--no-fund', ...packages);
  cpSync(new URL('fixtures', import.meta.url), project, { recursive: true });
  return project;
}

/** Gives a project the checkout's optional peers, which are built already. */
export function addPeers(project: string) {
  mkdirSync(join(project, 'node_modules/@sparticuz'), { recursive: true });
  for (const name of PEERS) {
    symlinkSync(join(ROOT, 'node_modules', name), join(project, 'node_modules', name), 'junction');
  }
}
