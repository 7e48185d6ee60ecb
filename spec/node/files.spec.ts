import { execFileSync, spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readBytes, readText, writeAtomic } from '../../lib/node/files.js';
import { loadText } from '../../lib/node/load-text.js';
import { HANG_MS } from '../support/child.js';
import { refusal } from '../support/refusal.js';
import { scratch } from '../support/scratch.js';

test('loadText gives one text for a file from any system, and readText keeps line ends', async () => {
  const folder = scratch({
    unix: 'é\nb\n',
    mac: 'é\rb\r',
    windows: Buffer.from('\uFEFFé\r\nb\r\n', 'utf16le'),
  });
  for (const name of fs.readdirSync(folder))
    assert.is(await loadText(join(folder, name)), 'é\nb\n');
  assert.is(readText(join(folder, 'windows')), 'é\r\nb\r\n');
});

test('loadText takes a line that is not UTF-8 as Windows-1252', async () => {
  const old = Buffer.from('// \xa9 \x80\x93\x9f\r\n', 'latin1');
  const folder = scratch({ old, mixed: Buffer.concat([Buffer.from('\uFEFF// é\n'), old]) });
  assert.is(await loadText(join(folder, 'old')), '// © €“Ÿ\n');
  assert.is(await loadText(join(folder, 'mixed')), '// é\n// © €“Ÿ\n');
});

test('a file that cannot be read is named, with the cause', async () => {
  const folder = scratch({ cut: Buffer.from('\uFEFFa\nb', 'utf16le').subarray(0, -1) });
  await refusal(() => loadText(join(folder, 'cut')), 'file', 'cut:2: ');
  await refusal(() => loadText(join(folder, 'none')), 'file', /none: .*no such file/);
  await refusal(() => loadText(folder), 'file', 'is a folder');
  for (const file of [undefined, 3, '', new URL('data:,a'), 'http://127.0.0.1/a.glsl']) {
    await refusal(() => loadText(file as never), 'invalid-value', 'path or a file: URL');
  }
});

test('reading stops at the limit, also on a device without end', async () => {
  const path = join(scratch({ a: '12345' }), 'a');
  assert.is(readBytes(path, 5).length, 5);
  await refusal(() => readBytes(path, 4), 'limit');
  await refusal(() => readBytes('/dev/zero', 1e6), 'limit');
});

test('a write replaces the file whole, keeps its mode, and leaves nothing else', () => {
  const folder = scratch({ a: 'old' });
  const path = join(folder, 'a');
  fs.chmodSync(path, 0o600);
  const reader = fs.openSync(path, 'r');
  writeAtomic(path, 'new');
  assert.equal([fs.readFileSync(reader, 'utf8'), readText(path)], ['old', 'new']);
  assert.equal([fs.statSync(path).mode & 0o777, fs.readdirSync(folder)], [0o600, ['a']]);
  fs.closeSync(reader);
});

test('a write follows links, also one that leads nowhere yet', () => {
  const folder = scratch({ there: 'old' });
  for (const name of ['there', 'not-yet']) {
    const link = join(folder, `to-${name}`);
    fs.symlinkSync(name, link);
    writeAtomic(link, 'new');
    assert.equal([fs.readlinkSync(link), readText(join(folder, name))], [name, 'new']);
  }
});

test('a write to a pipe goes through it', async () => {
  const path = join(scratch(), 'pipe');
  execFileSync('mkfifo', [path]);
  const reader = spawn('cat', [path], { timeout: HANG_MS });
  writeAtomic(path, 'through');
  assert.equal([await text(reader.stdout), fs.statSync(path).isFIFO()], ['through', true]);
});

test('a failed write keeps the old file and leaves nothing else', async () => {
  const folder = scratch({ a: 'old' });
  await refusal(() => writeAtomic(join(folder, 'a'), 5 as never), 'file');
  await refusal(() => writeAtomic(join(folder, 'a', 'b'), 'new'), 'file', 'not a folder');
  await refusal(() => writeAtomic(folder, 'new'), 'file', 'is a folder');
  assert.equal([fs.readdirSync(folder), readText(join(folder, 'a'))], [['a'], 'old']);
});

test.run();
