/** A trace as a tree to compare: submits hold steps, and passes hold draws. */
import { drawPlace, stepPlace } from '../../../plan/places.js';
import { isDeclaration, type RecordKind } from '../format/records.js';
import type { Trace } from '../trace.js';
import { Contents, Shared, type Fields, type Keys } from './content.js';

export interface Node {
  readonly kind: RecordKind;
  readonly line: number;
  /** Its number among those of its kind in its parent, from 0. */
  readonly index: number;
  readonly fields: Fields;
  readonly children: Node[];
  /** Equal for nodes of equal content, children included. */
  key: number;
}

/** Its own label, or else that of what it writes to, as in errors. */
export function labelOf({ fields }: Node): string | undefined {
  const written = fields.target ?? fields.buffer ?? fields.texture;
  return (fields.label ?? (written instanceof Shared ? written.fields.label : undefined)) as
    string | undefined;
}

export function placeOf(node: Node): string {
  const label = labelOf(node);
  if (node.kind === 'draw') return drawPlace(node.index, label);
  return stepPlace(node.kind, node.index, label);
}

/** The nodes of one parent. */
class Siblings {
  readonly #counts = new Map<RecordKind, number>();

  constructor(readonly nodes: Node[] = []) {}

  /** Gives the place for the new node's own children. */
  add(kind: RecordKind, line: number, fields: Fields): Node[] {
    const index = this.#counts.get(kind) ?? 0;
    this.#counts.set(kind, index + 1);
    const children: Node[] = [];
    this.nodes.push({ kind, line, index, fields, children, key: 0 });
    return children;
  }
}

function assignKeys(nodes: readonly Node[], keys: Keys): number[] {
  return nodes.map(
    (node) => (node.key = keys.of([node.kind, node.fields, assignKeys(node.children, keys)])),
  );
}

export function treeOf({ records, lines }: Trace, keys: Keys): Node[] {
  const contents = new Contents(keys);
  const events = new Siblings();
  let [steps, draws] = [events, events];
  records.forEach((record, index) => {
    const line = lines[index];
    if (isDeclaration(record) || record.kind === 'data' || record.kind === 'surface')
      return contents.declare(record, line);
    const { kind, ...given } = record;
    const fields = Object.assign(given, contents.of(record));
    if (kind === 'draw') draws.add(kind, line, fields);
    else if (kind === 'submit' || kind === 'release')
      steps = new Siblings(events.add(kind, line, fields));
    else draws = new Siblings(steps.add(kind, line, fields));
  });
  // What only a read has met belongs to no command.
  for (const [{ kind, fields }, line] of contents.unused) events.add(kind, line, fields);
  assignKeys(events.nodes, keys);
  return events.nodes;
}
