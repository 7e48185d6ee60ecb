/** The builders of the commands between passes, as the package exports them: each with its planner. */
import * as compute from '../commands/compute.js';
import * as copies from '../commands/copies.js';
import * as writes from '../commands/writes.js';
import { seal } from '../descriptors/value.js';
import { planBlit } from './blit-passes.js';
import { planDispatch, planTransform } from './compute.js';
import { planners, type Planners } from './planners.js';
import { planCopyBuffer, planInvalidate, planWriteBuffer, planWriteTexture } from './transfers.js';

/** Calls are marked pure, so that a bundler drops the planner along with a builder that nothing uses. */
function planned<Kind extends keyof Planners, Builder>(
  kind: Kind,
  builder: Builder,
  planner: Planners[Kind],
): Builder {
  planners[kind] = planner;
  return builder;
}

/** Writes bytes to a buffer, between passes. */
export const writeBuffer = /* @__PURE__ */ planned(
  'writeBuffer',
  writes.writeBuffer,
  planWriteBuffer,
);

/** Writes texels to a texture, between passes. */
export const writeTexture = /* @__PURE__ */ planned(
  'writeTexture',
  writes.writeTexture,
  planWriteTexture,
);

/** Copies bytes from one buffer to another, between passes. */
export const copyBuffer = /* @__PURE__ */ planned('copyBuffer', copies.copyBuffer, planCopyBuffer);

/** Copies a rectangle with scaling and format conversion, between passes. */
export const blit = /* @__PURE__ */ planned('blit', copies.blit, planBlit);

/** A hint that contents are no longer needed, between passes. */
export const invalidate = /* @__PURE__ */ planned('invalidate', copies.invalidate, planInvalidate);

/** Runs a buffer transform or a texture transform, between passes. */
export const transform = /* @__PURE__ */ planned('transform', compute.transform, planTransform);

/** Runs a WGSL compute shader, between passes. */
export const dispatch = /* @__PURE__ */ planned('dispatch', compute.dispatch, planDispatch);

/** For the reader of traces, whose writes hold data as it is stored, and so come from no builder. */
export const sealWrite = /* @__PURE__ */ planned(
  'writeBuffer',
  /* @__PURE__ */ planned('writeTexture', seal, planWriteTexture),
  planWriteBuffer,
);
