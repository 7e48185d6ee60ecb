/** What all GL objects share: an owner, and a deletion that waits for the last user. */
import { GL } from '../constants.js';
import type { State } from '../state.js';
import { createHandle, type InterfaceName } from './handles.js';

export interface ObjectClass<T extends GlObject> {
  new (...args: never[]): T;
  readonly interfaceName: InterfaceName;
}

export abstract class GlObject {
  /** What the program holds. */
  readonly handle = createHandle((this.constructor as ObjectClass<this>).interfaceName, this);
  isDeleted = false;
  /** Most objects exist, as `isBuffer` and its kin see it, only once they have been bound. */
  wasBound = false;
  #users = 0;

  constructor(readonly gl: State) {}

  /** Whether another object holds it, as a framebuffer does its attachments. */
  get isInUse(): boolean {
    return this.#users > 0;
  }

  /** Whether it is deleted and nothing uses it. */
  get isGone(): boolean {
    return this.isDeleted && this.#users === 0;
  }

  /** The error that a call which names it gets now. */
  get errorOfUse(): number | undefined {
    return this.isDeleted ? GL.INVALID_OPERATION : undefined;
  }

  retain(): void {
    this.#users++;
  }

  drop(): void {
    this.#users--;
    if (this.isGone) this.free();
  }

  delete(): void {
    this.isDeleted = true;
    if (this.isGone) this.free();
  }

  protected free(): void {}
}

export function handleOf(object: GlObject | null | undefined): object | null {
  return object?.handle ?? null;
}
