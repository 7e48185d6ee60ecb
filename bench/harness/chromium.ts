/** A page for measuring. Unlike the specs' page, it has a fine timer and lets regl generate code. */
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Page } from 'playwright-core';
import { launchChromium } from '../../spec/support/browser.js';

/** Cross-origin isolation takes `performance.now` from steps of 100 µs to 5 µs. */
const ISOLATION = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};
const PAGE = '<!doctype html><link rel="icon" href="data:,"><body></body>';

/** Starts Chromium, and lends `use` an empty page that can import `script` as `/entry.js`. */
export async function withPage<T>(script: string, use: (page: Page) => Promise<T>): Promise<T> {
  const browser = await launchChromium();
  const server = createServer(({ url }, response) => {
    const [type, body] = url === '/entry.js' ? ['text/javascript', script] : ['text/html', PAGE];
    response.writeHead(200, { 'Content-Type': type, ...ISOLATION }).end(body);
  });
  try {
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    const page = await browser.newPage();
    page.on('console', (message) => {
      const isStall = message.text().includes('GPU stall due to ReadPixels');
      if (['error', 'warning'].includes(message.type()) && !isStall) console.error(message.text());
    });
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
    if (!(await page.evaluate('crossOriginIsolated'))) throw new Error('The page is not isolated');
    return await use(page);
  } finally {
    await browser.close();
    server.close();
  }
}
