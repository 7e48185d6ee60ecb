/** Shows which graphics libraries a child process loaded. */
import { basename } from 'node:path';
import * as assert from 'uvu/assert';

/** A module for `node --import`, which makes the process print its libraries. It needs Linux. */
export const LIST_LIBRARIES = new URL('fixtures/list-libraries.mjs', import.meta.url);

/** The only graphics libraries in the list are SwiftShader and its Vulkan loader, from `folder`. */
export function assertDriverFrom(folder: string, stdout: string) {
  const graphics = stdout.match(/(?<=^library: ).*\/lib(vulkan|vk_|Vk|E?GL|X11).*/gm) ?? [];
  const names = graphics.map((path) => basename(path));
  assert.equal([...new Set(names)].sort(), ['libvk_swiftshader.so', 'libvulkan.so.1']);
  for (const path of graphics) assert.ok(path.startsWith(`${folder}/`), `${path} was loaded`);
}
