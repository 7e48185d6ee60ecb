/** How the hosts choose a backend by its name. */
import * as z from 'zod/mini';
import { DrawlistError } from '../../errors.js';
import type { Backend, BackendExtras } from './backend.js';

export const typeShape = {
  /** `'best'`, the default, tries WebGPU and then WebGL. */
  type: z.optional(z.enum(['best', 'webgpu', 'webgl', 'recording'])),
};

/** A backend that `createBackend` chose. */
export interface ChosenBackend extends Backend {
  /** With `'best'`: each backend that was tried first, and why it did not start. */
  readonly passedOver: readonly { readonly type: Backend['type']; readonly reason: string }[];
}

export type Starters = Readonly<Record<Backend['type'], () => Promise<Backend & BackendExtras>>>;

export async function choose(
  starters: Starters,
  type: Backend['type'] | 'best' = 'best',
): Promise<ChosenBackend & BackendExtras> {
  const passedOver: ChosenBackend['passedOver'][number][] = [];
  for (const candidate of type === 'best' ? (['webgpu', 'webgl'] as const) : [type]) {
    try {
      return Object.assign(await starters[candidate](), { passedOver });
    } catch (error) {
      const isMissing = error instanceof DrawlistError && error.code === 'backend-unavailable';
      if (type !== 'best' || !isMissing) throw error;
      passedOver.push({ type: candidate, reason: error.reason });
    }
  }
  const reasons = passedOver.map((one) => `\n  ${one.type}: ${one.reason}`);
  throw new DrawlistError('backend-unavailable', `no GPU backend starts here:${reasons.join('')}`);
}
