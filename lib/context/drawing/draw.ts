/** One draw call: its checks, in the order of the specification, and its command. This runs for every draw. */
import { draw, type Draw } from '../../index.js';
import { invalidEnum, invalidOperation, invalidValue } from '../errors.js';
import { scalarOf } from '../formats/table.js';
import type { Linked } from '../programs/link.js';
import type { State } from '../state.js';
import type { BufferObject } from '../storage/buffer.js';
import type { Store } from '../storage/stores.js';
import { capture, checkCapture } from './feedback.js';
import { indicesIn, largestIndex, LIST_SIZES, scan, withoutRestarts } from './indices.js';
import type { OpenPass, Scope } from './queue.js';
import { drawTarget, passOn, targetForOutputs, type Target } from './target.js';
import { bindTextures } from './textures.js';
import { TOPOLOGIES, verticesFor, type IndexBytes, type Vertices } from './vertices.js';

export interface DrawCall {
  readonly mode: number;
  readonly indexBytes: IndexBytes;
  /** The first vertex, or the first index. */
  readonly first: number;
  readonly count: number;
  readonly instances: number;
}

/** A draw that has passed its checks. The same call again needs none. */
export interface CheckedDraw {
  readonly call: DrawCall;
  readonly linked: Linked;
  readonly vertices: Vertices;
  readonly pass: OpenPass;
  readonly parameters: Scope;
  readonly imageRevision: number;
}

const MAX_VERTEX = 2 ** 31 - 1;

export function checkMode(mode: number): void {
  if (mode >= TOPOLOGIES.length) invalidEnum('mode', mode);
}

export function currentProgram(gl: State): Linked {
  return (gl.program ?? invalidOperation('no program is in use; call useProgram')).checkLinked();
}

function checkOutputs(gl: State, { outputs }: Linked, { colors }: Target): void {
  const { colorMask, rasterizerDiscard } = gl.render.values;
  if (rasterizerDiscard || !colorMask.includes(true)) return;
  for (let index = 0; index < colors.length; index++) {
    const view = colors[index];
    const output = outputs[index];
    if (!view || (output ? output === scalarOf(view.image.format) : !gl.isWebGL2)) continue;
    const fault = output ? `gives it ${output}s, which it does not take` : 'gives it nothing';
    invalidOperation(`draw buffer ${index} is on, but the fragment shader ${fault}`);
  }
}

function checkNotCaptured(gl: State, linked: Linked, { buffers }: Vertices): void {
  const blocks = linked.blocks.map(({ binding }) => gl.uniformBuffers[binding]?.buffer);
  if ([...buffers, ...blocks].some((buffer) => gl.feedback.uses(buffer)))
    invalidOperation('the draw reads a buffer that is bound for transform feedback; unbind it');
}

/** Refuses a range that leaves its buffers. Gives whether the largest value of their type is among the indices. */
function checkRange(gl: State, vertices: Vertices, call: DrawCall): boolean {
  const { indexBytes, first, count, instances } = call;
  let reach = first + count;
  let hasLargest = false;
  if (indexBytes !== 0) {
    const indices = vertices.indices as BufferObject;
    if (reach * indexBytes > indices.size)
      invalidOperation(
        `the indices end at byte ${reach * indexBytes}, past their buffer's ${indices.size}`,
      );
    const found = scan(indices, indexBytes, first, count);
    hasLargest = found.hasLargest;
    reach = 1 + (hasLargest && !gl.isWebGL2 ? largestIndex(indexBytes) : found.max);
  }
  const held = Math.min(vertices.vertexCount, MAX_VERTEX);
  if (reach > held)
    invalidOperation(`the draw reads ${reach} vertices, but its attributes hold ${held}`);
  if (instances > vertices.instanceCount)
    invalidOperation(
      `the draw has ${instances} instances, but its attributes hold ${vertices.instanceCount}`,
    );
  return hasLargest;
}

/** drawlist restarts strips and no lists. WebGL 2 restarts both, and WebGL 1 neither. */
function rewrittenIndices(
  gl: State,
  { indices }: Vertices,
  call: DrawCall,
): Uint32Array | undefined {
  const listSize = LIST_SIZES[call.mode];
  if (gl.isWebGL2 !== (listSize !== undefined)) return undefined;
  const bytes = call.indexBytes as 1 | 2 | 4;
  const given = indicesIn(indices as BufferObject, { ...call, bytes });
  return Uint32Array.from(listSize ? withoutRestarts(given, largestIndex(bytes), listSize) : given);
}

