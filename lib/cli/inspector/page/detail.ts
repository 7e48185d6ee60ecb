/** What the selected row holds, with a column for each trace. */
import type { Item, Picture, Report, Row, Table } from '../report.js';
import { badge, element, SIDE_LETTERS, sideMark, type Child } from './dom.js';
import { itemOf } from './tree.js';

export function figure(frame: readonly Child[], caption: readonly Child[]): HTMLElement {
  return element('figure', {}, [...frame, element('figcaption', {}, caption)]);
}

export function pictureOf(report: Report, item: Item | null): Picture | undefined {
  return item?.picture === undefined ? undefined : report.pictures[item.picture];
}

export function sideFigure(report: Report, item: Item | null, side: number): HTMLElement {
  const mark = sideMark(side, report.sides.length);
  const { url, caption = item ? 'No picture.' : 'Not in this trace.' } =
    pictureOf(report, item) ?? {};
  if (!item || !url) return figure([element('p', { class: 'empty' }, [caption])], [mark]);
  const image = element('img', { src: url, alt: `The target after ${item.title}` });
  const later = item.pictureAfter && `Taken later, after ${item.pictureAfter}. `;
  return figure([image], [mark, later && element('strong', {}, [later]), caption]);
}

export function differenceFigure([a, b]: readonly (Picture | undefined)[]): Child {
  if (!a?.url || !b?.url) return false;
  if (a === b)
    return figure([element('p', { class: 'empty' }, ['The pictures are the same.'])], []);
  const images = [a, b].map(({ url }) => element('img', { src: url, alt: '' }));
  return figure([element('div', { class: 'blend' }, images)], ['Difference in colour, brightened']);
}

export function pictureSection(report: Report, { items }: Row): Child {
  const pictures = items.map((item) => pictureOf(report, item));
  if (!pictures.some(Boolean)) return false;
  const figures = items.map((item, side) => sideFigure(report, item, side));
  return element('div', { class: 'pictures' }, [...figures, differenceFigure(pictures)]);
}

/** Equal tables are one object, and are shown once. */
export function distinct(tables: readonly (Table | undefined)[]): Map<string, string>[] {
  return [...new Set(tables)].filter((one) => one !== undefined).map((one) => new Map(one));
}

export function namesIn(columns: readonly Map<string, string>[]): string[] {
  return [...new Set(columns.flatMap((column) => [...column.keys()]))];
}

export function tableSection(heading: string, columns: Map<string, string>[], row: Row): Child {
  const lines = namesIn(columns).map((name) => {
    const values = columns.map((column) => column.get(name) ?? '—');
    const differs = row.change === 'changed' && new Set(values).size > 1;
    return element('tr', { class: differs ? 'differs' : undefined }, [
      element('th', { scope: 'row' }, [name]),
      ...values.map((value) => element('td', {}, [value])),
    ]);
  });
  const letters = ['', ...SIDE_LETTERS].map((text) => element('th', { scope: 'col' }, [text]));
  const head = columns.length > 1 && element('tr', {}, letters);
  return element('section', {}, [
    element('h3', {}, [heading]),
    lines.length > 0
      ? element('table', { class: 'values' }, [head, ...lines])
      : element('p', { class: 'quiet' }, [heading === 'State' ? 'All defaults.' : 'None.']),
  ]);
}

/** With `other`, it marks the lines that the other text lacks. */
export function listing(text: string, other: string | undefined): HTMLElement {
  const known = new Set((other ?? text).split('\n'));
  const lines = text
    .split('\n')
    .map((line) => element('span', { class: known.has(line) ? '' : 'differs' }, [`${line}\n`]));
  return element('pre', {}, lines);
}

export function shaderSection(columns: readonly Map<string, string>[]): Child {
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
    .filter((one) => one.row === index)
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
