/** Makes the report of one trace or two. Every part of it is bounded, and notes say what was left out. */
import { diffTraces, type DifferenceGroup, type Trace } from '../../backends/recording/index.js';
import { missingData } from '../../backends/recording/hashes.js';
import { at, DrawlistError } from '../../errors.js';
import { plural } from '../../wording.js';
import type { Context } from '../context.js';
import { itemOf, picturesByNode, Tables } from './items.js';
import { memoryOf } from './memory.js';
import { outlineOf, type Outline } from './outline.js';
import { mostTelling, pairUp, worthPictures, type Pair } from './pairs.js';
import { Album, takePictures } from './pictures.js';
import type { ListedDifference, ListedHistory, PixelHistory, Report, Row, Side } from './report.js';
import { shortened, Words } from './words.js';

export interface Source {
  readonly name: string;
  readonly trace: Trace;
  readonly history?: PixelHistory;
}

/** One trace, with what has been found out about it. */
interface Subject extends Outline {
  readonly name: string;
  readonly words: Words;
  /** What a hash trace lacks, in words. */
  readonly missing: string | undefined;
  /** By line, an index into the album. */
  readonly taken: Map<number, number>;
}

const MAX_ROWS = 25_000;
const MAX_DIFFERENCES = 2000;
const MAX_PIXEL_CHANGES = 2000;
const MAX_RESOURCES = 1000;
const MAX_DIFFERENCE_LENGTH = 1000;

async function photograph(
  context: Context,
  subjects: readonly Subject[],
  chosen: ReadonlySet<Pair>,
  notes: Set<string>,
): Promise<Album> {
  const wantedBySide = subjects.map(
    (_, side) => new Set([...chosen].flatMap(({ nodes }) => nodes[side]?.moment ?? [])),
  );
  const album = new Album(wantedBySide.reduce((sum, { size }) => sum + size, 0));
  for (const [side, { name, nodes, events, taken, missing }] of subjects.entries()) {
    if (missing) {
      notes.add(`${name} has no pictures: ${missing}. Record it with --data full to see them.`);
      continue;
    }
    const wanted = wantedBySide[side];
    try {
      if (wanted.size > 0) await takePictures(context, events, { wanted, album, taken });
      const possible = new Set(nodes.flatMap(({ moment }) => moment ?? [])).size;
      if (taken.size === possible) continue;
      notes.add(
        `${name}: ${taken.size} of ${possible} pictures were taken; --pictures sets how many.`,
      );
    } catch (error) {
      if (!(error instanceof DrawlistError)) throw error;
      if (error.code === 'backend-unavailable') {
        notes.add(`There are no pictures: ${error.message}`);
        break;
      }
      notes.add(
        `${name}: the pictures end where ${album.backend ?? 'the backend'} failed, at ${error.message}`,
      );
    }
  }
  return album;
}

function sideOf(subject: Subject, notes: Set<string>): Side {
  const { name, nodes, events, uses, words } = subject;
  const { memory, resources } = memoryOf(subject, words);
  if (resources.length > MAX_RESOURCES) {
    notes.add(
      `${name}: only the largest ${MAX_RESOURCES} of ${resources.length} resources are listed.`,
    );
  }
  const pending = events.reduce((sum, one) => sum + (one.kind === 'submit' ? one.pending : 0), 0);
  if (pending > 0)
    notes.add(`${name} lacks ${plural(pending, 'draw')}, left out while a texture loaded.`);
  const counts = [
    plural(uses.size, 'frame'),
    plural(nodes.filter(({ step }) => step?.kind === 'pass').length, 'pass', 'passes'),
    plural(nodes.filter(({ draw }) => draw).length, 'draw'),
  ];
  return { name, summary: counts.join(', '), memory, resources: resources.slice(0, MAX_RESOURCES) };
}

