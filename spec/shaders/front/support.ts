import * as assert from 'uvu/assert';
import type { ErrorCode } from '../../../lib/errors.js';
import { compile, type ShaderSources } from '../../../lib/shaders/compile.js';
import { refusal } from '../../support/refusal.js';

export const VERTEX = 'void main() { gl_Position = vec4(0); }';
export const MAIN = 'void main() {}';

/** The value of the global `const` named `it`, in a vertex stage that `text` begins. */
export function valueOf(text: string, more: Partial<ShaderSources> = {}) {
  const { vertex } = compile({ vertex: `${text}\n${MAIN}`, ...more });
  return vertex.globals.find(({ variable }) => variable.name === 'it')?.variable.constant;
}

/** Asserts that a fragment shader is refused, at the place that `@` marks in it. */
export async function refusedAt(
  marked: string,
  code: ErrorCode,
  message: string,
  more: Partial<ShaderSources> = {},
) {
  const before = marked.slice(0, marked.indexOf('@')).split('\n');
  const fragment = marked.replace('@', '');
  const { location } = await refusal(
    () => compile({ vertex: VERTEX, fragment, ...more }),
    code,
    message,
  );
  const line = before.length;
  assert.equal(location, {
    stage: 'fragment',
    line,
    column: before[line - 1].length + 1,
    text: fragment.split('\n')[line - 1],
  });
}
