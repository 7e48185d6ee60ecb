/** Emits the text of one stage. */
import { variablesOf } from '../front/link.js';
import type { Program } from '../program.js';
import type { Global, StageTree, Variable } from '../tree.js';
import * as globals from './globals.js';
import { lowerInto } from './lower-expressions.js';
import { lowerFunction } from './lower-statements.js';
import { fromConstant, isFixed, Lowering, unfilled } from './lowering.js';
import { printDeclaration, printFunction, printLines } from './print-statements.js';
import type { Printer } from './printer.js';

/** Declares the native blocks that a stage uses, and gives the names of their members. */
function declareBlocks(
  printer: Printer,
  frame: globals.Frame,
  tree: StageTree,
  blocks: Program['blocks'],
): Set<string> {
  const uniforms = new Map(variablesOf(tree, 'uniform').map((v) => [v.name, v]));
  const used = blocks.filter(({ members }) =>
    members.some(({ uniform }) => uniform.stages.includes(tree.stage)),
  );
  for (const block of used) globals.declareBlock(printer, frame, block, uniforms);
  return new Set(used.flatMap(({ members }) => members.map(({ uniform }) => uniform.name)));
}

/** The vertex outputs that leave the stage, by name. The others are plain globals. */
function passedVaryings(program: Program, old: boolean): Map<string, Variable> {
  const outputs = variablesOf(program.vertex, 'output');
  const keepsAll = !program.fragment && !old;
  const passed = outputs.filter((_, index) => keepsAll || program.varyings[index].used);
  return new Map(passed.map((output) => [output.name, output]));
}

/** Declares the globals in use. Gives those that `main` has to set first, to a value or to zero. */
function declareGlobals(
  printer: Printer,
  frame: globals.Frame,
  l: Lowering,
  { program, tree, nativeBlocks }: StageJob,
): Global[] {
  const inBlocks = declareBlocks(printer, frame, tree, nativeBlocks);
  const varyings = passedVaryings(program, printer.old);
  const isVertex = tree.stage === 'vertex';
  const unset: Global[] = [];
  for (const { variable, value } of tree.globals) {
    const { name, type, storage, at } = variable;
    const varying = storage === (isVertex ? 'output' : 'input') ? varyings.get(name) : undefined;
    if (!varying && !tree.used.has(variable)) continue;
    if (storage === 'output') unset.push({ variable });
    if (varying) globals.declareVarying(printer, frame, variable, varying);
    else if (storage === 'input') globals.declareAttribute(printer, frame, variable);
    else if (storage === 'builtin') globals.declareBuiltin(printer, frame, variable);
    else if (storage === 'uniform') {
      if (!inBlocks.has(name)) globals.declareUniform(printer, frame, variable);
    } else if (storage === 'output') {
      if (isVertex) globals.declarePlain(printer, frame, variable);
      else globals.declareFragmentOutput(printer, frame, variable, program);
    } else if (!variable.constant || type.kind !== 'numeric') {
      const fixed = value?.constant && fromConstant(type, value.constant, at);
      const inPlace = l.isBulky(type) || (l.old && !isFixed(value)) ? undefined : fixed;
      frame.declarations.push(printDeclaration(printer, { variable, value: inPlace }));
      if (!inPlace) unset.push({ variable, value: fixed ?? value });
    }
  }
  return unset;
}

export interface StageJob {
  readonly program: Program;
  readonly tree: StageTree;
  readonly nativeBlocks: Program['blocks'];
}

export function emitStage(printer: Printer, job: StageJob): string {
  const { tree } = job;
  const l = new Lowering(tree, printer.old);
  // A point of no given size is one pixel, as on WebGPU.
  const before = tree.stage === 'vertex' ? ['gl_PointSize = 1.0;'] : [];
  const frame: globals.Frame = { declarations: [], before, after: [] };
  const unset = declareGlobals(printer, frame, l, job);
  if (l.discarded) {
    globals.declarePlain(printer, frame, l.discarded);
    unset.push({ variable: l.discarded });
  }
  const functions = tree.functions.map((node) => {
    return printFunction(printer, node, lowerFunction(l, node));
  });
  const setUp = l.collect(() => {
    for (const { variable, value } of unset) if (!value) l.clear(unfilled(variable));
    for (const { variable, value } of unset) if (value) lowerInto(l, unfilled(variable), value);
  });
  const lines = (texts: readonly string[]): string => texts.map((text) => `\n  ${text}`).join('');
  const ending = lines([`${printer.nameOf(tree.functions.at(-1)!)}();`, ...frame.after]);
  const main = `void main() {${lines(before)}${printLines(printer, setUp, 1)}${ending}\n}\n`;
  return [
    ...(printer.old ? [] : ['#version 300 es']),
    // Extensions have to come before any declaration, and # sorts before letters.
    ...[...printer.directives].sort(),
    'precision highp float;',
    'precision highp int;',
    ...printer.preamble,
    ...frame.declarations,
    ...functions,
    main,
  ].join('\n');
}
