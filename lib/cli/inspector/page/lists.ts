/** The views of memory and of differences. */
import type { Report, ResourceUse, Side } from '../report.js';
import { badge, button, element, sideMark } from './dom.js';

function resourceLine({ name, shape, bytes, size }: ResourceUse, most: number): HTMLElement {
  const bar = element('div', { class: 'bar' });
  bar.style.width = `${(100 * bytes) / most}%`;
  return element('tr', {}, [
    element('th', { scope: 'row' }, [name]),
    element('td', {}, [shape]),
    element('td', { class: 'number', title: `${bytes} bytes` }, [size]),
    element('td', { class: 'share' }, [bar]),
  ]);
}

export function memoryView({ sides }: Report): HTMLElement {
  const most = Math.max(1, ...sides.map(({ resources }) => resources[0]?.bytes ?? 0));
  const column = ({ memory, resources }: Side, side: number): HTMLElement => {
    const headings = ['Resource', 'Shape', 'Size', ''].map((text) =>
      element('th', { scope: 'col', class: text === 'Size' ? 'number' : undefined }, [text]),
    );
    return element('section', {}, [
      element('h2', {}, [sideMark(side, sides.length), memory]),
      element('table', { class: 'memory' }, [
        element('tr', {}, headings),
        ...resources.map((resource) => resourceLine(resource, most)),
      ]),
    ]);
  };
  return element('div', { class: 'sheet columns', tabindex: 0 }, sides.map(column));
}

export function differencesView({ differences }: Report, go: (row: number) => void): HTMLElement {
  const lines = differences.map(({ change, text, row }) => {
    const content = [badge(change), element('span', {}, [text])];
    return element('li', {}, [
      row === undefined ? element('div', {}, content) : button(content, () => go(row)),
    ]);
  });
  return element('div', { class: 'sheet' }, [
    lines.length > 0
      ? element('ol', { class: 'differences' }, lines)
      : element('p', { class: 'empty' }, ['The traces are the same.']),
  ]);
}
