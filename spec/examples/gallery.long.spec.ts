import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadImage } from 'drawlist/node';
import { EXAMPLES } from '../../examples/catalog.js';
import { pixelAt } from '../conformance/helpers.js';
import { built } from '../gltf/builder.js';
import { compress } from '../gltf/compress.js';
import { launchChromium } from '../support/browser.js';
import { HANG_MS, ROOT, startNode } from '../support/child.js';

// A small canvas and five frames a second, so that software rendering keeps up.
const viewport = { width: 288, height: 800 };
const SLOW_FRAMES = `
  globalThis.requestAnimationFrame = (step) => {
    const delay = 200 - (performance.now() % 200);
    return setTimeout(() => step(performance.now()), delay);
  };
  globalThis.cancelAnimationFrame = (request) => clearTimeout(request);`;

let server: ReturnType<typeof startNode>;
let browser: Browser;
let address: string;

test.before(async () => {
  server = startNode(['--import', 'tsx', 'examples/gallery/serve.ts']);
  const [line] = await once(server.child.stdout, 'data');
  address = /http:\/\/127\.0\.0\.1:\d+\S*/.exec(String(line))![0];
  browser = await launchChromium();
});
test.after(async () => {
  await browser?.close();
  server.child.kill();
  await server.ended;
});

/** Uses the gallery in a new page, after running `prelude` there. The console must stay free of errors. */
async function visit(hash: string, use: (page: Page) => Promise<void>, prelude = '') {
  const page = await browser.newPage({ viewport });
  page.setDefaultTimeout(HANG_MS);
  const errors: string[] = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  try {
    await page.addInitScript(SLOW_FRAMES + prelude);
    const response = (await page.goto(address + hash))!;
    assert.ok(response.ok(), await response.text());
    await use(page);
    assert.equal(errors, []);
  } finally {
    await page.close();
  }
}

function follow(page: Page, name: string) {
  return page.getByRole('link', { name, exact: true }).dispatchEvent('click');
}

/** Waits until the whole text of an element matches. */
function shows(page: Page, selector: string, pattern: string) {
  return page.waitForFunction(
    ([where, what]) =>
      new RegExp(`^${what}$`, 's').test(document.querySelector(where)!.textContent!),
    [selector, pattern],
    { polling: 25 },
  );
}

async function plays(page: Page, title: string) {
  await shows(page, '#title', title);
  await shows(page, '#counts', 'draws: [1-9][0-9]* · draw calls: [1-9][0-9]*');
  assert.is(await page.textContent('#problem'), '');
}

for (const [name, context] of [
  ['webgl1', 'webgl'],
  ['webgl2', 'webgl2'],
  ['webgpu', 'webgpu'],
]) {
  test(`${name} plays every example beside its source, and picks under the pointer`, () =>
    visit(`#bunny/${name}`, async (page) => {
      for (const example of EXAMPLES) {
        await follow(page, example.title);
        await plays(page, example.title);
        const source = readFileSync(join(ROOT, `examples/scenes/${example.name}.ts`), 'utf8');
        assert.is(await page.textContent('#source'), source);
      }
      assert.ok(await page.evaluate(`!!document.querySelector('canvas').getContext('${context}')`));

      // The last example is a grid of 4 by 3 views. Its top left one holds a coral cube.
      const box = (await page.locator('canvas').boundingBox())!;
      const [x, y] = [box.width / 8, box.height / 6].map(Math.round);
      const shot = await loadImage(await page.screenshot({ clip: box }));
      const [red, green, blue] = pixelAt(shot, x, shot.height - y);
      assert.ok(red > 1.5 * green && red > 1.5 * blue, `${[red, green, blue]} is not coral`);
      await page.mouse.move(box.x + x, box.y + y);
      await shows(page, '#picked', 'id 0: coral cube');
      await page.mouse.move(box.x + box.width - x, box.y + box.height - y);
      await shows(page, '#picked', 'id 22: amber drum');
      await page.mouse.move(0, 0);
      await shows(page, '#picked', '');
    }));
}

test('it says why a backend cannot start, and the switch leads to one that can', () =>
  visit(
    '#life/webgpu',
    async (page) => {
      await shows(page, '#problem', 'WebGPU cannot show this example.*backend-unavailable.*');
      assert.ok(await page.isVisible('#problem'));
      await follow(page, 'WebGL 1');
      await plays(page, 'Life');
    },
    'delete Navigator.prototype.gpu',
  ));

/** What the middle of the viewer's canvas shows, once it passes the test. */
async function untilMiddle(page: Page, passes: (pixel: number[]) => boolean) {
  const clip = (await page.locator('canvas').boundingBox())!;
  for (const end = Date.now() + HANG_MS; Date.now() < end;) {
    const shot = await loadImage(await page.screenshot({ clip }));
    if (passes(pixelAt(shot, shot.width >> 1, shot.height >> 1))) return;
  }
  assert.unreachable(`the viewer never showed ${passes}`);
}

async function drop(page: Page, files: Record<string, string | Uint8Array>) {
  const entries = Object.entries(files).map(
    ([name, content]) => [name, [...Buffer.from(content)]] as const,
  );
  await page.evaluate((dropped) => {
    const dataTransfer = new DataTransfer();
    for (const [name, bytes] of dropped)
      dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
    dispatchEvent(new DragEvent('drop', { dataTransfer }));
  }, entries);
}

test('the viewer shows a dropped model, turns it by the pointer, and outlives a bad file', () =>
  visit('viewer.html#webgl2', async (page) => {
    await plays(page, 'Suzanne');
    const card = built((file) => {
      file.show(file.shape('plane'), file.unlit({ baseColorFactor: [1, 0, 0, 1] }));
      file.show(file.shape('plane'), file.unlit({ baseColorFactor: [0, 1, 0, 1] }), {
        rotation: [0, 1, 0, 0],
      });
    });
    await drop(page, { 'card.bin': card.binary, 'card.gltf': card.gltf('data/card.bin') });
    await untilMiddle(page, ([red, green]) => red > 200 && green < 80);

    // A drag by the canvas's height is half a turn. This one goes on past its edge.
    const { x, y, height } = (await page.locator('canvas').boundingBox())!;
    await page.mouse.move(x + 5, y + 5);
    await page.mouse.down();
    await page.mouse.move(x + 5 + height, y + 5);
    await page.mouse.up();
    await untilMiddle(page, ([red, green]) => red < 80 && green > 200);

    await drop(page, { 'cut.glb': card.glb().subarray(0, 50) });
    await shows(page, '#problem', '.*cut.glb > JSON chunk: it is cut off.*');
    await drop(page, { 'small.glb': await compress(card.glb(), 'meshopt') });
    await plays(page, 'small.glb');
  }));

test('the server gives out nothing but the gallery', async () => {
  for (const path of ['package.json', 'serve.ts', 'scenes/..%2Fcatalog.ts', '__proto__']) {
    assert.is((await fetch(address + path)).status, 404, path);
  }
});

test('an unknown address shows the first example', () =>
  visit('#constructor/nothing', (page) => plays(page, 'Bunny')));

test.run();
