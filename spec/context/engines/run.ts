/**
 * Compares unchanged engines through drawlist/context with the same on Chromium's own context.
 *
 *     npm run test:engines -- [engine ...] [--scenes pattern] [--on webgl2,webgpu,dawn]
 */
import { parseArgs } from 'node:util';
import { compare, ENGINES, type Outcome } from './compare.js';
import { LEAST_SHARE, LEVELS } from './scene.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    scenes: { type: 'string', default: '' },
    on: { type: 'string', default: 'webgl2,webgpu,dawn' },
  },
});

const engines = positionals.length > 0 ? positionals : ENGINES;
const ways = values.on.split(',') as Outcome['way'][];
let [passed, failed] = [0, 0];
for await (const { scene, way, share, error } of compare(
  engines,
  new RegExp(values.scenes),
  ways,
)) {
  const isAlike = share >= LEAST_SHARE;
  if (isAlike) passed++;
  else failed++;
  const figure = error ?? `${(share * 100).toFixed(2)}% within ${LEVELS}/255`;
  console.log(`${isAlike ? 'ok  ' : 'FAIL'}  ${scene}, on ${way}: ${figure}`);
}
console.log(`\n${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
