/** Plans the inside of a pass as parts: stretches of loose draws, and kept lists. */
import type { Group } from '../../commands/command.js';
import type { ShaderCode } from '../../descriptors/shader.js';
import type { Part } from '../plan.js';
import { Rows } from '../rows.js';
import { enter, InheritedUniforms, ScopeUniforms, type Scope } from '../scope.js';
import { isWorthKeeping, toKeptList, type KeptList, type Piece } from './kept-lists.js';
import { SegmentBuilder, type PassContext } from './segments.js';
import { Walker } from './walker.js';

const NOTHING_INHERITED: Part['inherited'] = new Map();

function keptFor(list: Group, outer: Scope, firstDraw: number, pass: PassContext): KeptList {
  const { context } = pass;
  const { pending, environment } = context;
  const known = environment.lists?.find(list, outer, pass);
  if (known) {
    context.attempt(() => known.resources.forEach((resource) => context.resources.add(resource)));
    context.report();
    return known;
  }
  const pieces: Piece[] = [];
  const uniforms = new InheritedUniforms(outer.uniforms);
  const builder = new SegmentBuilder(pass, firstDraw, new Rows());
  new Walker(builder, (piece) => pieces.push(piece)).walk(list, { render: outer.render, uniforms });
  const kept = toKeptList(pieces, outer.render, uniforms.asked, pass);
  if (context.pending === pending && !builder.hasOuterValues) environment.lists?.keep(list, kept);
  return kept;
}

function planKept(list: Group, outer: Scope, firstDraw: number, pass: PassContext): void {
  const { asked, pieces } = keptFor(list, outer, firstDraw, pass);
  const inherited = new Map<ShaderCode, Int32Array>();
  for (const code of asked.keys()) inherited.set(code, outer.uniforms.givenTo(code).words);
  for (const piece of pieces) {
    if ('runs' in piece) {
      pass.parts.add(piece, inherited, firstDraw);
    } else {
      const [scope, first] = [piece.scopes.reduce(enter, outer), firstDraw + piece.index];
      pass.parts.under(piece.list.query, () => planKept(piece.list, scope, first, pass));
    }
  }
}

function planLoose(group: Group, outer: Scope, firstDraw: number, pass: PassContext): void {
  const walker = new Walker(new SegmentBuilder(pass, firstDraw), (piece, scope) => {
    if ('runs' in piece) return pass.parts.add(piece, NOTHING_INHERITED, firstDraw);
    const { list, index } = piece;
    if (!list.query) return planKept(list, scope, firstDraw + index, pass);
    // A query that lies in no list is most likely built afresh for each frame.
    pass.parts.under(list.query, () => planLoose(list, scope, firstDraw + index, pass));
  });
  walker.walk(group, outer);
}

/** A pass that lies in a list is as lasting as the list, and so is kept like one. */
export function planDraws(
  command: Group,
  isInList: boolean,
  scope: Scope,
  pass: PassContext,
): void {
  const plan = isInList && isWorthKeeping(command, pass) ? planKept : planLoose;
  plan(command, { ...scope, uniforms: new ScopeUniforms(scope.uniforms) }, 0, pass);
}