function commandOf(
  linked: Linked,
  vertices: Vertices,
  call: DrawCall,
  rewritten?: Uint32Array,
): Draw {
  const { mode, indexBytes, first, count, instances } = call;
  const uniforms = linked.values.perDraw;
  if (rewritten)
    return draw(vertices.modelWith(mode, rewritten, rewritten.length, instances), { uniforms });
  const model = vertices.modelFor(mode, indexBytes, count, instances);
  const isUsual = first === 0 && count === model.count && instances === model.instances;
  return draw(model, isUsual ? { uniforms } : { uniforms, first, count, instances });
}

function setDrawId({ drawId }: Linked, value: number): void {
  if (!drawId || drawId.ints[0] === value) return;
  drawId.ints[0] = value;
  drawId.changed();
}

function add(gl: State, checked: CheckedDraw, rewritten?: Uint32Array): void {
  const { call, linked, vertices, pass, parameters } = checked;
  // This comes first, since it decides which uniforms the command gives.
  const uniforms = linked.values.scopeIn(pass);
  const command = commandOf(linked, vertices, call, rewritten);
  pass.add(command, gl.occlusionQuery?.scope(), uniforms, parameters);
}

function isSameCall(a: DrawCall, b: DrawCall): boolean {
  const hasSameRange = a.first === b.first && a.count === b.count && a.instances === b.instances;
  return hasSameRange && a.mode === b.mode && a.indexBytes === b.indexBytes;
}

export function drawOne(gl: State, call: DrawCall): void {
  const last = gl.lastDraw;
  if (last && last.pass === gl.queue.pass && isSameCall(last.call, call)) {
    gl.drawingBuffer.update();
    if (last.imageRevision === gl.imageRevision) return add(gl, last);
  }
  drawAll(gl, [call]);
}

/** Reused, so that a draw allocates less. */
const stores: Store[] = [];

/** All of `calls` have one mode and one kind of indices. If one is refused, none is drawn. */
export function drawAll(gl: State, calls: readonly DrawCall[]): void {
  for (const { first, count, instances } of calls) {
    if (Math.min(first, count, instances) < 0)
      invalidValue('the first vertex, the offset and the counts must not be negative');
  }
  gl.lastDraw = undefined;
  const linked = currentProgram(gl);
  const usual = drawTarget(gl);
  checkOutputs(gl, linked, usual);
  const target = targetForOutputs(usual, linked.outputs);
  const parameters = gl.render.scopeFor(gl, target);
  const vertices = verticesFor(gl, linked);
  if (gl.feedback.ranges.length > 0) checkNotCaptured(gl, linked, vertices);
  for (const block of linked.blocks) if (block.isUsed) block.update(gl);
  if (stores.length > 0) stores.length = 0;
  bindTextures(gl, linked, target, stores);
  const { isCapturing } = gl.feedback;
  if (calls[0]?.indexBytes && (isCapturing || !vertices.indices))
    invalidOperation(
      isCapturing ? 'transform feedback takes no indices' : 'no ELEMENT_ARRAY_BUFFER is bound',
    );
  if (calls.length > 1)
    for (const call of calls) if (call.count * call.instances > 0) checkRange(gl, vertices, call);

  for (let index = 0; index < calls.length; index++) {
    const call = calls[index];
    const { mode, first, count, instances } = call;
    const captured = isCapturing ? checkCapture(gl, linked, mode, count, instances) : 0;
    if (count === 0 || instances === 0) continue;
    const rewritten = checkRange(gl, vertices, call)
      ? rewrittenIndices(gl, vertices, call)
      : undefined;
    setDrawId(linked, index);
    if (isCapturing) capture(gl, linked, vertices, [first, captured, instances]);
    if (gl.render.values.rasterizerDiscard) continue;
    const pass = passOn(gl, target);
    const checked = { call, linked, vertices, pass, parameters, imageRevision: gl.imageRevision };
    add(gl, checked, rewritten);
    if (calls.length === 1 && !rewritten && !isCapturing) gl.lastDraw = checked;
    for (const used of vertices.buffers) used.usedIn = pass.serial;
    for (const used of stores) used.usedIn = pass.serial;
  }
}
