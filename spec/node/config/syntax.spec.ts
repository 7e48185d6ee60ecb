import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { DrawlistError } from '../../../lib/errors.js';
import { withValue } from '../../../lib/node/config/edit.js';
import { parseConfig } from '../../../lib/node/config/syntax.js';
import { refusal } from '../../support/refusal.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 300);

/** Before 2.45, git turned each tab or CR between words into a space, against its own manual. */
const withPlainBlanks = (value) => value?.replace(/[\t\r]/g, ' ') ?? null;

function byGit(input) {
  const args = ['config', '--file', '-', '--null', '--list'];
  const { status, stdout, error } = spawnSync('git', args, { input, encoding: 'utf8' });
  if (status === null) throw error;
  if (status !== 0) return 'refused';
  const pairs = stdout
    .split('\0')
    .slice(0, -1)
    .map((item) => item.split(/\n(.*)/s));
  return pairs.map(([key, value]) => [key, withPlainBlanks(value)]);
}

function byUs(text) {
  try {
    return parseConfig(text, 'file').map(({ key, value }) => [key, withPlainBlanks(value)]);
  } catch (error) {
    if (error instanceof DrawlistError && error.code === 'config') return 'refused';
    throw error;
  }
}

const joined = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((chosen) => chosen.join(''));
// prettier-ignore
const HEADERS = ['[core]', '[CORE]', '[image]', '[a.B]', '[a "B\\"\\x"]', '[debug] ', '[debug "x"]', '# c\\', ''];
// prettier-ignore
const VALUE_PIECES = ['a', 'é', ' ', '\t', '"x y"', '" #"', '""', '\\n', '\\t', '\\b', '\\\\', '\\"', '\\\n', '\\\r\n', ' # c', ';', '=', '['];
// prettier-ignore
const NOISE = [...VALUE_PIECES, '"', '\\', '\n', '\n', '\r', '\r\n', ']', '[a', '[a]', '.', '-', '1', '_', 'k=', '\f', '\u00a0', '\u2028'];

const entry = fc
  .tuple(fc.constantFrom('filter=', '\tFile = ', '  colour =', 'x-1\t= '), joined(VALUE_PIECES, 5))
  .map((parts) => parts.join(''));
const wellFormed = fc
  .tuple(
    fc.array(fc.oneof(fc.constantFrom(...HEADERS, 'filter', ' bare '), entry), { maxLength: 7 }),
    fc.constantFrom('\n', '\r\n'),
    fc.constantFrom('', '\n', '\nk=v\\'),
  )
  .map(([lines, lineEnd, last]) => lines.join(lineEnd) + last);
const damaged = fc
  .tuple(wellFormed, fc.nat(60), joined(NOISE, 4))
  .map(([text, at, noise]) => `\n${text.slice(0, at)}${noise}${text.slice(at)}`);

test('sections, quotes, escapes, comments and continued lines', () => {
  const text = '; top\n[Core "Sub"] Bare\n[a]\n b = " x#" y\tz\\\n  w\\n # note\nc=';
  assert.equal(
    parseConfig(text, 'file').map(({ key, value, line }) => [key, value, line]),
    [
      ['core.Sub.bare', null, 2],
      ['a.b', ' x# y\tz  w\n', 4],
      ['a.c', '', 6],
    ],
  );
});

test('each fault is named with its line and its fix', async () => {
  const cases = {
    '[core': 'section header',
    '[]': 'section header',
    'a = "open': 'quote is not closed',
    'a = C:\\golden': 'backslash must be doubled',
    'core.backend = webgl': 'then comes =',
    '<<<<<<< HEAD': 'a line must be',
  };
  for (const [line, words] of Object.entries(cases)) {
    const parse = () => parseConfig(`[s]\r\nx = a\\\r\nb\r\n${line}\r\ny = 1`, 'f');
    assert.is((await refusal(parse, 'config', words)).place, 'f:4');
  }
});

test('git reads generated files, whole and damaged, the same way', () => {
  const agrees = (text) => assert.equal(byUs(text), byGit(text));
  fc.assert(fc.property(fc.oneof(wellFormed, damaged), agrees), { seed: 7, numRuns: RUNS });
});

test('any text gives entries or a config error', () => {
  const text = fc.oneof(damaged, joined([...NOISE, '\0'], 30), fc.string({ unit: 'binary' }));
  fc.assert(
    fc.property(text, (input) => void byUs(input)),
    { seed: 7, numRuns: RUNS * 20 },
  );
});

test('the longest lines that a file can hold neither overflow nor hang', () => {
  const long = (piece) => piece.repeat(2 ** 20 / piece.length);
  for (const piece of [' ', '\\\\', 'a ', '""', '\\\n'])
    assert.is(byUs(`a=${long(piece)}`).length, 1);
  for (const piece of ['a', ' ', '\\"']) assert.is(byUs(`[a "${long(piece)}`), 'refused');
});

test('after a value is set, git reads it back, and all other entries as before', () => {
  const isOther = ([key]) => key !== 'debug.filter';
  const property = fc.property(wellFormed, joined(NOISE, 5), (text, value) => {
    fc.pre(byUs(text) !== 'refused');
    const edited = withValue(text, 'file', 'debug.filter', value);
    const ours = parseConfig(edited, 'file').findLast(({ key }) => key === 'debug.filter');
    assert.is(ours?.value, value);
    assert.equal(byGit(edited), byUs(edited));
    assert.equal(byUs(edited).filter(isOther), byUs(text).filter(isOther));
  });
  fc.assert(property, { seed: 7, numRuns: RUNS });
});

test.run();
