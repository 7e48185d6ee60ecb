/** The API reference has a module for each entry point of the package. */
import { readFileSync } from 'node:fs';
import { Converter, ReflectionKind } from 'typedoc';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
/** These have nothing that a user calls. */
const LEFT_OUT = ['./package.json', './inferred', './precompiled', './shader-files', './strict'];

/** The name that users import, by the path of its source. */
const ENTRY_POINTS = new Map(
  Object.entries(exports)
    .filter(([path]) => !LEFT_OUT.includes(path))
    .map(([path, { types }]) => [
      types.replace(/^\.\/dist(.*)\.d\.ts$/, 'lib$1.ts'),
      `drawlist${path.slice(1)}`,
    ]),
);

function nameModules({ converter }) {
  converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const module of project.children) {
      const sources = [`lib/${module.name}.ts`, `lib/${module.name}/index.ts`];
      module.name = sources.map((source) => ENTRY_POINTS.get(source)).find(Boolean) ?? module.name;
    }
  });
}

/** The types of options come from zod schemas, and would show as `z.input<typeof schema>`. */
function listOptions({ converter }) {
  converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
    if (!reflection.kindOf(ReflectionKind.TypeAlias)) return;
    const symbol = context.getSymbolFromReflection(reflection);
    if (!symbol.declarations[0].getText().includes('z.input<')) return;
    const type = context.checker.getDeclaredTypeOfSymbol(symbol);
    if (type.isUnion()) return;
    reflection.kind = ReflectionKind.Interface;
    reflection.type = undefined;
    for (const option of type.getProperties())
      converter.convertSymbol(context.withScope(reflection), option);
  });
}

export default {
  entryPoints: [...ENTRY_POINTS.keys()],
  tsconfig: 'tsconfig.build.json',
  out: 'out/api',
  readme: 'none',
  // The first adds the types that are named by an export, but are not exported themselves.
  plugin: ['typedoc-plugin-missing-exports', nameModules, listOptions],
  internalModule: 'not exported',
  collapseInternalModule: true,
  excludeInternal: true,
  excludeExternals: true,
  disableSources: true,
  skipErrorChecking: true,
};
