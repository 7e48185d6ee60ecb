import { DrawlistError, withNewStack } from '../errors.js';
import { isPlainObject } from '../schema.js';
import { show } from '../wording.js';
import { anyCapabilities, type Capabilities } from './capabilities.js';
import type { Commands } from '../commands/command.js';
import { BufferContents } from './contents.js';
import { createPlan } from './index.js';
import { Rows } from './rows.js';
import { shaderLimitCheck } from './shader-limits.js';

let everything: Capabilities | undefined;

export function checkCapabilities(given: Capabilities): Capabilities {
  const hasTables = isPlainObject(given) && [given.limits, given.formats].every(isPlainObject);
  if (hasTables && Array.isArray(given.features)) return given;
  throw new DrawlistError(
    'invalid-value',
    `capabilities must be those of a backend, such as backend.capabilities, got ${show(given)}`,
  );
}

/**
 * Finds every problem in a list, with no GPU. An empty result means that a fresh backend with these
 * capabilities accepts it; without capabilities, that some backend could.
 */
export function validate(
  commands: Commands,
  capabilities: Capabilities = (everything ??= anyCapabilities()),
): DrawlistError[] {
  const problems: DrawlistError[] = [];
  const side = checkCapabilities(capabilities).limits.maxTextureSize;
  const surface = { width: side, height: side, samples: 1 };
  try {
    createPlan(commands, {
      capabilities,
      surface,
      contents: new BufferContents(),
      rows: new Rows(),
      problems,
      checkShader: shaderLimitCheck(capabilities),
    });
  } catch (error) {
    if (!(error instanceof DrawlistError)) throw error;
    problems.push(error);
  }
  return problems.map(withNewStack);
}
