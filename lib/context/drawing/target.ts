/** The draw framebuffer as the target of a pass. */
import { framebuffer, type Framebuffer, type TextureFormat } from '../../index.js';
import { GL } from '../constants.js';
import { scalarOf, type Scalar } from '../formats/table.js';
import type { State } from '../state.js';
import type { FramebufferObject, View } from '../storage/framebuffer.js';
import type { Store } from '../storage/stores.js';
import type { OpenPass } from './queue.js';

export interface StoredView extends View {
  readonly store: Store;
}

/** It holds while `imageRevision` does. */
export interface Target {
  readonly owner: FramebufferObject;
  readonly descriptor: Framebuffer;
  /** For each draw buffer up to the last one in use. A gap has a texture that nothing reads. */
  readonly colors: readonly (StoredView | undefined)[];
  readonly depth: StoredView | undefined;
  readonly stencil: StoredView | undefined;
  readonly views: readonly StoredView[];
  readonly stores: readonly Store[];
  revision: number;
}

/** The scalar of a program's output at each location. */
export type Outputs = readonly (Scalar | undefined)[];

const FILLERS: Readonly<Record<Scalar, TextureFormat>> = {
  float: 'rgba8unorm',
  int: 'rgba8sint',
  uint: 'rgba8uint',
};

/** A framebuffer may be attached to each layer and level of a texture in turn. */
const MAX_DESCRIPTORS = 64;

function attachmentOf({ store, image, layer }: StoredView) {
  const { texture, multisampled } = store;
  return { texture, ...store.placeOf(image, layer), ...(multisampled && { multisampled }) };
}

function describe(
  owner: FramebufferObject,
  colors: Target['colors'],
  depthStencil: StoredView | undefined,
  outputs: Outputs,
): Framebuffer {
  // WebGL 1 needs all colour attachments in one format.
  const like = owner.gl.isWebGL2 ? undefined : colors.find(Boolean)?.image.format.stored;
  const color = (colors.length > 0 || depthStencil ? colors : [undefined]).map((view, index) =>
    view ? attachmentOf(view) : (like ?? FILLERS[outputs[index] ?? 'float']),
  );
  const depth = depthStencil ? attachmentOf(depthStencil) : null;
  const { width, height, samples } = owner.anyImage();
  const parts = [...color, depth].map((one) =>
    typeof one === 'object' && one ? `${one.texture.storage.id} ${one.level} ${one.layer}` : one,
  );
  const key = [width, height, samples, ...parts].join();
  const known = owner.descriptors.get(key);
  if (known) return known;
  const label = owner.isDefault ? 'canvas' : undefined;
  const size = { width, height, samples: samples > 0 ? 4 : 1 } as const;
  const made = framebuffer({ label, ...size, color, depthStencil: depth });
  if (owner.descriptors.size >= MAX_DESCRIPTORS) owner.descriptors.clear();
  owner.descriptors.set(key, made);
  return made;
}

function build(owner: FramebufferObject, outputs: Outputs): Target {
  const stored = (view: View | undefined): StoredView | undefined =>
    view && { ...view, store: view.images.writable(view.image) };
  const colors = owner.drawBuffers.map((point, index) => {
    const view = owner.viewAt(point);
    const scalar = view && scalarOf(view.image.format);
    return scalar === (outputs[index] ?? scalar) ? stored(view) : undefined;
  });
  colors.length = colors.findLastIndex(Boolean) + 1;
  const depth = stored(owner.viewAt(GL.DEPTH_ATTACHMENT));
  const stencil = stored(owner.viewAt(GL.STENCIL_ATTACHMENT));
  const views = [...colors, depth ?? stencil].filter((view) => view !== undefined);
  return {
    owner,
    descriptor: describe(owner, colors, depth ?? stencil, outputs),
    colors,
    depth,
    stencil,
    views,
    stores: views.map(({ store }) => store),
    revision: owner.gl.imageRevision,
  };
}

/** It refuses an incomplete framebuffer. */
export function drawTarget(gl: State): Target {
  const owner = gl.drawFramebuffer;
  if (owner.isDefault) gl.drawingBuffer.update();
  if (owner.target?.revision === gl.imageRevision) return owner.target;
  owner.checkComplete();
  return (owner.target = build(owner, []));
}

/** The same, with textures that nothing reads wherever an output has another type than its attachment. */
export function targetForOutputs(target: Target, outputs: Outputs): Target {
  const { colors } = target;
  // With no attachment in use, there is one such texture.
  const count = colors.length || Number(target.views.length === 0);
  for (let index = 0; index < count; index++) {
    const view = colors[index];
    const scalar = view ? scalarOf(view.image.format) : 'float';
    if (scalar !== (outputs[index] ?? scalar)) return build(target.owner, outputs);
  }
  return target;
}

export function beginPass(gl: State, target: Target): OpenPass {
  const pass = gl.queue.beginPass(target.descriptor);
  const isCurrent = target.revision === gl.imageRevision;
  for (const { images, image, store } of target.views) {
    images.markWritten(image, store);
    store.usedIn = pass.serial;
  }
  if (isCurrent) target.revision = gl.imageRevision;
  if (target.owner.isDefault) gl.drawingBuffer.isChanged = true;
  return pass;
}

/** The open pass if it has this target, or else a new one. */
export function passOn(gl: State, target: Target): OpenPass {
  const { pass } = gl.queue;
  return pass?.target === target.descriptor ? pass : beginPass(gl, target);
}
