import { css } from './css.js';

/** Colours, text and the header. */
export const BASE_STYLE = css`
  :root {
    color-scheme: light dark;
    --paper: #fff;
    --panel: #f5f6f8;
    --ink: #1c2128;
    --quiet: #59636e;
    --line: #d8dde3;
    --accent: #0b62d6;
    --selected: #dbe9fd;
    --changed: #fff1c2;
    --added: #d2f4dc;
    --removed: #ffdcd9;
    --code: 12.5px/1.55 ui-monospace, 'SF Mono', Menlo, Consolas, 'DejaVu Sans Mono', monospace;
  }
  @media (prefers-color-scheme: dark) {
    :root {
      --paper: #14171c;
      --panel: #1c2027;
      --ink: #e4e8ed;
      --quiet: #9aa5b1;
      --line: #333a44;
      --accent: #6cb0ff;
      --selected: #1d3a5f;
      --changed: #4a3c10;
      --added: #17452a;
      --removed: #5a2323;
    }
  }
  * {
    box-sizing: border-box;
    margin: 0;
  }
  [hidden] {
    display: none !important;
  }
  :focus-visible {
    outline: 2px solid var(--accent);
    outline-offset: -2px;
  }
  body {
    display: flex;
    flex-direction: column;
    height: 100vh;
    background: var(--paper);
    color: var(--ink);
    font:
      14px/1.45 system-ui,
      sans-serif;
    overflow-wrap: anywhere;
  }
  main {
    flex: 1;
    min-height: 0;
  }
  h1 {
    font-size: 15px;
    color: var(--accent);
    white-space: nowrap;
  }
  h2 {
    font-size: 18px;
    margin-bottom: 12px;
  }
  h3 {
    font-size: 14px;
    margin: 20px 0 6px;
  }
  h4 {
    font-size: 12.5px;
    font-weight: 500;
    color: var(--quiet);
    margin: 8px 0 4px;
  }
  button,
  input {
    font: inherit;
    color: inherit;
  }
  button {
    border: 0;
    background: none;
    cursor: pointer;
    text-align: left;
  }
  .quiet {
    color: var(--quiet);
  }
  .empty {
    padding: 16px;
    color: var(--quiet);
    text-align: center;
  }
  .side {
    display: inline-block;
    min-width: 18px;
    margin-right: 8px;
    border-radius: 4px;
    background: var(--ink);
    color: var(--paper);
    font-size: 11px;
    line-height: 18px;
    text-align: center;
  }
  .badge {
    flex: none;
    padding: 0 7px;
    border-radius: 9px;
    font:
      600 11px/18px system-ui,
      sans-serif;
    white-space: nowrap;
  }
  h2 .badge {
    margin-left: 10px;
    vertical-align: 3px;
  }
  .changed,
  .differs {
    background: var(--changed);
  }
  .added {
    background: var(--added);
  }
  .removed {
    background: var(--removed);
  }
  .columns {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(100%, 340px), 1fr));
    gap: 0 20px;
    align-content: start;
  }

  header {
    padding: 10px 16px 0;
    border-bottom: 1px solid var(--line);
    background: var(--panel);
  }
  .names {
    display: flex;
    flex-wrap: wrap;
    gap: 2px 20px;
    align-items: baseline;
  }
  .names > div {
    flex: 1 1 300px;
  }
  .names strong {
    margin-right: 12px;
  }
  .notes {
    max-height: 18vh;
    margin-top: 8px;
    padding: 6px 12px;
    overflow: auto;
    border-radius: 6px;
    background: var(--changed);
    font-size: 13px;
    list-style: none;
    white-space: pre-wrap;
  }
  nav {
    display: flex;
    gap: 20px;
  }
  nav button {
    padding: 8px 0 6px;
    border-bottom: 2px solid transparent;
    color: var(--quiet);
  }
  nav [aria-current='true'] {
    border-color: var(--accent);
    color: var(--ink);
  }
`;
