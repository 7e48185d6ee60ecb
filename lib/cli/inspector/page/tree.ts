/** The tree of frames, passes and draws. Only the rows in sight are in the document. */
import type { Item, Row } from '../report.js';
import { badge, element } from './dom.js';

const ROW_HEIGHT = 26;
const SPARE_ROWS = 10;

export function itemOf({ items }: Row): Item {
  return items.find((item) => item !== null) as Item;
}

/** The index of each row's parent, or -1. */
function parentsOf(rows: readonly Row[]): number[] {
  const lastAtDepth: number[] = [];
  return rows.map(({ depth }, index) => {
    lastAtDepth[depth] = index;
    return lastAtDepth[depth - 1] ?? -1;
  });
}

export class Tree {
  readonly view = element('div', { role: 'tree', 'aria-label': 'Commands', tabindex: 0 });
  readonly content = element('div', { class: 'rows', role: 'none' });
  readonly collapsed = new Set<number>();
  readonly rows: readonly Row[];
  readonly parents: readonly number[];
  readonly onSelect: (index: number) => void;
  /** The rows that the filter lets through, with their ancestors. */
  matching: Set<number> | undefined;
  shown: number[] = [];
  selected = 0;

  constructor(rows: readonly Row[], onSelect: (index: number) => void) {
    this.rows = rows;
    this.parents = parentsOf(rows);
    this.onSelect = onSelect;
    this.view.append(this.content);
    this.view.addEventListener('scroll', () => this.paint());
    this.view.addEventListener('keydown', (event) => this.press(event));
    this.view.addEventListener('click', (event) => this.click(event.target as HTMLElement));
    new ResizeObserver(() => this.paint()).observe(this.view);
    this.layOut();
  }

  /** Outermost first. */
  ancestors(index: number): number[] {
    const parent = this.parents[index];
    return parent >= 0 ? [...this.ancestors(parent), parent] : [];
  }

  hasChildren(index: number): boolean {
    return this.parents[index + 1] === index;
  }

  /** Selects a row, also one that is folded away or filtered out. */
  select(index: number | undefined): void {
    if (index === undefined || !this.rows[index]) return;
    if (!this.shown.includes(index)) {
      for (const one of this.ancestors(index)) this.collapsed.delete(one);
      for (const one of [...this.ancestors(index), index]) this.matching?.add(one);
      this.layOut();
    }
    this.selected = index;
    const { view } = this;
    const top = this.shown.indexOf(index) * ROW_HEIGHT;
    view.scrollTop = Math.min(top, Math.max(view.scrollTop, top + ROW_HEIGHT - view.clientHeight));
    this.paint();
    this.onSelect(index);
  }

  filter(text: string): void {
    const wanted = text.trim().toLowerCase();
    const fits = (item: Item | null): boolean =>
      item !== null && `${item.title} ${item.summary}`.toLowerCase().includes(wanted);
    const found = this.rows.flatMap(({ items }, index) => (items.some(fits) ? index : []));
    this.matching = wanted ? new Set(found.flatMap((i) => [...this.ancestors(i), i])) : undefined;
    this.collapsed.clear();
    this.layOut();
    this.select(wanted ? found[0] : this.selected);
  }

  toggle(index: number): void {
    if (!this.collapsed.delete(index)) this.collapsed.add(index);
    this.layOut();
  }

  layOut(): void {
    const isOpen = (index: number): boolean => !this.collapsed.has(index);
    this.shown = [...this.rows.keys()].filter(
      (index) => (this.matching?.has(index) ?? true) && this.ancestors(index).every(isOpen),
    );
    this.content.style.height = `${this.shown.length * ROW_HEIGHT}px`;
    this.paint();
  }

  paint(): void {
    const { view, shown, selected } = this;
    const first = Math.max(0, Math.floor(view.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const count = Math.ceil(view.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS;
    const lines = shown.slice(first, first + count).map((row, at) => this.line(row, first + at));
    if (shown.length === 0) lines.push(element('p', { class: 'empty' }, ['Nothing to show.']));
    this.content.replaceChildren(...lines);
    view.setAttribute('aria-activedescendant', `row-${selected}`);
  }

  line(index: number, position: number): HTMLElement {
    const row = this.rows[index];
    const { title, summary } = itemOf(row);
    const attributes = {
      id: `row-${index}`,
      role: 'treeitem',
      'data-row': index,
      'aria-level': row.depth + 1,
      'aria-selected': index === this.selected,
      'aria-expanded': this.hasChildren(index) ? !this.collapsed.has(index) : undefined,
    };
    const line = element('div', attributes, [
      element('span', { class: 'twisty' }),
      element('span', { class: 'title' }, [title]),
      element('span', { class: 'summary' }, [summary]),
      badge(row.change),
    ]);
    line.style.top = `${position * ROW_HEIGHT}px`;
    line.style.height = `${ROW_HEIGHT}px`;
    return line;
  }

  click(target: HTMLElement): void {
    const row = target.closest<HTMLElement>('[data-row]')?.dataset.row;
    if (row === undefined) return;
    if (target.className === 'twisty' && this.hasChildren(Number(row))) this.toggle(Number(row));
    this.select(Number(row));
  }

  press(event: KeyboardEvent): void {
    const { shown, selected } = this;
    const page = Math.floor(this.view.clientHeight / ROW_HEIGHT);
    const isOpen = this.hasChildren(selected) && !this.collapsed.has(selected);
    const move = (by: number): void =>
      this.select(shown[Math.max(0, Math.min(shown.length - 1, shown.indexOf(selected) + by))]);
    const actions: Record<string, (() => void) | undefined> = {
      ArrowDown: () => move(1),
      ArrowUp: () => move(-1),
      PageDown: () => move(page),
      PageUp: () => move(-page),
      Home: () => move(-Infinity),
      End: () => move(Infinity),
      ArrowLeft: () => (isOpen ? this.toggle(selected) : this.select(this.parents[selected])),
      ArrowRight: () => (this.collapsed.has(selected) ? this.toggle(selected) : move(+isOpen)),
    };
    const action = actions[event.key];
    if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    action();
  }
}
