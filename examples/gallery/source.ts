/** Shows source code. It only ever makes text nodes, so no source is read as markup. */

const TOKENS =
  /(\/\/.*|\/\*[^]*?\*\/|`[^`]*`|'[^'\n]*'|\b(?:import|export|default|from|const|type|function|return|async|await|for|if)\b)/;

function colored(token: string): HTMLElement {
  const className = token[0] === '/' ? 'comment' : /^['`]/.test(token) ? 'string' : 'keyword';
  return Object.assign(document.createElement('span'), { className, textContent: token });
}

export function showSource(element: HTMLElement, source: string): void {
  // Splitting by a group leaves the tokens at the odd places.
  const parts = source.split(TOKENS).map((part, index) => (index % 2 ? colored(part) : part));
  element.replaceChildren(...parts);
  element.scrollTo(0, 0);
}
