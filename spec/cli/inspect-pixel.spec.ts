import { pathToFileURL } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  blit,
  framebuffer,
  pass,
  resize,
  shader,
  draw,
  withParameters,
  writeTexture,
} from 'drawlist';
import { createRecordingBackend, hashTrace, parseTrace, stringifyTrace } from 'drawlist/recording';
import { launchChromium } from '../support/browser.js';
import { BLUE, GREEN, RED, stripe, stripeModel, VERTEX } from './scenes/stripes.js';
import { answer, cannotRun, drawlist, project, traceText } from './support.js';

const [R, G, B] = ['255,0,0,255', '0,255,0,255', '0,0,255,255'];
const ADD = { blend: true, blendFunc: ['one', 'one'] } as const;

const PAINTED = pass({ label: 'main', clearColor: BLUE }, [
  stripe('wall', 0, 1, RED),
  stripe('beside', 0.5, 1, GREEN),
  stripe('same', 0, 0.5, RED),
  stripe('poster', 0.25, 0.5, GREEN),
  stripe('paint', 0, 0.5, RED),
]);

for (const backend of ['webgl', 'webgpu']) {
  async function changes(line: string) {
    const [history] = (await answer(`inspect a.jsonl -b ${backend} --pixel ${line}`)).histories;
    const listed = history.changes.map(({ place, value }) => `${place}: ${value}`);
    return history.before ? [`before: ${history.before}`, ...listed] : listed;
  }

  test(`${backend}: it lists each change, also one that is undone, and no other draw`, async () => {
    project({ 'a.jsonl': traceText(pass({}, stripe('cleared since', 0, 1, GREEN)), PAINTED) });
    const { stdout } = await drawlist(`inspect a.jsonl --pixel 1,0 -b ${backend}`);
    assert.equal(stdout.split('\n'), [
      'a.jsonl: Pixel 1,0 of canvas (rgba8unorm) is [255, 0, 0, 255]',
      '  [0, 0, 255, 255]  frame 1 > pass "main" > clear',
      '  [255, 0, 0, 255]  frame 1 > pass "main" > draw 0 "wall"',
      '  [0, 255, 0, 255]  frame 1 > pass "main" > draw 3 "poster"',
      '  [255, 0, 0, 255]  frame 1 > pass "main" > draw 4 "paint"',
      `3 of 5 draws to this target changed it, on ${backend}.`,
      '',
    ]);
  });

  test(`${backend}: it follows a target through frames, passes, writes and a blit`, async () => {
    const scene = framebuffer({ label: 'scene', width: 2, height: 1 });
    const sameTexture = framebuffer({ label: 'overlay', color: [scene.color[0]] });
    project({
      'a.jsonl': traceText(pass({ target: scene, clearColor: BLUE }), [
        writeTexture(scene.color[0], Uint8Array.of(0, 0, 0, 0, 0, 255, 0, 255)),
        pass({ label: 'main', clearColor: GREEN }),
        pass({ target: sameTexture, clearColor: false }, stripe('dot', 0.5, 1, RED)),
        pass({ target: scene, clearColor: false }),
        blit(scene, null, { flipX: true }),
      ]),
    });
    const [{ changes: onCanvas }] = (await answer(`inspect a.jsonl -b ${backend} --pixel 0,0`))
      .histories;
    assert.equal(
      onCanvas.map(({ kind, value, source }) => [kind, `${value}`, source]),
      [
        ['clear', G, undefined],
        ['blit', R, { target: 'framebuffer "scene" 2x1', x: 1, y: 0 }],
      ],
    );
    const inScene = await changes('1,0 --target scene');
    assert.equal(
      inScene.map((text) => text.split(': ')[1]),
      [B, G, R],
    );
    assert.match(
      inScene.join('\n'),
      /^frame 0 > pass "scene".*\nframe 1 > writeTexture.*\n.*"overlay" > draw 0 "dot"/,
    );
  });

  test(`${backend}: floats keep their value, and a hidden draw changes no depth`, async () => {
    const format = backend === 'webgl' ? 'rgba32float' : 'rgba16float';
    const target = framebuffer({ label: 'hdr', width: 1, height: 1, color: [format] });
    const draws = withParameters({ depthTest: true }, [
      stripe('sun', 0, 1, [40, -2, 0.25, 1], 0),
      stripe('hidden', 0, 1, RED, 0.5),
      stripe('glow', 0, 1, [42.5, -2, 0.25, 1], -0.5),
    ]);
    project({ 'a.jsonl': traceText(pass({ target }, draws)) });
    assert.equal(await changes('0,0'), [
      'frame 0 > pass "hdr": 0,0,0,0',
      'frame 0 > pass "hdr" > draw 0 "sun": 40,-2,0.25,1',
      'frame 0 > pass "hdr" > draw 2 "glow": 42.5,-2,0.25,1',
    ]);
    if (backend === 'webgl') {
      const line = 'inspect a.jsonl -b webgl --pixel 0,0 --attachment depth';
      return cannotRun(line, 'unsupported', 'depth-textures');
    }
    const depths = (await changes('0,0 --attachment depth')).map((text) => text.split(': ')[1]);
    assert.equal(
      depths.map((depth) => Number(depth).toFixed(5)),
      ['1.00000', '0.50000', '0.25000'],
    );
  });

  test(`${backend}: it starts after a resize or a release, and counts y from the bottom`, async () => {
    const small = framebuffer({ label: 'trail', width: 1, height: 1 });
    const large = resize(small, 1, 2);
    const lower = withParameters(
      { scissor: [0, 0, 1, 1], scissorTest: true },
      stripe('low', 0, 1, RED),
    );
    for (const isReleased of [false, true]) {
      const recorder = createRecordingBackend();
      recorder.submit(pass({ target: isReleased ? large : small, clearColor: BLUE }));
      if (isReleased) recorder.release(large);
      recorder.submit(pass({ target: large, clearColor: false }, lower));
      project({ 'a.jsonl': stringifyTrace(recorder.trace()) });
      assert.equal(await changes('0,0'), [
        'before: 0,0,0,0',
        `frame 1 > pass "trail" > draw 0 "low": ${R}`,
      ]);
      assert.equal(await changes('0,1'), ['before: 0,0,0,0']);
    }
  });
}

