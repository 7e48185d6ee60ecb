/**
 * The one file that holds a report, with its script and style.
 *
 * The script is the compiled text of what the modules in `page/` export, in one scope. So that this
 * works, they export all that they declare, as functions, classes or JSON values; no two use one
 * name; and they import only types and each other, without renaming.
 */
import { createHash } from 'node:crypto';
import { printable } from '../../printable.js';
import { withUnixLineEnds } from '../../text.js';
import * as app from './page/app.js';
import * as detail from './page/detail.js';
import * as dom from './page/dom.js';
import * as lists from './page/lists.js';
import * as tree from './page/tree.js';
import type { Report } from './report.js';
import { BASE_STYLE } from './style/base.js';
import { TREE_STYLE } from './style/tree.js';
import { VIEWS_STYLE } from './style/views.js';

const STYLE = BASE_STYLE + TREE_STYLE + VIEWS_STYLE;

/** Loaders that are built on esbuild, such as tsx, wrap functions in calls of this. */
const PRELUDE = 'const __name = (named) => named;';

function pageScript(): string {
  const declarations = Object.entries({ ...dom, ...tree, ...detail, ...lists, ...app }).map(
    ([name, value]) =>
      `const ${name} = ${typeof value === 'function' ? value : JSON.stringify(value)};`,
  );
  // A browser hashes the text with its line ends made LF.
  return [PRELUDE, ...declarations, 'start();'].join('\n').replaceAll('\r\n', '\n');
}

function hashSource(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

/** Every text is escaped here, so that none from a trace can reorder or hide a part of the page. */
function toJson(report: Report): string {
  const escape = (_key: string, value: unknown): unknown =>
    typeof value === 'string' ? printable(withUnixLineEnds(value)) : value;
  return JSON.stringify(report, escape).replaceAll('<', '\\u003c');
}

export function toHtml(report: Report): string {
  const script = pageScript();
  const policy = [
    "default-src 'none'",
    'img-src data:',
    `script-src ${hashSource(script)}`,
    `style-src ${hashSource(STYLE)}`,
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
  ];
  const names = report.sides.map(({ name }) => name).join(' and ');
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${printable(names).replaceAll('&', '&amp;').replaceAll('<', '&lt;')} - drawlist</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
<body>
<noscript>This report needs JavaScript.</noscript>
<script type="application/json" id="report">${toJson(report)}</script>
<script type="module">${script}</script>
</html>
`;
}
