/** Checks the range of a draw against what a backend can do. */
import type { Indirect } from '../../commands/draw.js';
import { Model } from '../../descriptors/model.js';
import { DrawlistError } from '../../errors.js';
import { LARGEST_EXACT_FLOAT, needFeature, type Capabilities } from '../capabilities.js';
import type { VertexSource } from '../draws/vertices.js';
import { hasEqualVertices } from './vertex-input.js';

export function checkIndirect(indirect: Indirect, words: number, capabilities: Capabilities): void {
  const { buffer, offset } = indirect;
  needFeature(capabilities, 'indirect');
  if (offset + words * 4 <= buffer.byteLength) return;
  const reason = `indirect reads ${words * 4} bytes from byte ${offset}, but its buffer has ${buffer.byteLength}; enlarge it`;
  throw new DrawlistError('out-of-range', reason);
}

/** WebGL 1 gets `gl_VertexID` and `gl_InstanceID` from float attributes. */
function checkCounter(model: Model, name: string, reach: number): void {
  if (reach <= LARGEST_EXACT_FLOAT || !Model.codeOf(model).signature.builtins.has(name)) return;
  const reason = `${name} would reach ${reach}, but on WebGL 1 it may reach only ${LARGEST_EXACT_FLOAT}; split the draw`;
  throw new DrawlistError('limit', reason);
}

export function checkOnWebGL1(
  { model, input, topology, held }: VertexSource,
  first: number,
  count: number,
  instances: number,
): void {
  checkCounter(model, 'gl_VertexID', input.indices ? (held?.count ?? 0) : first + count);
  checkCounter(model, 'gl_InstanceID', instances);
  // It has no instances without a per-vertex attribute. Single points can be drawn as vertices instead.
  if (topology !== 'point-list' || !hasEqualVertices(Model.codeOf(model), input)) return;
  const divisor = Math.max(0, ...input.bindings.map((one) => (one.buffer ? one.divisor : 0)));
  if (divisor <= 1 && (count <= 1 || (instances <= 1 && divisor === 0))) return;
  const reason =
    'with no per-vertex attribute, WebGL 1 draws instances only as single points with a divisor of 1; add one, or use WebGL 2 or WebGPU';
  throw new DrawlistError('unsupported', reason, { feature: 'instances-without-vertices' });
}