function rowsOf(pairs: readonly Pair[], subjects: readonly Subject[], tables: Tables): Row[] {
  const pictures = subjects.map(({ nodes, taken }) => picturesByNode(nodes, taken));
  return pairs.map(({ depth, nodes, change }) => {
    const items = nodes.map((node, side) =>
      node ? { ...itemOf(node, subjects[side].words, tables), ...pictures[side].get(node) } : null,
    );
    return { depth, items, change };
  });
}

function listed(
  differences: readonly DifferenceGroup[],
  pairs: readonly Pair[],
): ListedDifference[] {
  const [inBefore, inAfter] = [0, 1].map(
    (side) => new Map(pairs.map(({ nodes }, row) => [nodes[side]?.line, row])),
  );
  return differences.slice(0, MAX_DIFFERENCES).map(({ change, text, commands }) => {
    const [row, ...otherRows] = commands.flatMap(
      ({ beforeLine, afterLine }) =>
        (change === 'added' ? inAfter.get(afterLine) : inBefore.get(beforeLine)) ?? [],
    );
    const lines = text.split('\n').map((line) => shortened(line, MAX_DIFFERENCE_LENGTH));
    return { change, text: lines.join('\n'), row, otherRows };
  });
}

function historiesOf(
  sources: readonly Source[],
  pairs: readonly Pair[],
  notes: Set<string>,
): ListedHistory[] {
  return sources.flatMap(({ name, history }, side) => {
    if (!history) return [];
    const changes = history.changes.slice(-MAX_PIXEL_CHANGES);
    const isWhole = changes.length === history.changes.length;
    if (!isWhole) {
      const which = `${changes.length} of the pixel's ${history.changes.length} changes`;
      notes.add(`${name}: the page lists only the last ${which}.`);
    }
    const rowOf = new Map(pairs.map(({ nodes }, row) => [nodes[side]?.line, row]));
    const rows = changes.map(({ line }) => rowOf.get(line) ?? null);
    return { ...history, before: isWhole ? history.before : undefined, changes, rows };
  });
}

export async function buildReport(
  context: Context,
  sources: readonly Source[],
  mostPictures: number,
): Promise<Report> {
  const notes = new Set<string>();
  const subjects = sources.map(({ name, trace }): Subject => {
    const missing = missingData(trace);
    return {
      ...at(name, () => outlineOf(trace)),
      name,
      missing,
      words: new Words(),
      taken: new Map(),
    };
  });
  const sides = subjects.map((subject) => sideOf(subject, notes));

  const tolerance = context.config.values['trace.tolerance'];
  const [first, second] = sources;
  const differences = second
    ? diffTraces(first.trace, second.trace, { tolerance, group: true })
    : [];
  if (differences.length > MAX_DIFFERENCES) {
    const which = `${MAX_DIFFERENCES} of ${differences.length} differences`;
    notes.add(`Only the first ${which} are listed; "drawlist diff" lists all.`);
  }

  const all = pairUp(
    subjects.map(({ nodes }) => nodes),
    differences,
  );
  const pairs = mostTelling(all, MAX_ROWS);
  if (pairs.length < all.length) {
    const which = 'those that differ, frames and passes, and the first draws';
    notes.add(`The tree has ${pairs.length} of ${all.length} rows: ${which}.`);
  }

  const { pictures, backend } = await photograph(
    context,
    subjects,
    worthPictures(pairs, mostPictures),
    notes,
  );
  const tables = new Tables();
  const rows = rowsOf(pairs, subjects, tables);
  if (tables.leftOut > 0) {
    notes.add(`For lack of room, the last rows lack ${plural(tables.leftOut, 'table')} of values.`);
  }
  return {
    sides,
    rows,
    tables: tables.all,
    pictures,
    backend,
    differences: listed(differences, pairs),
    differenceCount: differences.length,
    ungroupedCount:
      differences.length > 0 ? diffTraces(first.trace, second.trace, { tolerance }).length : 0,
    histories: historiesOf(sources, pairs, notes),
    notes: [...notes],
  };
}
