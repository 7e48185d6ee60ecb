import { DrawlistError } from '../../errors.js';
import { needFeature, type Capabilities } from '../capabilities.js';
import type { PassStep } from '../plan.js';

/** The size of WebGPU's largest query set, of which a pass has one. */
export const MAX_SPANS = 4096;

export function checkOcclusion(spans: PassStep['spans'], capabilities: Capabilities): void {
  needFeature(capabilities, 'occlusion-query');
  if (spans.length <= MAX_SPANS) return;
  const reason =
    `a pass may have ${MAX_SPANS} stretches of draws under occlusion queries, ` +
    `but this has ${spans.length}; ` +
    `put the rest in another pass, with clearColor: false and clearDepth: false`;
  throw new DrawlistError('limit', reason);
}
