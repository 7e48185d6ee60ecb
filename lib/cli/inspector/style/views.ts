import { css } from './css.js';

/** Details, memory and differences. */
export const VIEWS_STYLE = css`
  article,
  .sheet {
    height: 100%;
    padding: 14px 20px 32px;
    overflow: auto;
  }
  .path {
    min-height: 1.45em;
    font-size: 12.5px;
  }
  .own-differences {
    margin-bottom: 14px;
    padding: 4px 10px;
    border-left: 3px solid var(--accent);
    background: var(--panel);
    font: var(--code);
    list-style: none;
    white-space: pre-wrap;
  }
  .pictures {
    display: flex;
    gap: 14px;
  }
  figure {
    flex: 1;
    min-width: 0;
  }
  .stage {
    display: grid;
    place-items: center;
    width: 100%;
    aspect-ratio: 4 / 3;
    max-height: min(38vh, 360px);
    overflow: hidden;
    container-type: size;
    border: 1px solid var(--line);
    border-radius: 6px;
    background: var(--panel);
  }
  .stage img {
    width: min(100cqw, 100cqh * var(--ratio));
    background: repeating-conic-gradient(var(--line) 0 25%, var(--paper) 0 50%) 0 0 / 16px 16px;
  }
  .stage .small {
    image-rendering: pixelated;
  }
  figcaption {
    margin-top: 5px;
    color: var(--quiet);
    font-size: 12px;
  }
  figcaption strong {
    color: var(--ink);
  }
  .blend {
    display: grid;
    filter: brightness(4);
  }
  .blend img {
    grid-area: 1 / 1;
    background: #000;
  }
  .blend img + img {
    mix-blend-mode: difference;
  }

  table {
    width: 100%;
    border-collapse: collapse;
  }
  th,
  td {
    padding: 4px 10px;
    border-bottom: 1px solid var(--line);
    font: var(--code);
    text-align: left;
    vertical-align: top;
    white-space: pre-wrap;
  }
  th[scope='col'] {
    color: var(--quiet);
    font:
      600 12px system-ui,
      sans-serif;
  }
  .values {
    table-layout: fixed;
    border-top: 1px solid var(--line);
  }
  .values th:first-child {
    width: 20%;
    color: var(--quiet);
  }
  pre {
    padding: 8px 0;
    border-radius: 6px;
    background: var(--panel);
    counter-reset: line;
    font: var(--code);
    tab-size: 4;
    white-space: pre-wrap;
  }
  pre span {
    position: relative;
    display: block;
    padding: 0 10px 0 52px;
  }
  pre span::before {
    position: absolute;
    left: 0;
    width: 40px;
    color: var(--quiet);
    content: counter(line);
    counter-increment: line;
    text-align: right;
  }

  .memory {
    margin-bottom: 24px;
  }
  .memory .number {
    text-align: right;
    white-space: nowrap;
  }
  .share {
    width: 22%;
    vertical-align: middle;
  }
  .bar {
    min-width: 1px;
    height: 8px;
    border-radius: 2px;
    background: var(--accent);
  }
  .differences {
    padding: 0;
    list-style: none;
  }
  .differences li > * {
    display: flex;
    gap: 10px;
    align-items: baseline;
    width: 100%;
    padding: 6px 8px;
    border-bottom: 1px solid var(--line);
    font: var(--code);
    white-space: pre-wrap;
  }
  .differences .badge {
    width: 60px;
    text-align: center;
  }
  .differences button:hover {
    background: var(--panel);
  }

  @media (max-width: 720px) {
    .commands {
      grid-template: 35% minmax(0, 1fr) / 100%;
    }
    aside {
      border-right: 0;
      border-bottom: 1px solid var(--line);
    }
    .keys {
      display: none;
    }
  }
`;
