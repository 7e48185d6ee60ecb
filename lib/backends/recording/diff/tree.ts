/** A trace as a tree to compare: submits hold steps, and passes hold draws. */
import { drawPlace, stepPlace } from '../../../plan/places.js';
import type { DrawRecord } from '../format/draws.js';
import { LikeDraws } from '../format/like-draws.js';
import { isDeclaration, type RecordKind, type TraceRecord } from '../format/records.js';
import type { Trace } from '../trace.js';
import { Contents, Shared, type Fields, type Keys } from './content.js';
import { drawFingerprint, fingerprint } from './fingerprint.js';

export interface Node {
  readonly kind: RecordKind;
  readonly line: number;
  /** Its number among those of its kind in its parent, from 0. */
  readonly index: number;
  /** Those of a draw lack its uniforms, and are one object for draws that differ only in those. */
  readonly fields: Fields;
  readonly uniforms: Fields | undefined;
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

const NO_CHILDREN: Node[] = [];

/** The nodes of one parent. */
class Siblings {
  readonly #counts = new Map<RecordKind, number>();

  constructor(readonly nodes: Node[] = []) {}

  /** Gives the place for the new node's own children. */
  add(kind: RecordKind, line: number, fields: Fields): Node[] {
    const index = this.#counts.get(kind) ?? 0;
    this.#counts.set(kind, index + 1);
    const children: Node[] = [];
    this.nodes.push({ kind, line, index, fields, uniforms: undefined, children, key: 0 });
    return children;
  }
}

function fieldsOf(record: TraceRecord, contents: Contents): Fields {
  const { kind: _kind, ...given } = record;
  return Object.assign(given, contents.of(record));
}

/** Makes the nodes of draws. Those that differ only in their uniforms share the work on all else. */
class DrawNodes {
  readonly #shared = new LikeDraws<{ readonly fields: Fields; readonly key: number }>();

  constructor(readonly contents: Contents) {}

  of(record: DrawRecord, line: number, index: number): Node {
    let like = this.#shared.get(record);
    if (!like) {
      const fields = { ...fieldsOf(record, this.contents), uniforms: undefined };
      like = this.#shared.set(record, { fields, key: fingerprint(fields) });
    }
    const { fields } = like;
    const uniforms = this.contents.uniformsOf(record);
    const key = drawFingerprint(uniforms, like.key);
    return { kind: 'draw', line, index, fields, uniforms, children: NO_CHILDREN, key };
  }
}

/** Gives a key for all the nodes together. */
function assignKeys(nodes: readonly Node[]): number {
  let key = 0;
  for (const node of nodes) {
    if (node.kind !== 'draw')
      node.key = fingerprint([node.kind, node.fields], assignKeys(node.children));
    key = fingerprint(node.key, key);
  }
  return key;
}

export function treeOf(trace: Trace, keys: Keys): Node[] {
  // Engines are slow to read frozen arrays, and quick to copy them.
  const [records, lines] = [[...trace.records], [...trace.lines]];
  const contents = new Contents(keys);
  const drawNodes = new DrawNodes(contents);
  const events = new Siblings();
  let steps = events;
  let draws: Node[] = [];
  for (let index = 0; index < records.length; index++) {
    const record = records[index];
    const line = lines[index];
    if (record.kind === 'draw') draws.push(drawNodes.of(record, line, draws.length));
    else if (isDeclaration(record) || record.kind === 'data' || record.kind === 'surface')
      contents.declare(record, line);
    else if (record.kind === 'submit' || record.kind === 'release')
      steps = new Siblings(events.add(record.kind, line, fieldsOf(record, contents)));
    else draws = steps.add(record.kind, line, fieldsOf(record, contents));
  }
  // What only a read has met belongs to no command.
  for (const [{ kind, fields }, line] of contents.unused) events.add(kind, line, fields);
  assignKeys(events.nodes);
  return events.nodes;
}
