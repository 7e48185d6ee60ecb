/** Real shaders for the type-level reader: the examples', gl-transitions', and those in the other specs. */
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../support/child.js';
import { fragmentOf, type Transition } from '../transitions/drawing.js';

/** Every string in a folder's modules that looks like GLSL, with a `main`. A template's holes are filled with `1.0`. */
export function sourcesIn(folder: string) {
  const sources = new Set<string>();
  const visit = (node: ts.Node) => {
    if (ts.isStringLiteralLike(node)) sources.add(node.text);
    if (ts.isTemplateExpression(node)) {
      const texts = [node.head, ...node.templateSpans.map(({ literal }) => literal)];
      sources.add(texts.map(({ text }) => text).join('1.0'));
    }
    node.forEachChild(visit);
  };
  for (const name of readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })) {
    if (!name.endsWith('.ts')) continue;
    const text = readFileSync(join(ROOT, folder, name), 'utf8');
    visit(ts.createSourceFile(name, text, ts.ScriptTarget.Latest));
  }
  return [...sources]
    .filter((text) => /void main|\b(uniform|attribute|in|struct|define)\s.*;/s.test(text))
    .map((text) => (text.includes('void main') ? text : `${text}\nvoid main() { }`));
}

export function transitionSources() {
  const transitions: Transition[] = createRequire(import.meta.url)('gl-transitions');
  return transitions.map(fragmentOf);
}
