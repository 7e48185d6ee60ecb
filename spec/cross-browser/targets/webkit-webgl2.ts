import { runTarget } from '../run-target.js';

await runTarget('webkit-webgl2');
