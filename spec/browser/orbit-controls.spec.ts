import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { openBrowser, type BrowserSession } from '../support/browser.js';

let browser: BrowserSession<typeof import('./orbit-controls-page.js')>;

test.before(async () => {
  browser = await openBrowser(new URL('orbit-controls-page.ts', import.meta.url));
});
test.before.each(() => browser.call('start'));
test.after(() => browser?.close());

/** The target, the distance, and yaw and pitch in half turns. */
const assertOrbit = async (orbit: number[], hasChanged = true) =>
  assert.equal(await browser.call('state'), { orbit, hasChanged });

async function drag(right: number, down: number, button: 'left' | 'right' = 'left') {
  const { mouse } = browser.page;
  await mouse.move(100, 100);
  await mouse.down({ button });
  await mouse.move(100 + right, 100 + down, { steps: 3 });
  await mouse.up({ button });
  await mouse.move(10, 10);
}

test('a drag turns the scene with the pointer, also past the edge of the element', async () => {
  await drag(400, 50);
  await assertOrbit([0, 0, 0, 10, -2, 0.25]);
});

test('a drag with the right button or with Shift keeps the target under the pointer', async () => {
  await drag(50, 20, 'right');
  await assertOrbit([-5, 2, 0, 10, 0, 0]);
  await browser.page.keyboard.down('Shift');
  await drag(-50, 0);
  await browser.page.keyboard.up('Shift');
  await assertOrbit([0, 2, 0, 10, 0, 0]);
});

test('the wheel zooms, within bounds', async () => {
  await browser.page.mouse.move(100, 100);
  await browser.page.mouse.wheel(0, -500);
  await assertOrbit([0, 0, 0, 5, 0, 0]);
  await browser.page.mouse.wheel(0, 1e6);
  await assertOrbit([0, 0, 0, 1000, 0, 0]);
});

test('two fingers zoom, and pan by their middle', async () => {
  const session = await browser.page.context().newCDPSession(browser.page);
  const touch = (type, xs: number[]) =>
    session.send('Input.dispatchTouchEvent', {
      type,
      touchPoints: xs.map((x, id) => ({ x, y: 100, id })),
    });
  await touch('touchStart', [100, 200]);
  await touch('touchMove', [100, 300]);
  await touch('touchEnd', []);
  await assertOrbit([-5, 0, 0, 5, 0, 0]);
});

test('after stop, nothing moves it', async () => {
  assert.is(await browser.call('stop'), 'pan-y');
  await drag(50, 50);
  await assertOrbit([0, 0, 0, 10, 0, 0], false);
});

test.run();
