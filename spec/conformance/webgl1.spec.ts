import { runInBrowser } from './in-browser.js';

await runInBrowser('webgl1');
