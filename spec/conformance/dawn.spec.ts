import { runInNode } from './in-node.js';

await runInNode('dawn');
