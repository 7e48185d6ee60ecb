/** Compares commands. For like draws, all but the uniforms is compared only once. */
import { areCloseUniforms } from './close.js';
import { Comparison, type Change, type Uses } from './compare.js';
import type { Fields, Shared } from './content.js';
import { labelOf, type Node } from './tree.js';

/** What is known about the fields of two commands. Each answer is found when it is first needed. */
interface Known {
  readonly after: Fields;
  isSame?: boolean;
  hasSameSetup?: boolean;
  isReported?: boolean;
  uses?: Uses[];
}

const SETUP_FIELDS = ['shader', 'vertices', 'target'];

const haveSameKey = (a: Shared, b: Shared): boolean => a.key === b.key;

export function hasSameName(a: Node, b: Node): boolean {
  return a.kind === b.kind && labelOf(a) === labelOf(b);
}

export class NodeComparison {
  readonly #tolerance: number;
  readonly #values: Comparison;
  /** For the fields of a command before, the latest that they were compared with. */
  readonly #pairs = new Map<Fields, Known>();

  constructor(tolerance: number) {
    this.#tolerance = tolerance;
    this.#values = new Comparison(tolerance);
  }

  isSame(a: Node, b: Node): boolean {
    if (a.key === b.key) return true;
    if (this.#tolerance === 0 || a.kind !== b.kind) return false;
    if (a.children.length !== b.children.length) return false;
    if (!this.#hasSameUniforms(a, b)) return false;
    if (!(this.#known(a, b).isSame ??= this.#values.isSame(a.fields, b.fields))) return false;
    return (
      a.children.length === 0 || a.children.every((child, at) => this.isSame(child, b.children[at]))
    );
  }

  hasSameSetup(a: Node, b: Node): boolean {
    if (!hasSameName(a, b)) return false;
    return (this.#known(a, b).hasSameSetup ??= SETUP_FIELDS.every((name) =>
      this.#values.isSame(a.fields[name], b.fields[name]),
    ));
  }

  report(a: Node, b: Node): readonly Change[] {
    if (!a.uniforms || !b.uniforms) return this.#values.report(a.fields, b.fields);
    const known = this.#known(a, b);
    if (known.isReported) known.uses ??= this.#values.usesIfTold(a.fields, b.fields);
    known.isReported = true;
    if (!known.uses) {
      const [before, after] = [a, b].map(({ fields, uniforms }) => ({ ...fields, uniforms }));
      return this.#values.report(before, after);
    }
    for (const uses of known.uses) uses.count++;
    return this.#values.reportUniforms(a.uniforms, b.uniforms);
  }

  #hasSameUniforms({ uniforms: before }: Node, { uniforms: after }: Node): boolean {
    if (before && after && areCloseUniforms(before, after, this.#tolerance, haveSameKey))
      return true;
    return this.#values.isSame(before, after, this.#tolerance);
  }

  #known({ fields: before }: Node, { fields: after }: Node): Known {
    let known = this.#pairs.get(before);
    if (known?.after !== after) this.#pairs.set(before, (known = { after }));
    return known;
  }
}
