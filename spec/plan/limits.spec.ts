/** Each refusal must come within a cap on the heap, and before the process is timed out. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { startModule } from '../support/child.js';

const PRELUDE = `
  const { buffer, draw, drawEach, framebuffer, list, pass, texture, validate, withUniforms } = await import('./lib/index.ts');
  const { dot, numbered } = await import('./spec/commands/fixtures.ts');
  const repeat = (times, wrap, seed) => Array.from({ length: times }).reduce(wrap, seed);
  const cyclic = [];
  cyclic.push(cyclic, cyclic);
  const check = (commands) => { for (const error of validate(commands)) throw error; };`;

const TOO_MUCH = {
  'list(cyclic)': /contain itself/,
  'withUniforms({ n: cyclic })': /contain itself/,
  'repeat(60, (inner) => list(inner, inner), numbered(1))': /10000000 commands/,
  'repeat(60, (inner) => list(inner, inner), null)': /10000000 commands/,
  'list(repeat(60, (inner) => [inner, inner], numbered(1)))': /10000000 commands/,
  'list(repeat(60, (inner) => [inner, inner], null))': /10000000 commands/,
  'drawEach(dot, Array(2e9))': /10000000 commands/,
  'repeat(501, (inner) => list(inner), null)': /more than 500 deep/,
  'withUniforms({ n: repeat(30, (inner) => [inner, inner], 1) })': /1000000 parts/,
  'check(pass({ target: framebuffer({ width: 2e9, height: 2e9 }) }))': /maxTextureSize/,
};

test('what is cyclic, multiplies or is too large is refused', async () => {
  const attempts = Object.keys(TOO_MUCH).map(
    (code) =>
      `try { ${code}; console.log('accepted'); } catch (error) { console.log(String(error)); }`,
  );
  const { stdout, stderr } = await startModule(PRELUDE + attempts.join('\n'), {
    NODE_OPTIONS: '--max-old-space-size=384',
  }).ended;
  const lines = stdout.split('\n');
  Object.entries(TOO_MUCH).forEach(([code, message], index) => {
    assert.match(
      lines[index] ?? '',
      /^DrawlistError \[limit\]/,
      `${code}: ${lines[index]} ${stderr}`,
    );
    assert.match(lines[index], message);
  });
});

test.run();
