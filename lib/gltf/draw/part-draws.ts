/** The draws of one part in one pose. */
import { draw, type AttributeInput, type Draw, type RenderParameters } from '../../index.js';
import type { Attributes } from '../gltf.js';
import { JOINT_SIZE, jointRows, morphed, skinned } from '../pose/deform.js';
import { IDENTITY, isMirroring } from '../pose/matrices.js';
import { weightsOf, type Pose } from '../pose/pose.js';
import { bufferOf, inputsOf } from './models.js';
import type { Part } from './parts.js';

export type Side = 'front' | 'back';

const MIRRORED: RenderParameters = { frontFace: 'cw' };

/** The last result for each part, so that a face that holds still is not uploaded again. */
const lastMorphs = new WeakMap<Part, { weights: string; attributes: Attributes }>();

function morphedAttributes(pose: Pose, part: Part): Attributes {
  if (part.primitive.targets.length === 0) return {};
  const weights = weightsOf(pose, part.node);
  let last = lastMorphs.get(part);
  if (last?.weights !== weights.join()) {
    last = { weights: weights.join(), attributes: morphed(part.primitive, weights) };
    lastMorphs.set(part, last);
  }
  return last.attributes;
}

function ownAttributes(pose: Pose, part: Part): Record<string, AttributeInput> | undefined {
  const { primitive, skin, joints, instances, model } = part;
  const { attributes, influences, label } = primitive;
  let changed = morphedAttributes(pose, part);
  if (skin && joints === 0) {
    const rows = jointRows(pose, skin);
    changed = { ...changed, ...skinned({ ...attributes, ...changed }, influences, rows) };
  }
  const inputs = inputsOf(changed, model.shader, label);
  if (instances) inputs.instanceMatrix = { buffer: bufferOf(instances, label), divisor: 1 };
  return Object.keys(inputs).length > 0 ? inputs : undefined;
}

function paddedRows(pose: Pose, { skin, joints }: Part): Float32Array | undefined {
  if (!skin || joints === 0) return undefined;
  const rows = new Float32Array(joints * JOINT_SIZE);
  rows.set(jointRows(pose, skin));
  return rows;
}

/** Most parts are rigid and seen from the usual side, and a frame may have thousands. */
export function drawOf(pose: Pose, part: Part): Draw {
  const world = pose.worlds[part.node];
  const isPlain = !part.skin && !part.instances && part.primitive.targets.length === 0;
  if (!isPlain || isMirroring(world)) return drawsOf(pose, part, [undefined])[0];
  const uniforms = { modelMatrix: world };
  const { model, range } = part;
  return draw(model, range ? { uniforms, first: range.first, count: range.count } : { uniforms });
}

/** One draw for each side to cull. `undefined` leaves that to the material. */
export function drawsOf(pose: Pose, part: Part, culled: readonly (Side | undefined)[]): Draw[] {
  const world = pose.worlds[part.node];
  const isMirrored = isMirroring(world) !== isMirroring(part.instances ?? IDENTITY);
  const rows = paddedRows(pose, part);
  // A skin's joints say where its vertices go, whatever its own node does.
  const uniforms = { modelMatrix: part.skin ? IDENTITY : world, ...(rows && { jointRows: rows }) };
  const attributes = ownAttributes(pose, part);
  return culled.map((cullFace) => {
    const isUsual = !isMirrored && !cullFace;
    const parameters = { ...(isMirrored && MIRRORED), ...(cullFace && { cullFace }) };
    return draw(part.model, {
      uniforms,
      attributes,
      ...part.range,
      parameters: isUsual ? undefined : parameters,
    });
  });
}