test('a second attachment of a multisampled target, across several batches of reads', async () => {
  const color = ['rgba8unorm', 'rgba8unorm'] as const;
  const target = framebuffer({ width: 1, height: 1, color, samples: 4 });
  const fragment = `uniform vec4 color;
    layout(location = 0) out vec4 first; layout(location = 1) out vec4 second;
    void main() { first = vec4(1); second = color; }`;
  const both = stripeModel('both', shader({ vertex: VERTEX, fragment }));
  const step = draw(both, { uniforms: { span: [0, 1, 0], color: [1 / 255, 0, 0, 0] } });
  project({ 'a.jsonl': traceText(pass({ target }, withParameters(ADD, Array(150).fill(step)))) });
  const [{ changes }] = (await answer('inspect a.jsonl --pixel 0,0 --attachment 1 -b webgpu'))
    .histories;
  assert.equal(
    changes.map(({ value }) => value[0]),
    [...Array(151).keys()],
  );
});

test('wrong questions say what is wanted', async () => {
  project({ 'a.jsonl': traceText(PAINTED), 'empty.jsonl': traceText([]) });
  await cannotRun('inspect a.jsonl', 'usage', '--pixel');
  await cannotRun('inspect a.jsonl -o a.html -t main', 'usage', '--pixel');
  for (const text of ['1', '-1,0', '0.5,0'])
    await cannotRun(`inspect a.jsonl --pixel=${text}`, 'usage', 'like 120,45');
  await cannotRun('inspect a.jsonl --pixel 4,0', 'usage', 'outside the 4x1 target');
  await cannotRun('inspect a.jsonl --pixel 0,0 -t mian', 'usage', '"main"');
  await cannotRun('inspect a.jsonl --pixel 0,0 --attachment depth', 'usage', 'only the colour');
  await cannotRun('inspect empty.jsonl --pixel 0,0', 'usage', 'there is no pass');
});

test('a hash trace is refused, since its pixels would be wrong', async () => {
  const target = framebuffer({ width: 64, height: 64 });
  const write = writeTexture(target.color[0], new Uint8Array(64 * 64 * 4).fill(9));
  const trace = hashTrace(parseTrace(traceText([write, blit(target, null)])));
  project({ 'a.jsonl': stringifyTrace(trace) });
  await cannotRun('inspect a.jsonl --pixel 0,0', 'no-pixels', '--data full');
});

test('the report opens on the history of each trace, and leads to its draws', async () => {
  project({
    'a.jsonl': traceText(pass({ label: 'main', clearColor: BLUE })),
    'b.jsonl': traceText(PAINTED),
  });
  await answer('inspect a.jsonl b.jsonl --pixel 3,0 -o report.html -b webgl');
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.goto(pathToFileURL('report.html').href);
    const swatches = await page
      .locator('.swatch')
      .evaluateAll((all) => all.map((one) => getComputedStyle(one).backgroundColor));
    assert.equal(swatches, [
      'rgb(0, 0, 255)',
      'rgb(0, 0, 255)',
      'rgb(255, 0, 0)',
      'rgb(0, 255, 0)',
    ]);
    await page.locator('.history button').last().click();
    assert.is(await page.locator('[aria-selected=true] .title').textContent(), 'draw 1 "beside"');
  } finally {
    await browser.close();
  }
});

test.run();
