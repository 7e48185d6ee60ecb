import { chmodSync, readFileSync, rmSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cacheEntry } from '../../lib/node/cache.js';
import { scratch } from '../support/scratch.js';

const files = () => new Map([['file', Buffer.from('content')]]);

test('an entry is unpacked once, and again when a file is lost or cut short', () => {
  const cache = join(scratch(), 'cache');
  let unpackings = 0;
  const unpack = () => {
    unpackings++;
    return files();
  };
  const path = () => join(cacheEntry(cache, 'entry', unpack), 'file');
  assert.is(path(), path());
  assert.is(unpackings, 1);
  for (const damage of [rmSync, truncateSync]) {
    damage(path());
    assert.is(readFileSync(path(), 'utf8'), 'content');
  }
  assert.is(unpackings, 3);
});

test('a cache that others can write to, or that is a link, is refused', () => {
  const open = scratch();
  chmodSync(open, 0o777);
  const link = join(scratch(), 'link');
  symlinkSync(scratch(), link);
  for (const cache of [open, link]) {
    assert.throws(() => cacheEntry(cache, 'entry', files), /only this user can write/);
  }
});

test.run();
