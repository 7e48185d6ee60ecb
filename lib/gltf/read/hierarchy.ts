/** Checks that nodes form trees. */
import { checkLimit, invalid } from './faults.js';
import type { Json } from './schema.js';

export interface Hierarchy {
  /** For each node. A root's is -1. */
  readonly parents: readonly number[];
  /** All nodes, each after its parent. */
  readonly order: readonly number[];
}

export function readHierarchy(nodes: Json['nodes']): Hierarchy {
  const parents = nodes.map(() => -1);
  nodes.forEach(({ children }, parent) => {
    for (const child of children) {
      if (parents[child] >= 0) {
        const both = `nodes[${parents[child]}] and of nodes[${parent}]`;
        throw invalid(`nodes[${child}]`, `it is a child of ${both}: a cycle, or two parents`);
      }
      parents[child] = parent;
    }
  });

  const order: number[] = [];
  const depths = nodes.map(() => 0);
  const waiting = [...parents.keys()].filter((index) => parents[index] < 0).reverse();
  for (let index = waiting.pop(); index !== undefined; index = waiting.pop()) {
    depths[index] = (depths[parents[index]] ?? 0) + 1;
    checkLimit('depth', depths[index], `nodes[${index}]`);
    order.push(index);
    for (const child of nodes[index].children.toReversed()) waiting.push(child);
  }
  if (order.length === nodes.length) return { parents, order };

  // No root leads to this node, so its ancestors end in a cycle.
  let inCycle = depths.indexOf(0);
  for (let step = 0; step < nodes.length; step++) inCycle = parents[inCycle];
  throw invalid(`nodes[${inCycle}]`, 'it is its own ancestor, in a cycle of nodes');
}
