import type { Change } from '../report.js';

export type Child = Node | string | false | null | undefined;

const SIDE_LETTERS = ['A', 'B'];
const CHANGE_WORDS: Readonly<Record<Change, string>> = {
  added: 'only B',
  removed: 'only A',
  changed: 'differs',
};

/** Strings become text nodes. Nothing in the page parses markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string | number | boolean | undefined>> = {},
  children: readonly Child[] = [],
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) made.setAttribute(name, String(value));
  }
  for (const child of children) {
    if (child) made.append(child);
  }
  return made;
}

export function badge(change: Change | undefined): Child {
  return change && element('span', { class: `badge ${change}` }, [CHANGE_WORDS[change]]);
}

/** The letter of a trace, if there are two. */
export function sideMark(side: number, sides: number): Child {
  return sides > 1 && element('b', { class: 'side' }, [SIDE_LETTERS[side]]);
}

export function button(children: readonly Child[], press: () => void): HTMLButtonElement {
  const made = element('button', { type: 'button' }, children);
  made.addEventListener('click', press);
  return made;
}
