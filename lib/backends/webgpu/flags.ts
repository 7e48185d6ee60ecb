/** WebGPU's flags, by value: Node has no globals for them. */

export const BUFFER = {
  mapRead: 0x1,
  copySource: 0x4,
  copyTarget: 0x8,
  index: 0x10,
  vertex: 0x20,
  uniform: 0x40,
  storage: 0x80,
  indirect: 0x100,
  queryResolve: 0x200,
} as const;

export const TEXTURE = {
  copySource: 0x1,
  copyTarget: 0x2,
  sampled: 0x4,
  storage: 0x8,
  attachment: 0x10,
} as const;

export const MAP_READ = 0x1;
