import { statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { blit, draw, framebuffer, pass, query, shader, withParameters, withQuery } from 'drawlist';
import { launchChromium } from '../support/browser.js';
import { HANG_MS } from '../support/child.js';
import {
  BLACK,
  BLUE,
  FRAGMENT,
  GREEN,
  RED,
  stripe,
  stripeModel,
  VERTEX,
} from './scenes/stripes.js';
import { answer, letters, project, traceText } from './support.js';

const browser = await launchChromium();
const page = await browser.newPage();
page.setDefaultTimeout(HANG_MS);
const faults: string[] = [];
page.on('pageerror', (error) => faults.push(error.message));
page.on('console', (message) => faults.push(message.text()));
page.on(
  'request',
  (request) => request.url().endsWith('/report.html') || faults.push(request.url()),
);
test.after(() => browser.close());

async function open(line: string, backend = 'webgl') {
  faults.length = 0;
  const told = await answer(`inspect ${line} -o report.html --backend ${backend}`);
  await page.goto(pathToFileURL('report.html').href);
  assert.equal(faults, []);
  return told;
}

async function press(...keys: string[]) {
  for (const key of keys) await page.keyboard.press(key);
}

const texts = (selector: string) => page.locator(selector).allTextContents();
const selected = async () => (await texts('[aria-selected=true] .title'))[0];
const values = (name: string) => texts(`article tr:has(th:text-is("${name}")) td`);

async function pictures() {
  const images = await page.locator('.stage > img').all();
  const urls = await Promise.all(images.map((image) => image.getAttribute('src')));
  return urls.map((url) => letters(Buffer.from(url!.split(',')[1], 'base64')));
}

const target = framebuffer({ label: 'scene', width: 4, height: 1 });
/** The last draw lies behind the others, so it shows whether depth outlasts each picture. */
const LAYERS = traceText([
  pass(
    { target, clearColor: BLACK },
    withParameters({ depthFunc: 'less' }, [
      stripe('first', 0, 0.25, RED),
      stripe('second', 0.25, 0.5, GREEN),
      stripe('behind', 0, 0.75, BLUE, 0.1),
    ]),
  ),
  blit(target, null, { flipX: true }),
]);

test('queries are shown, and a backend that lacks them still gives the pictures', async () => {
  const [seen, timer] = [query({ type: 'occlusion', label: 'seen' }), query({ type: 'timer' })];
  const draws = [stripe('first', 0, 0.25, RED), stripe('second', 0.25, 0.5, GREEN)];
  project({ a: traceText(pass({ target, timer, clearColor: BLACK }, withQuery(seen, draws))) });
  await open('a');
  await press('ArrowDown');
  assert.equal(await values('query'), ['timer']);
  await press('ArrowDown');
  assert.equal(await texts('article tr:has(th:has-text("seen")) td'), ['occlusion']);
  assert.equal(await pictures(), ['RKKK']);
});

for (const backend of ['webgl', 'webgpu']) {
  test(`${backend} gives the picture after each draw`, async () => {
    project({ a: LAYERS });
    assert.is((await open('a', backend)).backend, backend);
    const seen = [];
    for (let row = 0; row < 6; row++) {
      seen.push([await selected(), ...(await pictures())]);
      await press('ArrowDown');
    }
    assert.equal(seen, [
      ['frame 0', 'KBGR'],
      ['pass "scene"', 'RGBK'],
      ['draw 0 "first"', 'RKKK'],
      ['draw 1 "second"', 'RGKK'],
      ['draw 2 "behind"', 'RGBK'],
      ['blit 0', 'KBGR'],
    ]);
  });
}

test('a draw shows its uniforms, state and shader, and memory goes by resource', async () => {
  await page.getByText('draw 2 "behind"').click();
  assert.equal(await values('span'), ['[0, 0.75, 0.1]']);
  assert.equal(await values('depthTest'), ['true']);
  assert.equal(await values('topology'), ['triangle-strip']);
  assert.equal(await texts('pre'), [`${VERTEX}\n`, `${FRAGMENT}\n`]);
  await page.getByRole('button', { name: 'Memory' }).click();
  // Three buffers of 8 floats, the blit's of 6, and colour and depth of 4 texels each.
  assert.equal(await texts('td.number'), ['32B', '32B', '32B', '24B', '16B', '16B']);
  assert.match(await page.innerText('main'), '6 resources, 152B at the peak');
});

test('the keyboard filters, folds and moves', async () => {
  await press('/');
  await page.keyboard.type('secon');
  assert.equal(await texts('.title'), ['frame 0', 'pass "scene"', 'draw 1 "second"']);
  await press('Control+a', 'Backspace', 'Enter', 'ArrowLeft');
  assert.is(await selected(), 'pass "scene"');
  await press('ArrowLeft');
  assert.equal(await texts('.title'), ['frame 0', 'pass "scene"', 'blit 0']);
  await press('ArrowRight', 'ArrowRight');
  assert.is(await selected(), 'draw 0 "first"');
  await press('End');
  assert.is(await selected(), 'blit 0');
  assert.equal(faults, []);
});

test('two traces are lined up, with their differences', async () => {
  const [sky, sun] = [
    stripe('sky', 0, 1, BLUE),
    (color: number[]) => stripe('sun', 0, 0.25, color),
  ];
  project({
    a: traceText([pass({ label: 'main' }, [sky, stripe('old', 0.5, 0.75, BLACK), sun(RED)])]),
    b: traceText([pass({ label: 'main' }, [sky, sun([1, 0, 0, 0])]), pass({ target }, sky)]),
  });
  assert.is((await open('a b')).differences, 3);
  const rows = await page.locator('[role=treeitem]').all();
  assert.equal(
    await Promise.all(rows.map((row) => row.locator('.title, .badge').allTextContents())),
    [
      ['frame 0'],
      ['pass "main"'],
      ['draw 0 "sky"'],
      ['draw 1 "old"', 'only A'],
      ['draw 2 "sun"', 'differs'],
      ['pass "scene"', 'only B'],
      ['draw 0 "sky"', 'only B'],
    ],
  );
  assert.is(await selected(), 'draw 1 "old"');
  await press('n');
  assert.equal(await texts('tr.differs > *'), ['color', '[1, 0, 0, 1]', '[1, 0, 0, 0]']);
  assert.equal(await pictures(), ['RBKB', '(255,0,0,0)BBB']);
  await page.getByRole('button', { name: 'Differences (3)' }).click();
  await page.getByRole('button', { name: /added/ }).press('Enter');
  assert.is(await selected(), 'pass "scene"');
});

test('labels, names and shader text stay text, and the policy stops any other script', async () => {
  const label = '</script><img src=x onerror=alert(1)><!--';
  const fragment = `${FRAGMENT} // ${label} $& <script>`;
  const drawn = stripeModel(label, shader({ vertex: VERTEX, fragment }));
  const uniforms = { span: [0, 1, 0], color: RED };
  project({ '<b>&lt;': traceText(pass({ label }, draw(drawn, { uniforms }))) });
  await open('<b>&lt;');
  await press('End');
  assert.is(await selected(), `draw 0 "${label}"`);
  assert.is((await texts('pre'))[1], `${fragment}\n`);
  assert.is(await page.title(), '<b>&lt; - drawlist');
  assert.is(await page.locator('img[src=x]').count(), 0);
  await page.addScriptTag({ content: 'document.title = "ran"' }).catch(() => {});
  assert.is.not(await page.title(), 'ran');
});

test('with no GPU, or a target that PNG cannot hold, it says why a picture is missing', async () => {
  const integers = framebuffer({ width: 1, height: 1, color: ['r32uint'] });
  project({
    a: LAYERS,
    integers: traceText([pass({ clearColor: RED }), pass({ target: integers })]),
  });
  assert.is((await open('a -c webgpu.driver=none.json', 'webgpu')).pictures, 0);
  assert.match(await page.innerText('.notes'), /no pictures: .*no Vulkan driver/);
  assert.is((await texts('.title')).length, 6);
  await open('integers', 'webgpu');
  assert.match(await page.innerText('figure'), 'PNG cannot hold r32uint');
  assert.is((await open('integers')).pictures, 1);
  assert.match(await page.innerText('.notes'), /pictures end where webgl failed.*r32uint/);
});

test('10,000 draws make a small page that says what it left out', async () => {
  const draws = Array.from({ length: 10_000 }, (_, at) => stripe('bar', 0, (at + 1) / 10_000, RED));
  project({ a: traceText(pass({}, draws)) });
  assert.is((await open('a --pictures 4')).rows, 10_002);
  assert.ok(statSync('report.html').size < 3 * 2 ** 20);
  assert.match(await page.innerText('.notes'), '4 of 10000 pictures');
  await press('ArrowDown', 'ArrowDown');
  assert.match(await page.innerText('figcaption'), 'Taken later, after draw 3332');
  assert.equal(await pictures(), ['R...']);
  await press('End', 'ArrowUp');
  assert.is(await selected(), 'draw 9998 "bar"');
  assert.equal(await values('span'), ['[0, 0.9999, 0]']);
  assert.ok((await texts('.title')).length < 100);
});

test('control characters in a label are shown as escapes', async () => {
  project({ a: traceText(pass({ label: 'a\u202eb' }, stripe('c\x1bd', 0, 1, RED))) });
  await open('a');
  const shown = await page.locator('body').innerText();
  assert.match(shown, 'a\\u202eb');
  assert.not.ok(shown.includes('\u202e') || shown.includes('\x1b'));
});

test.run();
