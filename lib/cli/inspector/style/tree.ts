import { css } from './css.js';

/** The tree, and what surrounds it. */
export const TREE_STYLE = css`
  .commands {
    display: grid;
    grid-template: 100% / clamp(280px, 30%, 440px) minmax(0, 1fr);
    height: 100%;
  }
  aside {
    display: flex;
    flex-direction: column;
    min-height: 0;
    border-right: 1px solid var(--line);
  }
  aside input {
    margin: 10px;
    padding: 5px 9px;
    border: 1px solid var(--line);
    border-radius: 6px;
    background: var(--paper);
  }
  .keys {
    display: flex;
    flex-wrap: wrap;
    gap: 4px 12px;
    padding: 8px 10px;
    border-top: 1px solid var(--line);
    font-size: 12px;
  }
  kbd {
    margin-right: 5px;
    padding: 0 4px;
    border: 1px solid var(--line);
    border-radius: 4px;
    font: inherit;
  }
  [role='tree'] {
    flex: 1;
    overflow: hidden auto;
    outline: none;
  }
  .rows {
    position: relative;
  }
  [role='treeitem'] {
    position: absolute;
    display: flex;
    gap: 6px;
    align-items: center;
    width: 100%;
    padding: 0 10px 0 4px;
    font-size: 13px;
    white-space: nowrap;
    cursor: pointer;
  }
  [role='treeitem']:hover {
    background: var(--panel);
  }
  [role='treeitem'][aria-level='2'] {
    padding-left: 20px;
  }
  [role='treeitem'][aria-level='3'] {
    padding-left: 36px;
  }
  [role='treeitem'][aria-selected='true'] {
    background: var(--selected);
  }
  [role='tree']:focus [aria-selected='true'] {
    box-shadow: inset 3px 0 var(--accent);
  }
  [aria-expanded] .title {
    font-weight: 600;
  }
  .title,
  .summary {
    overflow: hidden;
    text-overflow: ellipsis;
  }
  .summary {
    flex: 1;
    color: var(--quiet);
    font-size: 12px;
  }
  .twisty {
    display: grid;
    flex: none;
    place-items: center;
    width: 16px;
    height: 100%;
  }
  [aria-expanded] .twisty::before {
    content: '';
    border: solid transparent;
    border-width: 4px 0 4px 6px;
    border-left-color: var(--quiet);
  }
  [aria-expanded='true'] .twisty::before {
    rotate: 90deg;
  }
`;
