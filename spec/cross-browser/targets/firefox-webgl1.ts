import { runTarget } from '../run-target.js';

await runTarget('firefox-webgl1');
