import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createDebugLog } from '../../../lib/node/config/index.js';
import { startModule } from '../../support/child.js';
import { refusal } from '../../support/refusal.js';
import { scratch } from '../../support/scratch.js';

const withoutStamps = (text) => text.replace(/^\d{4}-\S+Z \d+ /gm, '');

test('the filter chooses topics', () => {
  const cases = [
    [undefined, 'backend backend-gl golden'],
    ['backend', 'backend'],
    ['backend*', 'backend backend-gl'],
    ['-backend', 'backend-gl golden'],
    ['golden, backend*,-backend-gl', 'backend golden'],
  ];
  for (const [filter, topics] of cases) {
    const file = join(scratch(), 'new', 'log');
    const log = createDebugLog({ 'debug.file': file, 'debug.filter': filter });
    for (const topic of ['backend', 'backend-gl', 'golden']) log(topic, 'x');
    assert.is(withoutStamps(readFileSync(file, 'utf8')).replaceAll(': x\n', ' ').trim(), topics);
  }
});

test('lines are appended, and control characters are spelt out', () => {
  const file = join(scratch({ log: 'old\n' }), 'log');
  createDebugLog({ 'debug.file': file, 'debug.filter': undefined })('a', 'b\n\x1b[2J');
  assert.is(withoutStamps(readFileSync(file, 'utf8')), 'old\na: b\\x0a\\x1b[2J\n');
});

test('without a file, only a filter turns it on, to standard error', async () => {
  const { stdout, stderr } = await startModule(`
    import { createDebugLog } from './lib/node/config/index.js';
    createDebugLog({})('a', 'off');
    createDebugLog({ 'debug.filter': '*' })('a', 'on');`).ended;
  assert.equal([stdout, withoutStamps(stderr)], ['', 'a: on\n']);
});

test('a file that cannot be written is an error at once', async () => {
  await refusal(() => createDebugLog({ 'debug.file': scratch(), 'debug.filter': 'a' }), 'file');
});

test.run();
