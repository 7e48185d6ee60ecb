/** Names such as `lights[0].color`, which give a part of a uniform. */
import { samplerCount, wordCount, type ShaderType } from '../../shaders/types.js';
import type { UniformSlot, UniformTable } from '../../shaders/uniform-table.js';

/** A part of a slot. Its words and its textures each lie together, counted from the slot's first. */
export interface Path {
  readonly slot: UniformSlot;
  readonly type: ShaderType;
  readonly offset: number;
  readonly resource: number;
}

function stepInto({ slot, type, offset, resource }: Path, step: string): Path | undefined {
  if (type.kind === 'array') {
    const index = /^\[\d+\]$/.test(step) ? Number(step.slice(1, -1)) : type.length;
    if (index >= type.length) return undefined;
    const { element } = type;
    offset += index * wordCount(element);
    return { slot, type: element, offset, resource: resource + index * samplerCount(element) };
  }
  for (const field of type.kind === 'struct' ? type.fields : []) {
    if (step === `.${field.name}`) return { slot, type: field.type, offset, resource };
    offset += wordCount(field.type);
    resource += samplerCount(field.type);
  }
  return undefined;
}

/** The part that `name` stands for, if the shader has it. A block's member may go by the block's names. */
export function findPath(table: UniformTable, name: string): Path | undefined {
  const [root, ...steps] = name.split(/(?=[.[])/);
  let slot = table.byName.get(root);
  if (slot?.kind === 'block') {
    const step = steps.shift();
    slot = slot.members[slot.info.members.findIndex((member) => step === `.${member.name}`)];
  }
  if (slot?.kind !== 'uniform') return undefined;
  let path: Path | undefined = { slot, type: slot.info.type, offset: 0, resource: 0 };
  for (const step of steps) path &&= stepInto(path, step);
  return path;
}
