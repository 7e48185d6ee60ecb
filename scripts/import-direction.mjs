/** An oxlint plugin: each part of lib/ may import only what lies below it. */
import { isBuiltin } from 'node:module';
import { dirname, relative, resolve, sep } from 'node:path';

const PURE = [
  'math',
  'layout',
  'geometry',
  'shaders',
  'descriptors',
  'commands',
  'plan',
  'merge',
  'backends',
];
const BELOW_BACKENDS = ['backends', 'merge', 'plan', 'commands', 'descriptors', 'shaders'];
const BACKENDS = ['backends/webgl', 'backends/webgpu', 'backends/recording', 'backends/custom'];
const BELOW_HOSTS = ['index', ...PURE, ...BACKENDS];

/** Besides these, a part may import itself and `shared`: the files directly in lib/. */
const MAY_IMPORT = new Map([
  ['shared', []],
  ['math', []],
  ['layout', ['math']],
  ['geometry', ['math']],
  ['shaders', []],
  ['descriptors', ['shaders']],
  ['commands', ['descriptors', 'shaders']],
  ['plan', ['commands', 'descriptors', 'shaders']],
  ['merge', ['plan', 'commands', 'descriptors', 'shaders']],
  ['backends', ['merge', 'plan', 'commands', 'descriptors', 'shaders']],
  ...BACKENDS.map((backend) => [backend, BELOW_BACKENDS]),
  ['index', PURE],
  ['precompiled', ['descriptors', 'shaders']],
  ['browser', BELOW_HOSTS],
  ['node', BELOW_HOSTS],
  ['testing', [...BELOW_HOSTS, 'node']],
  ['plugin', [...BELOW_HOSTS, 'node']],
  ['cli', [...BELOW_HOSTS, 'node', 'testing', 'gltf']],
]);
const NODE_PARTS = ['node', 'testing', 'plugin', 'cli'];
/** These are ordinary users: of the rest of lib/, they import only what the package exports. */
const LAYERS = ['gltf', 'context'];
const ENTRY_POINT = /^((math|geometry|layout|node|browser)[\\/])?index\.js$/;
/** The one file of a layer that is for Node alone. */
const NODE_HOST = /[\\/]hosts[\\/]node\.ts$/;
const NODE_PACKAGES = /^(gl|webgpu|pngjs|jpeg-js|@jsquash|commander)(\/|$)/;

function partOf(library, file) {
  const [first, ...rest] = relative(library, file).split(sep);
  if (first === '..') return 'anything outside lib/';
  if (rest.length === 0) return /^(index|inferred)\.[jt]s$/.test(first) ? 'index' : 'shared';
  const backend = `${first}/${rest[0]}`;
  return BACKENDS.includes(backend) ? backend : first;
}

function fault(library, file, specifier) {
  const from = partOf(library, file);
  if (/^drawlist(\/|$)/.test(specifier)) return 'inside lib/, import by relative path';
  if (!specifier.startsWith('.')) {
    const needsNode = isBuiltin(specifier) || NODE_PACKAGES.test(specifier);
    if (!needsNode || NODE_PARTS.includes(from) || NODE_HOST.test(file)) return undefined;
    return `only ${NODE_PARTS.join(', ')} may import "${specifier}"`;
  }
  const target = resolve(dirname(file), specifier);
  const to = partOf(library, target);
  if (LAYERS.includes(from)) {
    if (to === from || ENTRY_POINT.test(relative(library, target))) return undefined;
    return `${from} may import only the package's entry points, such as lib/index.ts`;
  }
  const allowed = [from, 'shared', ...(MAY_IMPORT.get(from) ?? [])];
  if (allowed.includes(to)) return undefined;
  return `${from} may import ${[...new Set(allowed)].join(', ')}, but not ${to}`;
}

function create(context) {
  const check = ({ source }) => {
    if (typeof source?.value !== 'string') return;
    const message = fault(resolve(context.cwd, 'lib'), context.filename, source.value);
    if (message) context.report({ node: source, message });
  };
  return {
    ImportDeclaration: check,
    ImportExpression: check,
    TSImportType: check,
    ExportAllDeclaration: check,
    ExportNamedDeclaration: check,
  };
}

export default { meta: { name: 'drawlist' }, rules: { 'import-direction': { create } } };
