/**
 * Reads what hand-written WGSL takes and gives. Only module-scope declarations are parsed; bodies
 * are searched for names and are otherwise checked by the device. This is part of every bundle, so
 * what only the WebGPU backend needs (`rewrite.ts`) is not imported from here.
 */
import { createCache, type Cache } from '../cache.js';
import type { Program, ProgramStage } from '../program.js';
import { besideGlsl } from './beside-glsl.js';
import { argumentsOf, readModule, type Declaration, type WgslModule } from './declarations.js';
import { Resolver } from './layout.js';
import { located, portsOf } from './ports.js';
import type { WgslProgram } from './program.js';
import { usageOf } from './usage.js';
import { readVariables } from './variables.js';

export type { WgslProgram } from './program.js';

const STAGES = ['vertex', 'fragment', 'compute'] as const;
const GLSL_NAMES = new Map([
  ['position', 'gl_Position'],
  ['vertex_index', 'gl_VertexID'],
  ['instance_index', 'gl_InstanceID'],
  ['front_facing', 'gl_FrontFacing'],
  ['frag_depth', 'gl_FragDepth'],
]);

function entriesOf({ cursor, declarations }: WgslModule): [ProgramStage, Declaration][] {
  const functions = [...declarations.values()].filter(({ keyword }) => keyword === 'fn');
  const entries = STAGES.flatMap((stage) =>
    functions
      .filter(({ attributes }) => attributes.has(stage))
      .map((entry): [ProgramStage, Declaration] => [stage, entry]),
  );
  const found = entries.map(([stage]) => stage).join();
  if (/^(vertex(,fragment)?|compute)$/.test(found)) return entries;
  const reason =
    `a shader takes one @vertex function and at most one @fragment function, ` +
    `or else one @compute function, got ${found.slice(0, 60) || 'none'}; make a shader for each use`;
  throw cursor.error('shader-link', reason, entries.at(-1)?.[1]);
}

function read(text: string): WgslProgram {
  const module = readModule(text);
  const resolver = new Resolver(module);
  const entries = entriesOf(module);
  const { vertex, fragment, compute } = Object.fromEntries<Declaration | undefined>(entries);
  const usages = entries.map(([stage, entry]) => [stage, usageOf(module, entry)] as const);
  const variables = readVariables(resolver, usages);
  const ports = [vertex?.members, [vertex?.result], fragment?.members, [fragment?.result]].map(
    (items = []) => portsOf(resolver, items),
  );
  if (vertex && !ports[1].some(({ builtin }) => builtin === 'position')) {
    throw module.cursor.error('shader-type', 'this must return @builtin(position)', vertex);
  }
  const [given, passed, taken, written] = ports.map((some) => located(resolver, some));
  const inputs = given.map(({ item, ...info }) => ({ item, attribute: { ...info, used: true } }));
  const outputs = written.map(({ name, type, location }) => ({ name, type, location }));
  const [x = 1, y = 1, z = 1] = (compute ? argumentsOf(module, compute, 'workgroup_size') : []).map(
    (term) => resolver.integer(term),
  );
  return {
    entryPoints: Object.fromEntries(entries.map(([stage, entry]) => [stage, entry.text])),
    workgroupSize: compute && [x, y, z],
    attributes: inputs.map(({ attribute }) => attribute),
    uniforms: variables.flatMap((one) => {
      if (one.kind === 'uniform') return one.members.map(({ uniform }) => uniform);
      return one.kind === 'texture' ? one.uniform : [];
    }),
    blocks: variables.flatMap((one) => (one.kind === 'uniform' && one.block) || []),
    storage: variables.flatMap((one) => (one.kind === 'storage' ? one.info : [])),
    varyings: passed.map(({ item, name, type, location }) => ({
      name,
      type,
      flat: argumentsOf(module, item, 'interpolate')[0]?.text === 'flat',
      used: taken.some((input) => input.location === location),
    })),
    outputs,
    builtins: new Set(ports.flat().flatMap(({ builtin = '' }) => GLSL_NAMES.get(builtin) ?? [])),
    details: { resolver, variables, inputs, outputs },
  };
}

const CACHED_PROGRAMS = 128;
const CACHED_CHARACTERS = 1_000_000;

let cache: Cache<WgslProgram> | undefined;
const linked = new WeakMap<WgslProgram, WeakMap<Program, WgslProgram>>();

/** Equal texts, beside the same GLSL, give the same object. A fault throws, with its line. */
export function readWgsl(text: string, glsl?: Program): WgslProgram {
  cache ??= createCache(CACHED_PROGRAMS, CACHED_CHARACTERS);
  const alone = cache(text, () => read(text));
  if (!glsl) return alone;
  const byGlsl = linked.get(alone) ?? new WeakMap<Program, WgslProgram>();
  const program = byGlsl.get(glsl) ?? besideGlsl(alone, glsl);
  linked.set(alone, byGlsl.set(glsl, program));
  return program;
}
