/** The entry of the report's script: it puts the page together. */
import type { Report } from '../report.js';
import { detailOf } from './detail.js';
import { button, element, sideMark } from './dom.js';
import { differencesView, memoryView } from './lists.js';
import { pixelView } from './pixel.js';
import { Tree } from './tree.js';

function headerOf({ sides, backend, notes }: Report, tabs: HTMLElement): HTMLElement {
  const names = sides.map(({ name, summary }, side) =>
    element('p', {}, [
      sideMark(side, sides.length),
      element('strong', {}, [name]),
      element('span', { class: 'quiet' }, [summary]),
    ]),
  );
  const lines = notes.map((note) => element('li', {}, [note]));
  return element('header', {}, [
    element('div', { class: 'names' }, [
      element('h1', {}, ['drawlist']),
      element('div', {}, names),
      backend && element('p', { class: 'quiet' }, [`Pictures by ${backend}`]),
    ]),
    lines.length > 0 && element('ul', { class: 'notes', 'aria-label': 'Left out' }, lines),
    tabs,
  ]);
}

function keyHelp(isComparison: boolean): HTMLElement {
  const keys = [
    ['↑ ↓', 'move'],
    ['← →', 'fold'],
    ['/', 'filter'],
    ...(isComparison ? [['n p', 'next, previous difference']] : []),
  ];
  const hints = keys.map(([key, use]) => element('span', {}, [element('kbd', {}, [key]), use]));
  return element('p', { class: 'keys quiet' }, hints);
}

function filterBox(tree: Tree): HTMLInputElement {
  const label = 'Filter by label';
  const box = element('input', { type: 'search', placeholder: label, 'aria-label': label });
  box.addEventListener('input', () => tree.filter(box.value));
  box.addEventListener('keydown', (event) => {
    if (event.key !== 'Enter' && event.key !== 'ArrowDown') return;
    event.preventDefault();
    tree.view.focus();
  });
  return box;
}

/** Buttons that each show one view, and a function that does the same by number. */
function tabsOf(views: [string, HTMLElement][]): [HTMLElement, (at: number) => void] {
  const show = (chosen: number): void =>
    views.forEach(([, view], at) => {
      view.hidden = at !== chosen;
      buttons[at].setAttribute('aria-current', String(at === chosen));
    });
  const buttons = views.map(([name], at) => button([name], () => show(at)));
  return [element('nav', { 'aria-label': 'Views' }, buttons), show];
}

function start(): void {
  const report: Report = JSON.parse(document.getElementById('report')?.textContent ?? '');
  const isComparison = report.sides.length > 1;
  const detail = element('article', { tabindex: 0, 'aria-label': 'Details' });
  const tree = new Tree(report.rows, (index) =>
    detail.replaceChildren(detailOf(report, index, tree.ancestors(index))),
  );
  const filter = filterBox(tree);
  const go = (row: number | undefined): void => {
    show(0);
    tree.select(row);
    tree.view.focus();
  };
  const sidebar = element('aside', {}, [filter, tree.view, keyHelp(isComparison)]);
  const views: [string, HTMLElement][] = [
    ['Commands', element('div', { class: 'commands' }, [sidebar, detail])],
    ['Memory', memoryView(report)],
  ];
  if (isComparison) {
    views.push([`Differences (${report.differenceCount})`, differencesView(report, go)]);
  }
  const [history] = report.histories;
  if (history) views.push([`Pixel ${history.x},${history.y}`, pixelView(report, go)]);
  const [tabs, show] = tabsOf(views);
  const panels = views.map(([, view]) => view);
  document.body.append(headerOf(report, tabs), element('main', {}, panels));

  const changed = report.rows.flatMap(({ change }, index) => (change ? index : []));
  const shortcuts: Record<string, (() => void) | undefined> = {
    n: () => go(changed.find((index) => index > tree.selected) ?? changed[0]),
    p: () => go(changed.findLast((index) => index < tree.selected) ?? changed.at(-1)),
    '/': () => {
      show(0);
      filter.select();
    },
  };
  document.addEventListener('keydown', (event) => {
    const shortcut = shortcuts[event.key];
    if (!shortcut || event.target === filter || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    shortcut();
  });
  go(changed[0] ?? 0);
  if (history) show(views.length - 1);
}

start();
