import { DrawlistError } from '../errors.js';
import { parse } from '../schema.js';
import { named } from '../wording.js';
import { swapBuffers, type BufferTransform } from './buffer-transform.js';
import { swapTextures, type TextureTransform } from './texture-transform.js';
import { valueSchema } from './value.js';

export type AnyTransform = BufferTransform | TextureTransform;

export const transformSchema = valueSchema<AnyTransform>(
  'a transform from bufferTransform() or textureTransform()',
  'buffer-transform',
  'texture-transform',
);

/** The transform for the next step: its `feedback` inputs and their outputs have changed places. */
export function swap<T extends AnyTransform>(of: T): T {
  const given = parse(transformSchema, of, 'swap');
  if (given.kind === 'buffer-transform' && Object.keys(given.feedback).length > 0)
    return swapBuffers(given) as T;
  if (given.kind === 'texture-transform' && given.feedback !== undefined)
    return swapTextures(given, given.feedback) as T;
  const reason = `${named('transform', given.label)} has no feedback; name the input to exchange in "feedback"`;
  throw new DrawlistError('invalid-value', reason, { place: 'swap' });
}
