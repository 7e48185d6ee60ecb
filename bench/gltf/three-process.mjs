/** A whole process that renders a model with three.js in Chromium. Its one argument is JSON. */
import { readFileSync, writeFileSync } from 'node:fs';
import { chromium } from 'playwright-core';

const { launch, script, input, output, side, hasEnvironment } = JSON.parse(process.argv[2]);
const browser = await chromium.launch(launch);
const page = await browser.newPage();
await page.addScriptTag({ path: script });
const png = await page.evaluate(
  (args) => globalThis.entry.toPng(...args),
  [readFileSync(input, 'base64'), side, hasEnvironment],
);
writeFileSync(output, png, 'base64');
// The clock stops here, so that closing the browser does not count against it.
console.log('written');
await browser.close();
