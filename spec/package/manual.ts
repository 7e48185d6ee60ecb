/** The pages of the manual, and their samples. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { built } from '../gltf/builder.js';
import { ROOT } from '../support/child.js';

export const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** What the samples expect to find beside them. */
export const SAMPLE_FILES = {
  'model.glb': built((file) => file.show(file.shape('sphere'), file.material())).glb(),
};

export const read = (page: string) => readFileSync(join(ROOT, page), 'utf8');

/** The complete modules of a page: those fenced as `js`. */
export function samplesOf(page: string) {
  return [...read(page).matchAll(/^```js\n(.*?)^```/gms)].map(([, sample]) => sample);
}

/** The files of a page, up to a heading: the blocks marked `file`, whose first line is a comment with their name. */
export function filesOf(page: string, until?: string): Record<string, string> {
  const [text] = until ? read(page).split(`\n${until}`) : [read(page)];
  const blocks = text.matchAll(/^```\w+ file\n\S+ (\S+)[^\n]*\n(.*?)^```/gms);
  return Object.fromEntries([...blocks].map(([, name, contents]) => [name, contents]));
}
