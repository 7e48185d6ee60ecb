/** Copies packed uniform values into an arena, where a call's bindings find them. */
import type { ShaderCode } from '../../descriptors/shader.js';
import type { RowLayout } from '../../shaders/row-layout.js';
import type { Slot, UniformTable } from '../../shaders/uniform-table.js';
import type { Binding, UniformBuffer } from '../../shaders/wgsl/index.js';
import type { Arena, Page } from './storage/arena.js';
import type { Call } from './calls.js';
import type { Code } from './pipelines/code.js';
import type { Gpu } from './gpu.js';

/** Where the slots' words come from. Any that is neither own nor inherited is in `Bound.words`. */
export interface Sources {
  readonly table: UniformTable;
  readonly own?: RowLayout;
  readonly inherited?: readonly Slot[];
}

/** Pairs of a word to read and a word to write. */
type Moves = Int32Array;

/** One binding with a dynamic offset, and how to fill it. */
export interface Block extends Binding {
  readonly byteLength: number;
  /** What it takes in an arena. */
  readonly room: number;
  readonly fromWords: Moves;
  readonly fromRow: Moves;
  readonly fromScopes: Moves;
  /** Whether it is the emitter's `draw` buffer, which `Call.drawWords` fill. */
  readonly isDraw: boolean;
  /** A block of inherited words alone is the same for all calls: when and where it was written. */
  epoch: number;
  offset: number;
}

/** Inherited words in a bundle's memory, which are written again when the scopes change. */
export interface Patch {
  readonly code: ShaderCode;
  readonly moves: Moves;
  readonly page: Page;
  readonly at: number;
}

export function blocksOf(
  gpu: Gpu,
  { uniforms, draw }: Code,
  { table, own, inherited = [] }: Sources,
): Block[] {
  const toBlock = (
    buffer: Omit<UniformBuffer, 'positions'>,
    positions: UniformBuffer['positions'],
  ): Block => {
    const [words, row, scopes]: number[][] = [[], [], []];
    for (const [name, targets] of positions) {
      const slot = table.byName.get(name) as Slot;
      const inRow = own?.has(slot) ? own.offsetOf(slot) : undefined;
      const shared = inherited.includes(slot) ? scopes : words;
      const moves = inRow === undefined ? shared : row;
      targets.forEach((target, word) => moves.push((inRow ?? slot.offset) + word, target));
    }
    const { binding, visibility, byteLength } = buffer;
    const [fromWords, fromRow, fromScopes] = [words, row, scopes].map(
      (moves) => new Int32Array(moves),
    );
    const room = gpu.aligned(byteLength);
    return {
      binding,
      visibility,
      byteLength,
      room,
      fromWords,
      fromRow,
      fromScopes,
      isDraw: buffer === draw,
      epoch: 0,
      offset: 0,
    };
  };
  const blocks = uniforms.map((buffer) => toBlock(buffer, buffer.positions));
  if (draw) blocks.push(toBlock(draw, new Map()));
  return blocks.sort((a, b) => a.binding - b.binding);
}

function move(
  moves: Moves,
  source: Int32Array,
  from: number,
  target: Int32Array,
  to: number,
): void {
  for (let at = 0; at < moves.length; at += 2)
    target[to + moves[at + 1]] = source[from + moves[at]];
}

/** Gives whether any word changed. */
export function applyPatch(
  { code, moves, page, at }: Patch,
  scopes: UniformWriter['scopes'],
): boolean {
  const source = scopes.get(code) as Int32Array;
  for (let index = 0; index < moves.length; index += 2) {
    if (page.words[at + moves[index + 1]] === source[moves[index]]) continue;
    move(moves, source, 0, page.words, at);
    return true;
  }
  return false;
}

/** Serves one part of a pass, one bundle or one dispatch. */
export class UniformWriter {
  readonly patches: Patch[] = [];
  /** What was written in another epoch may lie on another page. */
  #epoch: number;

  /** With a `live` arena, the blocks that hold inherited words go there, and `patches` tell where. */
  constructor(
    private readonly gpu: Gpu,
    readonly scopes: ReadonlyMap<ShaderCode, Int32Array>,
    readonly arena = gpu.arena,
    private readonly live?: Arena,
  ) {
    this.#epoch = gpu.nextSerial();
  }

  /** Sets the call's `offsets` and pages for one draw, and ensures `extra` bytes of `arena`. */
  write(call: Call, rows: Int32Array, row: number, extra: number): void {
    const { arena, live } = this;
    const liveRoom = live ? call.inheritedRoom : 0;
    if (arena.ensure(call.room - liveRoom + extra)) this.#epoch = this.gpu.nextSerial();
    if (live?.ensure(liveRoom)) this.#epoch = this.gpu.nextSerial();
    const isNew = call.epoch !== this.#epoch;
    const { blocks } = call.compiled;
    for (let index = 0; index < blocks.length; index++) {
      const block = blocks[index];
      if (isNew || block.fromRow.length > 0)
        call.offsets[index] = this.#fill(block, call, rows, row);
    }
    if (!isNew) return;
    call.epoch = this.#epoch;
    call.bindPages(blocks.map((block) => this.#arenaOf(block).page));
  }

  #arenaOf({ fromScopes }: Block): Arena {
    return (fromScopes.length > 0 && this.live) || this.arena;
  }

  #fill(block: Block, { bound, drawWords }: Call, rows: Int32Array, row: number): number {
    if (block.epoch === this.#epoch) return block.offset;
    const { fromWords, fromRow, fromScopes } = block;
    const arena = this.#arenaOf(block);
    const offset = arena.take(block.room);
    const { page } = arena;
    const at = offset >> 2;
    if (block.isDraw) page.words.set(drawWords, at);
    move(fromWords, bound.words, 0, page.words, at);
    move(fromRow, rows, row, page.words, at);
    if (fromScopes.length === 0) return offset;

    move(fromScopes, this.scopes.get(bound.code) as Int32Array, 0, page.words, at);
    if (this.live) this.patches.push({ code: bound.code, moves: fromScopes, page, at });
    if (fromWords.length + fromRow.length === 0)
      [block.epoch, block.offset] = [this.#epoch, offset];
    return offset;
  }
}
