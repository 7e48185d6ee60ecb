/** Shaders and modules, as their authors wrote them. Nothing generated is kept. */
import type { Shader } from '../../../descriptors/shader.js';
import type { DefineValue, ShaderModule } from '../../../shaders/modules/module.js';
import { withUnixLineEnds } from '../../../text.js';
import type { Log } from './log.js';
import { defined, sorted, sortedObject, unlessEmpty } from './tidy.js';

type Pair = [from: string, to: string];

/** A checkout on Windows gives the same text. */
function plain(text: string): string {
  return withUnixLineEnds(text).replace(/^\uFEFF+/, '');
}

/** Editors disagree on a last newline, so blank space at the end does not count. */
function linesOf(text: string | undefined): string[] | undefined {
  return text === undefined ? undefined : plain(text).trimEnd().split('\n');
}

function definesOf(defines: Shader['defines'] = {}): Record<string, DefineValue> | undefined {
  return sortedObject(Object.entries(defines), (value) =>
    typeof value === 'string' ? plain(value) : value,
  );
}

function replacementsOf({ replace = {} }: Shader): Pair[] | undefined {
  const pairs = Object.entries(replace).map(([from, to]): Pair => [
    withUnixLineEnds(from),
    plain(to),
  ]);
  return unlessEmpty(sorted(pairs));
}

function moduleIds(log: Log, modules: readonly ShaderModule[] = []): number[] | undefined {
  return unlessEmpty(modules.map((module) => log.once(module, () => shareModule(log, module))));
}

/** A module's default uniforms are left out: each draw holds all the values that it uses. */
function shareModule(log: Log, module: ShaderModule): number {
  return log.share('module', {
    name: module.name,
    dependencies: moduleIds(log, module.dependencies),
    defines: definesOf(module.defines),
    source: linesOf(module.source),
    vertex: linesOf(module.vertex),
    fragment: linesOf(module.fragment),
    inject: sortedObject(Object.entries(module.inject ?? {}), (code) => linesOf(code) as string[]),
  });
}

export function shaderId(log: Log, shader: Shader): number {
  const { label, elementwise } = shader;
  return log.once(shader, () =>
    log.share('shader', {
      label,
      modules: moduleIds(log, shader.modules),
      defines: definesOf(shader.defines),
      replace: replacementsOf(shader),
      elementwise:
        elementwise &&
        defined({
          textureInputs: [...elementwise.textureInputs].sort(),
          varying: elementwise.varying,
        }),
      vertex: linesOf(shader.vertex),
      fragment: linesOf(shader.fragment),
      wgsl: linesOf(shader.wgsl),
    }),
  );
}
