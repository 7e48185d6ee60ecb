/** The part of a shader that its types are read from. It changes far less often than the whole text. */
import { tokenize, type Token } from '../shaders/front/lexer.js';

/** Within a body, such a word shows that an `#if` or a macro has put the count of braces wrong. */
const STORAGE = ['uniform', 'attribute', 'in'];

/** The tokens without those in the bodies of functions. Directives stay wherever they are. */
function withoutBodies(tokens: readonly Token[]): Token[] {
  const kept: Token[] = [];
  let isDirective = false;
  let wasDirective = false;
  let previous = '';
  let depth = 0;
  for (const token of tokens) {
    const { text, gap } = token;
    if (gap === 'line') isDirective = text === '#';
    const wasInBody = depth > 0;
    if (!isDirective) {
      if (text === '{' && (wasInBody || previous === ')')) depth++;
      if (text === '}' && wasInBody) depth--;
      previous = text;
    }
    if (!isDirective && wasInBody && depth > 0 && !STORAGE.includes(text)) continue;
    const endsDirective = wasDirective && !isDirective;
    const spaced = wasInBody && !isDirective ? 'space' : gap;
    kept.push({ ...token, gap: endsDirective ? 'line' : spaced });
    wasDirective = isDirective;
  }
  return kept;
}

const GAPS = { none: '', space: ' ', line: '\n' };

/** A GLSL source with no comments, and with empty functions. */
export function outlineOf(text: string): string {
  const tokens = withoutBodies(tokenize({ stage: 'fragment', text }));
  return `${tokens.map((token) => GAPS[token.gap] + token.text).join('')}\n`;
}
