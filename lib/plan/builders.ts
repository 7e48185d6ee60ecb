/** The builders of textures and of the commands between passes, as the package exports them: with their planners. */
import * as compute from '../commands/compute.js';
import * as copies from '../commands/copies.js';
import * as writes from '../commands/writes.js';
import * as dynamicTextures from '../descriptors/dynamic-texture.js';
import * as framebuffers from '../descriptors/framebuffer.js';
import * as textures from '../descriptors/texture.js';
import { seal } from '../descriptors/value.js';
import { planBlit } from './blit-passes.js';
import { planDispatch, planTransform } from './compute.js';
import { planners, type Planners } from './planners.js';
import { planTextureRead } from './texture-reads.js';
import {
  planCopyBuffer,
  planCopyTexture,
  planInvalidate,
  planWriteBuffer,
  planWriteTexture,
} from './transfers.js';

/** Calls are marked pure, so that a bundler drops the planners along with a builder that nothing uses. */
function planned<Builder>(builder: Builder, its: Partial<Planners>): Builder {
  Object.assign(planners, its);
  return builder;
}

/** For the builders that make a texture without being given one. A read of a texture may copy it. */
function readable<Builder>(builder: Builder): Builder {
  return planned(builder, { readTexture: planTextureRead, copyTexture: planCopyTexture });
}

/** Describes a texture. Each call names storage of its own. */
export const texture = /* @__PURE__ */ readable(textures.texture);

/**
 * Describes a texture from a promise of its data. Until that settles, draws that sample the texture
 * are left out and counted in the `pending` of their submit.
 */
export const dynamicTexture = /* @__PURE__ */ readable(dynamicTextures.dynamicTexture);

/** Describes something to draw to. It makes a texture for each attachment that is given as a format. */
export const framebuffer = /* @__PURE__ */ readable(framebuffers.framebuffer);

/** Writes bytes to a buffer, between passes. */
export const writeBuffer = /* @__PURE__ */ planned(writes.writeBuffer, {
  writeBuffer: planWriteBuffer,
});

/** Writes texels to a texture, between passes. */
export const writeTexture = /* @__PURE__ */ planned(writes.writeTexture, {
  writeTexture: planWriteTexture,
});

/** Copies bytes from one buffer to another, between passes. */
export const copyBuffer = /* @__PURE__ */ planned(copies.copyBuffer, {
  copyBuffer: planCopyBuffer,
});

/** Copies a rectangle with scaling and format conversion, between passes. */
export const blit = /* @__PURE__ */ planned(copies.blit, { blit: planBlit });

/** A hint that contents are no longer needed, between passes. */
export const invalidate = /* @__PURE__ */ planned(copies.invalidate, {
  invalidate: planInvalidate,
});

/** Runs a buffer transform or a texture transform, between passes. */
export const transform = /* @__PURE__ */ planned(compute.transform, { transform: planTransform });

/** Runs a WGSL compute shader, between passes. */
export const dispatch = /* @__PURE__ */ planned(compute.dispatch, { dispatch: planDispatch });

/** For the reader of traces, whose textures and writes hold data as it is stored, and so come from no builder here. */
export const sealWrite = /* @__PURE__ */ planned(/* @__PURE__ */ readable(seal), {
  writeBuffer: planWriteBuffer,
  writeTexture: planWriteTexture,
});
