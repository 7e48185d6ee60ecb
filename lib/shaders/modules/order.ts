/** Puts modules in the order in which a shader includes them, and checks what they inject. */
import { DrawlistError } from '../../errors.js';
import { isPlainObject } from '../../schema.js';
import { named, show, suggest } from '../../wording.js';
import { tokenize, type Replacer } from '../front/lexer.js';
import { checkLimit } from '../front/limits.js';
import { hooksIn } from '../front/preprocess.js';
import { shaderModule, type ShaderModule } from './module.js';

const MAIN_HOOKS = ['vertex:start', 'vertex:end', 'fragment:start', 'fragment:end'];

const contents = /* @__PURE__ */ new WeakMap<ShaderModule, string>();

/** JSON in which the order of keys does not count. */
export function canonical(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) => {
    if (!isPlainObject(part)) return Object.is(part, -0) ? '-0' : part;
    return Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
}

/** All that a module says, with its dependencies by name. */
export function contentOf(module: ShaderModule): string {
  let content = contents.get(module);
  if (content === undefined) {
    content = canonical({ ...module, dependencies: module.dependencies?.map(({ name }) => name) });
    contents.set(module, content);
  }
  return content;
}

/** The modules and all that they depend on: checked, each once, and dependencies first. */
export function orderModules(roots: readonly ShaderModule[]): ShaderModule[] {
  const byName = new Map<string, ShaderModule>();
  const ordered: ShaderModule[] = [];
  const seen = new Set<ShaderModule>();
  const visit = (module: ShaderModule): void => {
    if (seen.has(module)) return;
    checkLimit('modules', seen.add(module).size);
    const namesake = byName.get(module.name);
    if (namesake && contentOf(namesake) !== contentOf(module)) {
      const reason = `two different modules are named ${show(module.name)}; rename one`;
      throw new DrawlistError('shader-module', reason);
    }
    byName.set(module.name, module);
    module.dependencies?.forEach(visit);
    if (!namesake) ordered.push(module);
  };
  for (const root of roots) visit(shaderModule(root));
  return ordered;
}

/** Throws if a module injects into a hook that neither the `sources` nor any module has. */
export function checkHooks(
  modules: readonly ShaderModule[],
  sources: readonly (string | undefined)[],
  replacer: Replacer | undefined,
): void {
  const wanted = modules.flatMap(({ name, inject = {} }) =>
    Object.keys(inject).map((hook) => ({ name, hook })),
  );
  if (wanted.every(({ hook }) => MAIN_HOOKS.includes(hook))) return;
  const texts = modules.flatMap(({ source, vertex, fragment, inject = {} }) => {
    return [source, vertex, fragment, ...Object.values(inject)];
  });
  const marked = [...sources, ...texts].flatMap((text = '') =>
    hooksIn(tokenize({ stage: 'fragment', text }, replacer)),
  );
  const known = new Set([...marked, ...MAIN_HOOKS]);
  for (const { name, hook } of wanted) {
    if (known.has(hook)) continue;
    const fix = `mark it with #pragma hook, or ${suggest(hook, [...known])}`;
    const place = named('shader module', name);
    throw new DrawlistError('shader-module', `there is no hook ${show(hook)}; ${fix}`, { place });
  }
}
