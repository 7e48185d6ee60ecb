import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { layoutGroup } from 'drawlist/layout';
import { isLeaf, layoutSchemas } from '../../lib/layout/schema.js';

function refusal(group) {
  try {
    layoutGroup(group);
  } catch (error) {
    return error;
  }
  assert.unreachable('the group was accepted');
}

test('the fast check of a child accepts exactly what its zod schema does', () => {
  const { leaf, group } = layoutSchemas();
  const numbers = [0, -0, 0.5, -1, 1e12, 1e12 + 1, -1e12, -1e12 - 1, Infinity, -Infinity, NaN];
  const values = [...numbers, undefined, null, true, false, '1', 1n, [], {}];
  const keys = [...Object.keys(group.shape), 'widht', 'constructor'];
  const objects = keys.flatMap((key) => values.map((value) => ({ [key]: value })));
  const inherited = objects.map((object) => Object.create(object));
  for (const child of [...values, ...objects, ...inherited, () => 1, Object.create(null)]) {
    assert.is(isLeaf(child), leaf.safeParse(child).success, Object.entries(child ?? {}).join());
  }
});

test('bad groups are refused', () => {
  const settings = [
    { width: -1 },
    { height: Infinity },
    { orientation: 'diagonal' },
    { alignment: [0, 2] },
    { padding: [1, 2] },
    { spacing: [-1, 0] },
    { spacing: 4 },
    { widthFitting: 'grow' },
    { justify: 'between' },
    { wrap: 1 },
    { children: undefined },
    { children: [null] },
    { children: Array(2) },
    { children: [{ wrap: true }] },
  ];
  for (const one of settings) assert.is(refusal({ children: [], ...one }).code, 'invalid-value');
  assert.is(refusal(undefined).code, 'invalid-value');
  assert.is(refusal({ children: [], warp: true }).code, 'unknown-key');
});

test('an error names the child, the value and the fix', () => {
  const nested = (child) => refusal({ children: [{}, { children: [child] }] });
  assert.is(
    nested({ width: NaN }).message,
    'layoutGroup > children[1] > children[0]: width must be a number from 0 to 1e12, got NaN',
  );
  assert.is(nested({ widht: 1 }).code, 'unknown-key');
  assert.match(nested({ widht: 1 }).reason, 'did you mean "width"?');
});

test('a group may be used twice, but may not contain itself', () => {
  const group = { children: [{ width: 3 }] };
  assert.is(layoutGroup({ children: [group, group] }).width, 6);
  group.children.push({ children: [group] });
  assert.is(refusal(group).code, 'invalid-value');
});

test('depth and number of children are limited', () => {
  const nest = (depth, copies) =>
    depth === 0 ? { width: 1 } : { children: Array(copies).fill(nest(depth - 1, copies)) };
  assert.is(layoutGroup(nest(100, 1)).width, 1);
  assert.is(refusal(nest(101, 1)).code, 'limit');
  assert.is(refusal(nest(60, 2)).code, 'limit');
  assert.is(refusal(nest(1, 1_000_001)).code, 'limit');
});

test.run();
