import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  buffer,
  draw,
  framebuffer,
  pass,
  texture,
  writeBuffer,
  type Commands,
  type Texture,
} from 'drawlist';
import { createRecordingBackend, diffTraces, parseTrace, replay } from 'drawlist/recording';
import { align } from '../../../lib/backends/recording/diff/align.js';
import { quad, RED, solid, textured } from '../../conformance/helpers.js';
import { refusal } from '../../support/refusal.js';
import { fileOf, recordsOf, tinted, traceOf, traceWith, VERSION_1 } from './support.js';

const main = (...draws: Commands[]) => pass({ label: 'main' }, draws);
const showing = (image: Texture) => draw(textured, { uniforms: { image } });
const texts = (before: Commands, after: Commands, tolerance = 0) =>
  diffTraces(traceOf(before), traceOf(after), { tolerance }).map(({ text }) => text);
const FRAGMENT = 'uniform vec4 color; out vec4 result; void main() { result = color; }';

test('a changed uniform is one difference, as text and as data', () => {
  const bunny = quad(FRAGMENT, { label: 'bunny' });
  const frame = (green: number) =>
    traceOf(main([1, 2, 3].map(tinted), draw(bunny, { uniforms: { color: [1, green, 0, 1] } })));
  assert.equal(diffTraces(frame(0.5), frame(0.5)), []);
  assert.equal(diffTraces(frame(0.5), frame(0.25)), [
    {
      change: 'changed',
      place: 'pass "main" > draw 3 "bunny"',
      path: 'uniform color[1]',
      before: 0.5,
      after: 0.25,
      beforeLine: 13,
      afterLine: 13,
      text: 'pass "main" > draw 3 "bunny": uniform color[1]: 0.5 -> 0.25',
    },
  ]);
});

test('one inserted draw is one difference, also when it shifts every number', () => {
  const [old, image] = [2, 4].map((width) => texture({ width, height: 1 }));
  const fresh = quad(
    'uniform sampler2D image; out vec4 to; void main() { to = texture(image, vec2(0)); }',
    { label: 'new', parameters: { cull: true } },
  );
  const rest = [
    tinted(1),
    showing(old),
    draw(solid, { uniforms: { color: RED }, parameters: { blend: true } }),
  ];
  const longer = main(draw(fresh, { uniforms: { image } }), rest);
  assert.equal(texts(main(rest), longer), ['pass "main" > draw 0 "new": added']);
  assert.equal(texts(longer, main(rest)), ['pass "main" > draw 0 "new": removed']);
});

test('an insertion beside a change pairs the right draws', () => {
  const image = texture({ width: 1, height: 1 });
  assert.equal(texts(main(tinted(1), tinted(2)), main(showing(image), tinted(3), tinted(2))), [
    'pass "main" > draw 0 "textured": added',
    'pass "main" > draw 1 "solid": uniform color[0]: 1 -> 3',
  ]);
});

test('whole passes and submits are one difference each, and several submits are named', () => {
  const shadows = pass({ label: 'shadows' }, [1, 2].map(tinted));
  const before = traceOf(main(tinted(1)), main(tinted(2)));
  const after = traceOf(main(tinted(1)), [shadows, main(tinted(2))], [shadows, shadows]);
  assert.equal(
    diffTraces(before, after).map(({ text }) => text),
    ['submit 1 > pass "shadows": added, with 2 draws', 'submit 2: added, with 2 commands'],
  );
  assert.equal(texts(main(tinted(1)), pass({ label: 'other' }, tinted(1))), [
    'pass "other": label: "main" -> "other"',
  ]);
});

test('a changed shader, buffer or canvas is told once, at its first use', () => {
  const frame = (last: string, left = 0) => {
    const attributes = {
      position: Float32Array.from({ length: 600 }, (_, at) => (at > 590 ? left : 0)),
    };
    const drawn = quad(`out vec4 to;\nvoid main() {\n${last}\n}`, { attributes });
    return main(draw(drawn), draw(drawn));
  };
  assert.equal(texts(frame('to = vec4(1);'), frame('// Black.\nto = vec4(1);')), [
    'pass "main" > draw 0: shader fragment line 3: none -> "// Black." (and in 1 later use)',
  ]);
  assert.equal(texts(frame('to = vec4(1);'), frame('to = vec4(1);', 0.1)), [
    'pass "main" > draw 0: attribute position buffer data[591]: 0 -> 0.1, and 8 more numbers (and in 1 later use)',
  ]);
  assert.equal(texts(frame('to = vec4(1);'), frame('to = vec4(1);', 0.1), 0.11), []);
  const [wide, narrow] = [300, 20].map((width) => traceWith({ width }, [main(), main()]));
  assert.equal(
    diffTraces(wide, narrow).map(({ text }) => text),
    ['pass "main": target width: 300 -> 20 (and in 1 later use)'],
  );
});

test('defaults are spelled out', () => {
  const changed = draw(solid, {
    uniforms: { color: RED },
    parameters: { depthFunc: 'never' },
    instances: 2,
  });
  assert.equal(texts(main(tinted(1)), pass({ label: 'main', clearColor: RED }, changed)).sort(), [
    'pass "main" > draw 0 "solid": instances: 1 -> 2',
    'pass "main" > draw 0 "solid": parameter depthFunc: "less" -> "never"',
    'pass "main" > draw 0 "solid": parameter depthTest: false -> true',
    'pass "main": clearColor[0]: 0 -> 1',
    'pass "main": clearColor[3]: 0 -> 1',
  ]);
});

