/** The one file that holds a report, with its script and style. */
import { createHash } from 'node:crypto';
import { printable } from '../../printable.js';
import { withUnixLineEnds } from '../../text.js';
import { SCRIPT, STYLE } from './bundle.js';
import type { Report } from './report.js';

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
  const policy = [
    "default-src 'none'",
    'img-src data:',
    `script-src ${hashSource(SCRIPT)}`,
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
<script type="module">${SCRIPT}</script>
</html>
`;
}
