import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { ROOT } from '../support/child.js';
import { runOnModule } from './custom.js';

await runOnModule(join(ROOT, 'examples/backends/webgl2.ts'), 'chromium', {
  check: ({ passed, refused }) => assert.ok(passed.length > 2 * refused.size),
});
