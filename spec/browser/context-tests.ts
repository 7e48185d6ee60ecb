/** What becomes of WebGL contexts after `destroy`, in every browser. */
import * as assert from 'uvu/assert';
import type { AddTest, PageSession } from '../support/browser.js';

export function addContextTests(
  add: AddTest,
  page: () => PageSession<typeof import('./contexts-page.js')>,
  version: 1 | 2,
) {
  const test: AddTest = (title, body) => add(`contexts of WebGL ${version}: ${title}`, body);

  test('20 destroyed backends do not cost a live one its contents', async () => {
    assert.equal(await page().call('outliveOthers', version), { losses: 0, picture: 'R' });
  });

  test('nor do new backends on their canvases', async () => {
    assert.equal(await page().call('outliveOthers', version, true), { losses: 0, picture: 'R' });
  });

  for (const when of ['at once', 'crowded out', 'later'] as const) {
    test(`a new backend draws on the canvas of a destroyed one, ${when}`, async () => {
      const { factsAtStart, factsAtEnd, ...rest } = await page().call('reuseCanvas', version, when);
      assert.equal(rest, { draws: 1, losses: 0, picture: 'RR RR' });
      assert.equal(factsAtStart.slice(0, 2), [`webgl${version}`, 2]);
      assert.equal(factsAtStart, factsAtEnd);
    });
  }

  test('a canvas in the page keeps its picture while hidden ones can go', async () => {
    assert.equal(await page().call('keepShownPicture', version), [0, 255, 0, 255]);
  });

  test('a context that the user gave, shares or made is never lost', async () => {
    assert.equal(await page().call('spareOthersContexts', version), [false, false, false]);
  });
}