test('resources that look alike are told apart by what was done to them', () => {
  const [ping, pong] = [0, 1].map(() => framebuffer({ width: 2, height: 2 }));
  const frame = (shown: typeof ping) => [
    pass({ target: ping }, tinted(1)),
    pass({ target: pong }),
    main(showing(shown.color[0])),
  ];
  assert.equal(texts(frame(ping), frame(pong)), [
    'pass "main" > draw 0 "textured": uniform image storage: another that looks the same (texture 1 in the first trace, texture 3 in the second)',
  ]);
});

test('the tolerance is for floats alone', async () => {
  assert.is(texts(main(tinted(0.5)), main(tinted(0.625)), 0.125).length, 0);
  assert.is(texts(main(tinted(0.5)), main(tinted(0.625)), 0.12).length, 1);
  assert.is(texts(main(tinted(NaN)), main(tinted(NaN)), 1).length, 0);
  assert.match(texts(main(tinted(NaN)), main(tinted(Infinity)), 1)[0], 'NaN -> Infinity');
  assert.match(texts(main(tinted(0)), main(tinted(-0)))[0], '0 -> -0');
  assert.is(texts(main(tinted(0)), main(tinted(-0)), 1e-9).length, 0);
  const counted = quad('uniform int n; out vec4 to; void main() { to = vec4(n); }');
  const frame = (n: number) => [
    writeBuffer(buffer({ byteLength: 4 }), Uint8Array.of(n)),
    main(draw(counted, { uniforms: { n }, count: n })),
  ];
  assert.is(texts(frame(1), frame(2), 5).length, 3);
  await refusal(() => texts([], [], -1), 'invalid-value', 'tolerance');
});

test('insertions are found among thousands of draws that all moved within the tolerance', () => {
  const reds = Array.from({ length: 3000 }, (_, index) => index);
  const after = reds.flatMap((red) => (red % 100 === 50 ? [-1, red + 0.01] : [red + 0.01]));
  const found = texts(main(reds.map(tinted)), main(after.map(tinted)), 0.02);
  assert.equal(
    found,
    Array.from({ length: 30 }, (_, at) => `pass "main" > draw ${50 + 101 * at} "solid": added`),
  );
  assert.is(texts(main(reds.map(tinted)), main(reds.map((red) => tinted(red + 0.5)))).length, 3000);
});

test('no change to any number of the version 1 file goes unnoticed', () => {
  const original = parseTrace(VERSION_1);
  let compared = 0;
  for (const { 0: digits, index } of VERSION_1.matchAll(/(?<=[:,[ ])\d+(?=[,\]}"])/g)) {
    // Version 2 holds all of version 1, so that number alone may change.
    if (index < VERSION_1.indexOf('\n')) continue;
    for (const step of [-4, -1, 1]) {
      const text =
        VERSION_1.slice(0, index) +
        (Number(digits) + step) +
        VERSION_1.slice(index + digits.length);
      let changed;
      try {
        changed = parseTrace(text);
      } catch {
        continue;
      }
      assert.ok(diffTraces(original, changed).length > 0, text.slice(index - 60, index + 20));
      compared++;
    }
  }
  assert.ok(compared > 100);
});

test('data is compared by its bytes, however it is stored', () => {
  const backend = createRecordingBackend({ width: 4, height: 2 });
  replay(parseTrace(VERSION_1), backend);
  assert.equal(recordsOf(backend.trace(), 'data'), []);
  const found = diffTraces(parseTrace(VERSION_1), backend.trace());
  assert.equal(
    found.map(({ text }) => text),
    ['submit 1: pending: 1 -> 0'],
  );
  const [one, other] = [0xffc00001, 0xffc00002].map((bits) =>
    writeBuffer(buffer({ byteLength: 4 }), new Float32Array(Uint32Array.of(bits).buffer)),
  );
  assert.match(texts(one, other)[0], /^writeBuffer 0: data: "sha256:\w+" -> "sha256:/);
});

test('what only a read met is compared too', () => {
  const [small, large] = [1, 2].map((width) =>
    parseTrace(fileOf({ kind: 'texture', id: 1, width, height: 1 })),
  );
  assert.equal(
    diffTraces(small, large).map(({ text }) => text),
    ['texture 0: width: 1 -> 2'],
  );
});

test('labels cannot command a terminal', () => {
  const [text] = texts([], pass({ label: '\u001b[2J\u009b\u202e\u200f\u061c\n' }));
  assert.is(text, 'pass "\\u001b[2J\\u009b\\u202e\\u200f\\u061c\\n": added');
});

test('alignment keeps every item in order, and pairs only what is alike', () => {
  const sequence = fc.array(fc.nat(12), { maxLength: 60 });
  const property = fc.property(sequence, sequence, (before, after) => {
    const pairs = align(before, after, (item) => item, [(a, b) => a === b]);
    assert.equal(
      pairs.flatMap(([item]) => item ?? []),
      before,
    );
    assert.equal(
      pairs.flatMap(([, item]) => item ?? []),
      after,
    );
    assert.ok(pairs.every(([a, b]) => a === undefined || b === undefined || a === b));
  });
  fc.assert(property, { seed: 7, numRuns: 300 });
});

test.run();
