import { DrawlistError } from '../../errors.js';
import { withUnixLineEnds } from '../../text.js';
import { createReplacer } from '../front/lexer.js';
import { checkLimit } from '../front/limits.js';

/** Applies a shader's `replace` to its WGSL, by the same rules as to GLSL: all at once, and bounded. */
export function replaceInWgsl(
  text: string,
  replace: Readonly<Record<string, string>> = {},
): string {
  if (Object.hasOwn(replace, ''))
    throw new DrawlistError('invalid-value', 'replace cannot have an empty key; remove it');
  const replacer = createReplacer(replace);
  if (!replacer) return text;
  checkLimit('comparisons', text.length * replacer.length);
  let { length } = text;
  return withUnixLineEnds(text).replace(replacer.pattern, (from) => {
    const to = replacer.texts.get(from) ?? from;
    checkLimit('source', (length += to.length - from.length));
    return to;
  });
}
