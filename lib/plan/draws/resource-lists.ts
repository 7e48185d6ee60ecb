/** The textures and buffers that a draw's shader gets. Each combination is checked once for a backend. */
import type { ShaderCode } from '../../descriptors/shader.js';
import type { GivenResource } from '../../descriptors/uniforms/check.js';
import type { RowLayout } from '../../shaders/row-layout.js';
import { Trie, type TrieNode } from '../../trie.js';
import type { Capabilities } from '../capabilities.js';
import type { Bound } from '../plan.js';
import { checkResources } from '../checks/uniforms.js';
import type { Problems } from '../problems.js';

export interface ResourceList {
  readonly resources: Bound['resources'];
  /** The builder that last added them to its submit. */
  addedBy: number;
}

const checked = new Trie<ResourceList>();

/** The lists of one setup: its own resources, with those of each draw's row filled in. */
export class ResourceLists {
  readonly #shared: (GivenResource | undefined)[];
  readonly #node: TrieNode<ResourceList>;

  constructor(
    private readonly code: ShaderCode,
    private readonly layout: RowLayout,
    given: readonly (GivenResource | undefined)[],
    private readonly capabilities: Capabilities,
  ) {
    this.#shared = given.slice();
    for (const index of layout.resourceIndices) this.#shared[index] = undefined;
    // The layout stands in for the row's resources, since the trie holds only objects weakly.
    const start = checked.root.child(capabilities).child(layout);
    this.#node = this.#shared.reduce((node, resource) => node.child(resource ?? layout), start);
  }

  /** `'pending'` while a texture loads. A list with problems is not remembered. */
  with(inRow: readonly GivenResource[], problems: Problems): ResourceList | 'pending' {
    const { length } = this.layout.resourceIndices;
    let node = this.#node;
    for (let index = 0; index < length; index++) node = node.child(inRow[index]);
    return node.value ?? this.#check(node, inRow, problems);
  }

  #check(
    node: TrieNode<ResourceList>,
    inRow: readonly GivenResource[],
    problems: Problems,
  ): ResourceList | 'pending' {
    const given = this.#shared.slice();
    this.layout.resourceIndices.forEach((index, at) => (given[index] = inRow[at]));
    const resources = checkResources(this.code, given, this.capabilities, problems);
    if (resources === 'pending') return resources;
    const list = { resources, addedBy: 0 };
    if (problems.found.length === 0) node.value = list;
    return list;
  }
}
