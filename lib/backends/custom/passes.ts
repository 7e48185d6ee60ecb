/** Turns a pass of the plan into one plain value, with a complete record for each draw. */
import type { Size } from '../../commands/command.js';
import { FORMATS } from '../../descriptors/formats.js';
import type { Framebuffer } from '../../descriptors/framebuffer.js';
import { intersection, type Rectangle, type State } from '../../descriptors/parameters/fields.js';
import { at } from '../../errors.js';
import { shapeOf, type TargetShape } from '../../plan/checks/target.js';
import { runPlace } from '../../plan/places.js';
import type { Part, PassStep, Run } from '../../plan/plan.js';
import { PackedBlocks } from './blocks.js';
import type { Buffers } from './buffers.js';
import type { Canvas } from './canvas.js';
import type { Context } from './context.js';
import { STATE_FIELDS, type AnyDraw, type DevicePass, type DrawState } from './interface.js';
import { Programs } from './programs.js';
import { viewOf } from './textures.js';
import { bufferBlocksOf, texturesOf, uniformsOf, wordsOfDraws } from './uniforms.js';
import { verticesOf } from './vertices.js';

type Attachments = Pick<DevicePass<unknown, unknown, unknown>, 'color' | 'depthStencil'>;

/** What the draws of one pass share. */
interface Target {
  readonly shape: TargetShape;
  readonly whole: Rectangle;
  readonly packed: PackedBlocks;
}

const unlessFalse = <T>(value: T | false): T | undefined => (value === false ? undefined : value);
const isEmpty = ([, , width, height]: Rectangle): boolean => width === 0 || height === 0;

export class Passes {
  readonly #programs: Programs;
  /** By the format of depth and stencil. */
  readonly #states = new Map<string | undefined, WeakMap<State, DrawState>>();

  constructor(
    private readonly context: Context,
    private readonly buffers: Buffers,
    private readonly canvas: Canvas,
  ) {
    this.#programs = new Programs(context);
  }

  prepare(step: PassStep): void {
    const shape = shapeOf(step.target, 1);
    for (const part of step.parts) {
      for (const run of this.context.host.batches(part.segment))
        at(runPlace(step, part, run), () => this.#programs.obtain(run, shape));
    }
  }

  run(step: PassStep): void {
    const { device } = this.context;
    const { width, height }: Size = step.target ?? this.canvas.size();
    if (width === 0 || height === 0) return;
    const attachments = this.#attachmentsOf(step);
    const packed = new PackedBlocks();
    const target: Target = { shape: shapeOf(step.target, 1), whole: [0, 0, width, height], packed };
    const draws = step.parts.flatMap((part) =>
      this.context.host.batches(part.segment).flatMap((run) => this.#drawsOf(run, part, target)),
    );
    packed.whileUploaded(device, () =>
      device.runPass({ label: step.label, width, height, ...attachments, draws }),
    );
    if (!step.target) this.canvas.isChanged = true;
  }

  #attachmentsOf({ target, clearColors, clearDepth, clearStencil }: PassStep): Attachments {
    const clears = { clearDepth: unlessFalse(clearDepth), clearStencil: unlessFalse(clearStencil) };
    if (!target) {
      const { color, depthStencil } = this.canvas.views();
      return {
        color: [{ ...color, clearColor: unlessFalse(clearColors[0]), resolveTarget: undefined }],
        depthStencil: { ...depthStencil, ...clears },
      };
    }
    const depthStencil = target.attachments.at(target.color.length);
    return {
      color: this.#colorsOf(target, clearColors),
      depthStencil: depthStencil && { ...viewOf(this.context, depthStencil), ...clears },
    };
  }

  #colorsOf(target: Framebuffer, clearColors: PassStep['clearColors']): Attachments['color'] {
    return target.attachments.slice(0, target.color.length).map((attachment, index) => {
      const view = viewOf(this.context, attachment);
      const clearColor = unlessFalse(clearColors[index]);
      if (!attachment.multisampled) return { ...view, clearColor, resolveTarget: undefined };
      const samples = { texture: attachment.multisampled, layer: 0, level: 0 };
      return { ...viewOf(this.context, samples), clearColor, resolveTarget: view };
    });
  }

  #drawsOf(run: Run, part: Part, { shape, whole, packed }: Target): AnyDraw[] {
    const { context, buffers } = this;
    const viewport = run.viewport ?? whole;
    const scissor = run.scissor ? intersection(run.scissor, whole) : whole;
    if (isEmpty(scissor) || isEmpty(viewport)) return [];
    const program = this.#programs.obtain(run, shape);
    const shared = {
      label: run.model.label,
      program: program.own,
      state: this.#stateFor(run.setup.state, shape),
      viewport,
      scissor,
      ...verticesOf(context, buffers, run, program.translation),
      textures: texturesOf(context, run),
    };
    if (shared.count === 0) return [];
    const fed = bufferBlocksOf(buffers, run, program.translation);
    return wordsOfDraws(buffers, run, part, program.translation).map((words) => ({
      ...shared,
      uniforms: uniformsOf(program, run, words),
      blocks: { ...fed, ...packed.add(program.translation.packedBlocks, run, words) },
    }));
  }

  #stateFor(state: State, { depthStencil }: TargetShape): DrawState {
    const known = this.#states.get(depthStencil) ?? new WeakMap<State, DrawState>();
    this.#states.set(depthStencil, known);
    let fitted = known.get(state);
    if (fitted) return fitted;
    const aspects = depthStencil && FORMATS[depthStencil];
    const { maxLineWidth } = this.context.capabilities.limits;
    fitted = Object.freeze({
      ...(Object.fromEntries(STATE_FIELDS.map((name) => [name, state[name]])) as DrawState),
      depthTest: state.depthTest && Boolean(aspects?.depth),
      stencilTest: state.stencilTest && Boolean(aspects?.stencil),
      lineWidth: Math.max(1, Math.min(state.lineWidth, maxLineWidth)),
    });
    known.set(state, fitted);
    return fitted;
  }
}
