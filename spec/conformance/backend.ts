/** npx tsx spec/conformance/backend.ts <module> [--chromium] */
import { parseArgs } from 'node:util';
import { runOnModule } from './custom.js';

const { values, positionals } = parseArgs({
  options: { chromium: { type: 'boolean' } },
  allowPositionals: true,
});
if (positionals.length !== 1)
  throw new Error('Give the module of one backend, and --chromium if it runs in a browser.');

await runOnModule(positionals[0], values.chromium ? 'chromium' : 'node');
