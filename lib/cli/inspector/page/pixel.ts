/** The view of what changed one pixel. */
import { BEFORE, causeText, headline, valueText } from '../pixel-words.js';
import type { ListedHistory, PixelValue, Report } from '../report.js';
import { button, element, sideMark, type Child } from './dom.js';

/** The colour without its alpha, clamped. Integers that are no colour get none. */
function swatch(value: PixelValue, format: string): Child {
  const isBytes = format.includes('8unorm');
  if (!isBytes && !/float|depth/.test(format)) return false;
  const levels = value.map((number) => (Number(number) || 0) * (isBytes ? 1 : 255));
  const [red, green = red, blue = levels.length === 1 ? red : 0] = levels.map((level) =>
    Math.min(255, Math.max(0, level)),
  );
  const made = element('div', { class: 'swatch' });
  made.style.backgroundColor = `rgb(${red} ${green} ${blue})`;
  return made;
}

export function pixelView({ histories }: Report, go: (row: number) => void): HTMLElement {
  const column = (history: ListedHistory, side: number): HTMLElement => {
    const line = (value: PixelValue, cause: Child): HTMLElement =>
      element('tr', {}, [
        element('td', {}, [swatch(value, history.format)]),
        element('td', {}, [valueText(value)]),
        element('td', {}, [cause]),
      ]);
    const lines = history.changes.map((change, index) => {
      const [row, cause] = [history.rows[index], causeText(change)];
      return line(change.value, row === null ? cause : button([cause], () => go(row)));
    });
    const headings = ['', 'Value', 'After'].map((text) => element('th', { scope: 'col' }, [text]));
    return element('section', {}, [
      element('h2', {}, [sideMark(side, histories.length), headline(history)]),
      element('table', { class: 'history' }, [
        element('tr', {}, headings),
        history.before && line(history.before, BEFORE),
        ...lines,
      ]),
    ]);
  };
  return element('div', { class: 'sheet columns', tabindex: 0 }, histories.map(column));
}
