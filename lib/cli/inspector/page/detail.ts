/** What the selected row holds, with a column for each trace. */
import type { Item, Picture, Report, Row, Table } from '../report.js';
import { badge, element, sideMark, type Child } from './dom.js';
import { itemOf } from './tree.js';

/** Smaller pictures get enlarged, and should then show their pixels. */
const SMALL_SIDE = 256;

function figure(content: readonly Child[], caption: readonly Child[]): HTMLElement {
  const stage = element('div', { class: 'stage' }, content);
  return element('figure', {}, [stage, element('figcaption', {}, caption)]);
}

function emptyFigure(text: string, caption: readonly Child[]): HTMLElement {
  return figure([element('p', { class: 'empty' }, [text])], caption);
}

function image({ url, width = 1, height = 1 }: Picture, alt: string): HTMLElement {
  const isSmall = Math.max(width, height) <= SMALL_SIDE;
  const made = element('img', { src: url, alt, class: isSmall ? 'small' : undefined });
  made.style.setProperty('--ratio', String(width / height));
  return made;
}

/** Resources are numbered within each trace, so their numbers tell of no difference. */
function withoutNumbers(value: string): string {
  return value.replace(/ #\d+/g, '');
}

function pictureOf(report: Report, item: Item | null): Picture | undefined {
  return item?.picture === undefined ? undefined : report.pictures[item.picture];
}

function sideFigure(report: Report, item: Item | null, side: number): HTMLElement {
  const mark = sideMark(side, report.sides.length);
  if (!item) return emptyFigure('Not in this trace.', [mark]);
  const picture = pictureOf(report, item);
  if (!picture?.url) return emptyFigure(picture?.caption ?? 'No picture.', [mark]);
  const later = item.pictureAfter && `Taken later, after ${item.pictureAfter}. `;
  return figure(
    [image(picture, `The target after ${item.pictureAfter ?? item.title}`)],
    [mark, later && element('strong', {}, [later]), picture.caption],
  );
}

function differenceFigure([a, b]: readonly (Picture | undefined)[]): Child {
  if (!a?.url || !b?.url) return false;
  if (a === b) return emptyFigure('The pictures are the same.', []);
  if (a.width !== b.width || a.height !== b.height) return emptyFigure('The sizes differ.', []);
  const blend = element('div', { class: 'blend' }, [image(a, ''), image(b, '')]);
  return figure([blend], ['Difference in colour, times 4']);
}

function pictureSection(report: Report, { items }: Row): Child {
  const pictures = items.map((item) => pictureOf(report, item));
  if (!pictures.some(Boolean)) return false;
  const figures = items.map((item, side) => sideFigure(report, item, side));
  const isOneMoment = new Set(items.map((item) => item?.pictureAfter === undefined)).size === 1;
  const difference = isOneMoment && differenceFigure(pictures);
  return element('div', { class: 'pictures' }, [...figures, difference]);
}

/** Equal tables are one object, and are shown once. */
function distinct(tables: readonly (Table | undefined)[]): Map<string, string>[] {
  return [...new Set(tables)].filter((one) => one !== undefined).map((one) => new Map(one));
}

function namesIn(columns: readonly Map<string, string>[]): string[] {
  return [...new Set(columns.flatMap((column) => [...column.keys()]))];
}

function tableSection(heading: string, columns: Map<string, string>[], row: Row): Child {
  const lines = namesIn(columns).map((name) => {
    const values = columns.map((column) => column.get(name) ?? '—');
    const differs = row.change === 'changed' && new Set(values.map(withoutNumbers)).size > 1;
    const distinctValues = [...new Set(values)];
    const colspan = values.length / distinctValues.length;
    return element('tr', { class: differs ? 'differs' : undefined }, [
      element('th', { scope: 'row' }, [name]),
      ...distinctValues.map((value) => element('td', { colspan }, [value])),
    ]);
  });
  const letters = ['', 'A, or both', 'B'].map((text) => element('th', { scope: 'col' }, [text]));
  const head = columns.length > 1 && element('tr', {}, letters);
  return element('section', {}, [
    element('h3', {}, [heading]),
    lines.length > 0
      ? element('table', { class: 'values' }, [head, ...lines])
      : element('p', { class: 'quiet' }, [heading === 'State' ? 'All defaults.' : 'None.']),
  ]);
}

/** With `other`, it marks the lines that the other text lacks. */
function listing(text: string, other: string | undefined): HTMLElement {
  const known = new Set((other ?? text).split('\n'));
  const lines = text
    .split('\n')
    .map((line) => element('span', { class: known.has(line) ? '' : 'differs' }, [`${line}\n`]));
  return element('pre', {}, lines);
}

function shaderSection(columns: readonly Map<string, string>[]): Child {
  const parts = namesIn(columns).flatMap((name) => {
    const texts = [...new Set(columns.map((column) => column.get(name) ?? ''))];
    const listings = texts.map((text, side) =>
      element('div', {}, [
        element('h4', {}, [sideMark(side, texts.length), name]),
        listing(text, texts[1 - side]),
      ]),
    );
    return element('div', { class: 'columns' }, listings);
  });
  return parts.length > 0 && element('section', {}, [element('h3', {}, ['Shader']), ...parts]);
}

export function detailOf(report: Report, index: number, ancestors: readonly number[]): HTMLElement {
  const row = report.rows[index];
  const columns = (pick: (item: Item) => number | undefined): Map<string, string>[] =>
    distinct(row.items.map((item) => (item ? report.tables[pick(item) ?? -1] : undefined)));
  const path = ancestors.map((one) => itemOf(report.rows[one]).title).join(' › ');
  const titles = new Set(row.items.flatMap((item) => item?.title ?? []));
  const headings = new Set(row.items.flatMap((item) => Object.keys(item?.sections ?? {})));
  const differences = report.differences
    .filter((one) => one.row === index || one.otherRows.includes(index))
    .map(({ text }) => element('li', {}, [text]));
  return element('div', {}, [
    element('p', { class: 'quiet path' }, [path]),
    element('h2', {}, [[...titles].join(' → '), badge(row.change)]),
    differences.length > 0 && element('ul', { class: 'own-differences' }, differences),
    pictureSection(report, row),
    ...[...headings].map((heading) =>
      tableSection(
        heading,
        columns((item) => item.sections[heading]),
        row,
      ),
    ),
    shaderSection(columns((item) => item.shader)),
  ]);
}
