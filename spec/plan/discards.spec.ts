import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { framebuffer } from '../../lib/descriptors/framebuffer.js';
import { withDiscards } from '../../lib/plan/discards.js';
import type { DeviceStep } from '../../lib/plan/plan.js';

const target = framebuffer({
  width: 2,
  height: 2,
  samples: 4,
  depthStencil: 'depth24plus-stencil8',
});
const clearing = {
  kind: 'pass',
  target,
  clearColors: [[0, 0, 0, 0]],
  clearDepth: 1,
  clearStencil: 0,
  parts: [],
};
const keeping = { ...clearing, clearColors: [false], clearDepth: false, clearStencil: false };
const invalidating = {
  kind: 'invalidate',
  target,
  attachments: ['depth'],
  rect: { width: 2, height: 2 },
};
const ALL = [0, 'depth', 'stencil'];

const discards = (steps: object[], keepsCanvas = true) =>
  withDiscards(steps as DeviceStep[], keepsCanvas).flatMap((step) =>
    step.kind === 'pass' ? [step.discards ?? []] : [],
  );

test('only a later clear or a whole invalidate discards', () => {
  assert.equal(discards([clearing, keeping, clearing]), [[], ALL, []]);
  assert.equal(discards([clearing, invalidating]), [['depth']]);
  assert.equal(discards([clearing, { ...invalidating, rect: { width: 1, height: 2 } }]), [[]]);
});

test('a reader in between keeps what it reads', () => {
  const reading = { kind: 'transform', outputs: [], resources: [target.depthStencil] };
  assert.equal(discards([clearing, reading, clearing]), [[0], []]);
});

test('the canvas is discarded after its last pass only if it keeps nothing', () => {
  const onCanvas = { ...keeping, target: null };
  assert.equal(discards([onCanvas, onCanvas]), [[], []]);
  assert.equal(discards([onCanvas, onCanvas], false), [[], ALL]);
});

test.run();
