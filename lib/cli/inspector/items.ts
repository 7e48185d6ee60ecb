/** Turns nodes into the items of a report, within a budget of text. */
import type { Shader } from '../../descriptors/shader.js';
import { describe, sourcesOf } from './describe.js';
import type { Node } from './outline.js';
import type { Item, Table } from './report.js';
import type { Words } from './words.js';

const MAX_TEXT = 16 * 2 ** 20;
const LEFT_OUT: Table = [['left out', 'The page has no room for more text.']];

/** The tables of a report. Equal ones are kept once. */
export class Tables {
  readonly all: Table[] = [];
  leftOut = 0;
  readonly #byText = new Map<string, number>();
  readonly #byShader = new Map<Shader, number>();
  #textLeft = MAX_TEXT;

  add(table: Table): number {
    const text = JSON.stringify(table);
    const known = this.#byText.get(text);
    if (known !== undefined) return known;
    if (text.length > this.#textLeft && table !== LEFT_OUT) {
      this.leftOut++;
      return this.add(LEFT_OUT);
    }
    this.#textLeft -= text.length;
    this.#byText.set(text, this.all.length);
    return this.all.push(table) - 1;
  }

  addShader(shader: Shader): number {
    if (!this.#byShader.has(shader)) this.#byShader.set(shader, this.add(sourcesOf(shader)));
    return this.#byShader.get(shader) as number;
  }
}

/** For each node its own picture, and for a draw with none the next one taken in its pass. */
export function picturesByNode(
  nodes: readonly Node[],
  taken: ReadonlyMap<number, number>,
): Map<Node, Pick<Item, 'picture' | 'pictureAfter'>> {
  const found = new Map<Node, Pick<Item, 'picture' | 'pictureAfter'>>();
  let later: Pick<Item, 'picture' | 'pictureAfter'> | undefined;
  for (const node of nodes.toReversed()) {
    const picture = taken.get(node.moment ?? 0);
    if (picture !== undefined) found.set(node, { picture });
    else if (later && node.draw) found.set(node, later);
    if (!node.draw) later = undefined;
    else if (picture !== undefined) later = { picture, pictureAfter: node.title };
  }
  return found;
}

export function itemOf(node: Node, words: Words, tables: Tables): Item {
  const { summary, sections, shader } = describe(node, words);
  const indices = Object.entries(sections).map(([heading, table]) => [heading, tables.add(table)]);
  return {
    title: node.title,
    summary,
    sections: Object.fromEntries(indices),
    shader: shader && tables.addShader(shader),
  };
}
