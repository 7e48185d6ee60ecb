import { readdirSync, readFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { built } from '../gltf/builder.js';
import { assertNear, encoded, pixelAt } from '../gltf/support.js';
import { answer, cannotRun, drawlist, letters, project } from './support.js';

const picture = (file: string) => PNG.sync.read(readFileSync(file));
const ball = built((file) =>
  file.show(file.shape('sphere'), file.material({ baseColorFactor: [0.8, 0.1, 0.1, 1] })),
);

/** A red square that covers one pixel of four, and moves by one each second. */
const slider = built((file) => {
  const node = file.show(file.shape('plane'), file.unlit({ baseColorFactor: [1, 0, 0, 1] }));
  file.camera({ xmag: 2, ymag: 0.5, znear: 1, zfar: 9 });
  file.animation([[node, 'translation', 'LINEAR', [0, 3], [-1.5, 0, 0, 1.5, 0, 0]]], 'forth');
  file.animation([[node, 'translation', 'LINEAR', [0, 3], [1.5, 0, 0, -1.5, 0, 0]]], 'back');
});
const STRIP = '--camera 0 --size 4x1 --tone-mapping none --backend webgl';

test('with no other flag, a model is framed, antialiased and lit, on a transparent background', async () => {
  project({ 'ball.glb': ball.glb() });
  assert.match(
    (await drawlist('render ball.glb -o ball.png')).stdout,
    /^Wrote ball.png \(frame 0, 1024x1024, webgpu\)/,
  );
  const shot = picture('ball.png');
  const row = Array.from({ length: 1024 }, (_, x) => pixelAt(shot, x, 512));
  assertNear(
    [row.findIndex((pixel) => pixel[3] > 0), row.findLastIndex((pixel) => pixel[3] > 0)],
    [51, 972],
    4,
  );
  assertNear(row[512], [encoded(0.8), encoded(0.1), encoded(0.1), 255], 30);
  const edges = [...shot.data.keys()].filter((at) => at % 4 === 3 && shot.data[at] % 255 > 0);
  assert.ok(edges.length > 1000);
  // No dark fringe: the PNG has straight alpha.
  assert.ok(edges.every((at) => shot.data[at - 3] > 80));
});

test('--time, --animation, --frames and --background', async () => {
  project({ 'a.GLB': slider.glb() });
  const lettersOf = async (flags: string) =>
    letters((await drawlist(`render a.GLB -o - ${STRIP} ${flags}`)).bytes);
  assert.is(await lettersOf(''), 'R...');
  assert.is(await lettersOf('--time 2'), '..R.');
  assert.is(await lettersOf('--time 1 --animation back --background #0000ff'), 'BBRB');
  assert.is(await lettersOf('--animation 1 --background 0f0'), 'GGGR');
  await answer(`render a.GLB -o f%d.png ${STRIP} --time 1 --frames 2 --fps 0.5`);
  assert.equal(['f0.png', 'f1.png'].map(letters), ['.R..', '...R']);
});

test('--environment, --exposure and --tone-mapping', async () => {
  const lit = built((file) => {
    file.show(file.shape('plane', { width: 2, height: 2 }), file.material({ roughnessFactor: 1 }));
    file.light({ type: 'directional', color: [1, 0, 0] });
    file.camera();
  });
  const green = Buffer.concat([Buffer.from('#?RGBE\n\n-Y 1 +X 1\n'), Buffer.of(0, 128, 0, 128)]);
  project({ 'a.gltf': lit.gltf(), 'green.hdr': green });
  const colorOf = async (flags: string) =>
    PNG.sync.read((await drawlist(`render a.gltf -o - -s 1x1 --camera 0 -b webgl ${flags}`)).bytes)
      .data;
  const direct = 0.97 / Math.PI;
  assertNear(await colorOf('--environment none --tone-mapping none'), [encoded(direct), 0, 0], 1);
  assertNear(
    await colorOf('--environment green.hdr --tone-mapping none'),
    [encoded(direct), encoded(0.5), 0],
    1.5,
  );
  // PBR Neutral presses a peak of p to 1 - 0.24² / (p - 0.52).
  assertNear(
    await colorOf('--environment none --exposure 4'),
    [encoded(1 - 0.0576 / (4 * direct - 0.52))],
    1,
  );
  await cannotRun('render a.gltf -o a.png --environment studi', 'file', /^studi: cannot read it/);
});

test('--turntable turns the model once round', async () => {
  const sides = built((file) => {
    file.show(file.shape('plane'), file.unlit({ baseColorFactor: [1, 0, 0, 1] }));
    file.show(file.shape('plane'), file.unlit({ baseColorFactor: [0, 1, 0, 1] }), {
      rotation: [0, 1, 0, 0],
    });
  });
  project({ 'card.glb': sides.glb() });
  await answer(
    'render card.glb -o spin/ --turntable --frames 4 -s 32x32 -b webgl --tone-mapping none',
  );
  const middles = readdirSync('spin').map(
    (name) => `${name} ${pixelAt(picture(`spin/${name}`), 16, 16).slice(0, 2)}`,
  );
  assert.equal(middles, [
    'card-000.png 255,0',
    'card-001.png 255,0',
    'card-002.png 0,255',
    'card-003.png 0,255',
  ]);
  await cannotRun('render card.glb -o spin.png --turntable', 'usage', 'put %03d in the output');
});

test('several models share a backend, and a bad one does not stop the rest', async () => {
  const odd = built((file) => [file.camera(), file.extension('ACME_fur')]);
  project({
    'a.glb': slider.glb(),
    'cut.glb': slider.glb().subarray(0, 99),
    'ball.glb': ball.glb(),
    'in/100%d.gltf': slider.gltf(),
    'odd.glb': odd.glb(),
  });
  const inputs = 'a.glb cut.glb none.glb ball.glb in/100%d.gltf odd.glb';
  const env = { DRAWLIST_DEBUG: 'backend', DRAWLIST_DEBUG_FILE: 'log' };
  const { status, stdout, stderr } = await drawlist(`render ${inputs} -o out ${STRIP}`, { env });
  assert.is(status, 2);
  assert.match(
    stdout,
    /^\[1\/6\] Wrote out.a.png .*\n\[5\/6\] .*\n\[6\/6\] .*\nRendered 3 of 6 models.\n$/,
  );
  assert.match(
    stderr,
    /\[2\/6\] cut.glb > JSON chunk: it is cut off.*\n.*none.glb: .*no such file.*\n.*ball.glb .*no camera 0.*\nnotice: odd.glb: .*"ACME_fur"/,
  );
  assert.equal(
    readdirSync('out').map((name) => `${name} ${letters(`out/${name}`)}`),
    ['100%d.png R...', 'a.png R...', 'odd.png ....'],
  );
  assert.is(readFileSync('log', 'utf8').match(/started/g)!.length, 1);

  const { files, failures } = await answer(`render a.glb cut.glb -o thumb-%s.png ${STRIP}`, 2);
  assert.equal(
    [files[0].input, files[0].file, failures[0].input, failures[0].code],
    ['a.glb', 'thumb-a.png', 'cut.glb', 'invalid-value'],
  );
});

test('slips are refused before any work', async () => {
  project({ 'a.glb': slider.glb(), 'in/a.gltf': slider.gltf(), 'b.glb': '', 'scene.js': '' });
  await cannotRun('render a.glb b.glb -o one.png', 'usage', '2 models cannot share one picture');
  await cannotRun('render a.glb in/a.gltf -o out', 'usage', /would both be saved as out.a.png/);
  await cannotRun('render a.glb scene.js -o out', 'usage', 'only models can be rendered together');
  await cannotRun('render a.glb -o b.glb', 'usage', 'the output is PNG');
  await cannotRun('record a.glb -o b.glb', 'usage', 'named as a model');
  await cannotRun(
    'render scene.js -o a.png --tone-mapping none',
    'usage',
    '--tone-mapping is for .glb and .gltf models',
  );
  await cannotRun('render a.glb -o a.png --background red', 'usage', 'It must be like "#20242c"');
});

test('record, diff, check and inspect take models', async () => {
  project({ 'a.glb': slider.glb(), 'cut.glb': slider.glb().subarray(0, 99) });
  const flags = '--camera 0 --size 4x1 --tone-mapping none --time 1';
  assert.is((await answer(`record a.glb -o a.jsonl ${flags}`)).draws, 1);
  for (const backend of ['webgl', 'webgpu']) {
    assert.is(letters((await drawlist(`render a.jsonl -o - -b ${backend}`)).bytes), '.R..');
  }
  assert.is((await answer(`diff a.jsonl a.glb ${flags}`)).count, 0);
  assert.is((await answer('check a.glb --target webgl1')).valid, true);
  assert.match((await answer('check cut.glb', 1)).problems[0].message, 'cut off');
  assert.ok((await answer(`inspect a.glb -o a.html -b webgl ${flags}`)).pictures > 0);
  assert.match(readFileSync('a.html', 'utf8'), 'modelMatrix');
});

test.run();
