/** Derives a stage from another by putting a piece of GLSL around it. */
import { show } from '../../wording.js';
import { shaderError } from '../diagnostics.js';
import { parseSource } from '../front/declarations.js';
import { moved, tokenize } from '../front/lexer.js';
import { link } from '../front/link.js';
import { reference } from '../front/nodes.js';
import { Parser } from '../front/parser.js';
import { reach } from '../front/reach.js';
import { mainOf } from '../front/stage.js';
import type { Program } from '../program.js';
import type { Position, Stage, StageTree, Variable } from '../tree.js';
import type { NumericType, ShaderType } from '../types.js';
import { mapStage } from '../walk.js';

export interface Extension {
  /** Globals, which come before the stage's own, and a `main`. `inner()` is the former `main`. */
  readonly code: string;
  /** Variables by the names that the code has for them. New ones join the globals. */
  readonly names?: ReadonlyMap<string, Variable>;
  /** Globals of the stage that give way, each to the global of that name in the code. */
  readonly swaps?: ReadonlyMap<Variable, string>;
  /** Where errors in the code point. By default, at the former `main`. */
  readonly at?: Position;
}

/** What an extension's code calls a type of the stage. */
export function typeText(tree: StageTree, type: ShaderType): string {
  if (type.kind === 'array') return `${typeText(tree, type.element)}[${type.length}]`;
  return type.kind === 'struct' ? `Struct${tree.structs.indexOf(type)}` : type.name;
}

/** A scalar or vector with 0, 0 and 1 for the channels that it lacks. */
export function padded(text: string, { scalar, rows }: NumericType): string {
  const prefix = scalar === 'float' ? '' : scalar[0];
  return `${prefix}vec4(${[text, ...['0', '0', '1'].slice(rows - 1)].join(', ')})`;
}

/** The built-in variable of that name, if the stage uses it. */
export function usedBuiltin(tree: StageTree, name: string): Variable | undefined {
  return [...tree.used].find((variable) => variable.name === name);
}

export function emptyStage(stage: Stage): StageTree {
  return { stage, structs: [], globals: [], functions: [], used: new Set() };
}

export function extendStage(tree: StageTree, extension: Extension): StageTree {
  const { code, names = new Map<string, Variable>(), swaps = new Map() } = extension;
  const inner = tree.functions.at(-1);
  const place = extension.at ?? inner!.at;
  const own = new Set(tree.globals.map(({ variable }) => variable));
  const p = new Parser(tree.stage);
  const known = p.top.names;
  if (inner) known.set('inner', { kind: 'function', overloads: new Map([['', inner]]) });
  tree.structs.forEach((type, index) => known.set(`Struct${index}`, { kind: 'struct', type }));
  for (const variable of own) {
    if (variable.storage === 'builtin') known.set(variable.name, { kind: 'variable', variable });
  }
  for (const [name, variable] of names) {
    known.set(name, { kind: 'variable', variable });
    if (!own.has(variable)) p.globals.push({ variable });
  }
  const tokens = [
    ...tokenize({ stage: tree.stage, text: code }),
    { kind: 'end', text: '' } as const,
  ];
  const at = { source: place.source, offset: place.offset };
  parseSource(
    p,
    tokens.map((token) => moved(token, at)),
  );

  const added = new Map(p.globals.map(({ variable }) => [variable.name, variable]));
  const kept = tree.globals.filter(({ variable }) => !swaps.has(variable));
  for (const { variable } of kept) {
    if (added.get(variable.name)?.storage !== variable.storage) continue;
    if (variable.storage === 'global') continue;
    const reason = `the name ${show(variable.name)} is needed for another purpose; choose another`;
    throw shaderError('shader-link', reason, variable.at);
  }
  const globals = [...p.globals, ...kept];
  const functions = [...tree.functions, ...p.defined];
  const swapped = mapStage({ ...tree, globals, functions }, (node) =>
    node.kind === 'variable' && swaps.has(node.variable)
      ? reference(added.get(swaps.get(node.variable))!, node.at)
      : node,
  );
  return reach(swapped, swapped.functions[functions.indexOf(mainOf(p)!)]);
}

/**
 * The program of derived stages. Uniforms that stay keep their entries, and a block that has lost
 * a member leaves its other members as loose uniforms.
 */
export function relink(program: Program, vertex: StageTree, fragment?: StageTree): Program {
  const linked = link(vertex, fragment, { blocks: [], fallbacks: new Map(), warnings: [] });
  const former = new Map(program.uniforms.map((uniform) => [uniform.name, uniform]));
  const uniforms = new Set(linked.uniforms.map((uniform) => former.get(uniform.name) ?? uniform));
  const blocks = program.blocks.filter(({ members }) =>
    members.every(({ uniform }) => uniforms.has(uniform)),
  );
  return Object.freeze({ ...linked, uniforms: [...uniforms], blocks, warnings: program.warnings });
}
