import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { decodeText } from '../lib/text.js';
import { refusal } from './support/refusal.js';

const ENCODERS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-16LE': (text) => Buffer.from(text, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(text, 'utf16le').swap16(),
};

for (const [name, encode] of Object.entries(ENCODERS)) {
  test(`${name} is read with and without a mark`, () => {
    for (const text of ['', 'a', '// 頂点シェーダー 一\r\nvoid main() {} // é 🐇 \uFFFD\n']) {
      for (const marks of ['', '\uFEFF', '\uFEFF\uFEFF']) {
        assert.is(decodeText(encode(marks + text)), text);
      }
    }
  });

  test(`${name} that ends inside a character is refused at its last line`, async () => {
    const bytes = encode('one\r\ntwo\nthree 🐇').subarray(0, -1);
    await refusal(() => decodeText(bytes), 'file', /^line 3: /);
  });
}

test('a legacy code page is refused with the name, the line and the fix', async () => {
  const bytes = Buffer.from('a\n\nb\ncaf\xe9 au lait\nz\n', 'latin1');
  await refusal(() => decodeText(bytes, 'a.cfg', 'config'), 'config', /^a\.cfg:4: .*as UTF-8/);
});

test('UTF-32 is refused, not misread', async () => {
  await refusal(() => decodeText(Uint8Array.of(255, 254, 0, 0, 97, 0, 0, 0)), 'file', 'UTF-32');
});

test('a run of zeros in UTF-8 does not make it UTF-16', () => {
  const text = `{"version":1}\n${'\0'.repeat(101)}`;
  assert.is(decodeText(Buffer.from(text)), text);
});

test.run();
