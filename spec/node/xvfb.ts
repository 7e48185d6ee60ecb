/** Programs to give as the option `xvfb`. */
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../support/scratch.js';

export function program(script) {
  const path = join(scratch({ server: `#!/bin/sh\n${script}\n` }), 'server');
  chmodSync(path, 0o755);
  return path;
}

/** The real Xvfb, behind a script that notes the process and the arguments of each start. */
export function watchedXvfb() {
  const path = program('echo $$ "$@" >> "$0.log"; exec Xvfb "$@"');
  const starts = () => readFileSync(`${path}.log`, 'utf8').trim().split('\n');
  return { option: JSON.stringify({ xvfb: path }), starts, pid: () => parseInt(starts()[0]) };
}
