/** Gathers commands, and submits them on demand or at the end of the task. */
import {
  DrawlistError,
  pass,
  type Buffer,
  type Command,
  type Commands,
  type Framebuffer,
  type PassOptions,
  type Texture,
} from '../../index.js';
import type { SharedScope } from '../programs/values.js';
import type { AnyBackend } from '../state.js';

/** Puts commands in a scope. Neighbouring draws with the same function share one. */
export type Scope = ((commands: Commands) => Command) | undefined;

/** Storage that remembers the last pass to use it. */
export interface Tracked {
  usedIn: number;
}

const SCOPES = 3;

/** The pass that draws are still being added to. */
export class OpenPass {
  clearColor: (readonly number[] | false)[];
  clearDepth: number | false = false;
  clearStencil: number | false = false;
  isEmpty = true;
  /** The uniforms around its latest draw. */
  uniforms: SharedScope | undefined;
  /** From the outside in: a query, uniforms and parameters. */
  readonly #scopes: Scope[] = [];
  /** The commands so far in the pass, and in each of those scopes. */
  readonly #levels: Commands[][] = [[], [], [], []];

  constructor(
    readonly serial: number,
    readonly target: Framebuffer,
  ) {
    this.clearColor = target.color.map(() => false);
  }

  add(draw: Command, query: Scope, uniforms: Scope, parameters: Scope): void {
    const scopes = this.#scopes;
    if (query !== scopes[0]) this.#closeFrom(0);
    else if (uniforms !== scopes[1]) this.#closeFrom(1);
    else if (parameters !== scopes[2]) this.#closeFrom(2);
    scopes[0] = query;
    scopes[1] = uniforms;
    scopes[2] = parameters;
    this.#levels[SCOPES].push(draw);
    this.isEmpty = false;
  }

  finish(): Command {
    this.#closeFrom(0);
    const { target, clearDepth, clearStencil } = this;
    const [first = false] = this.clearColor;
    const clearColor = this.clearColor.length > 1 ? this.clearColor : first;
    return pass({ target, clearColor, clearDepth, clearStencil } as PassOptions, this.#levels[0]);
  }

  #closeFrom(outermost: number): void {
    for (let level = SCOPES - 1; level >= outermost; level--) {
      const inner = this.#levels[level + 1];
      if (inner.length === 0) continue;
      this.#levels[level].push(this.#scopes[level]?.(inner) ?? inner);
      this.#levels[level + 1] = [];
    }
  }
}

/** More than this in one call could overflow the stack. */
const MAX_ARGUMENTS = 10_000;

const isDestroyed = (error: unknown): boolean =>
  error instanceof DrawlistError && error.code === 'destroyed';

export class Queue {
  pass: OpenPass | undefined;
  /** Reads that have yet to arrive, which a fence waits for. */
  readonly reads = new Set<Promise<unknown>>();
  #commands: Command[] = [];
  #garbage: (Buffer | Texture)[] = [];
  #afterSubmit: (() => void)[] = [];
  #lateError: unknown;
  #lastSerial = 0;
  #isScheduled = false;

  /** `present` adds what shows the drawing buffer. */
  constructor(
    private readonly backend: AnyBackend,
    private readonly present: () => void,
  ) {}

  /**
   * Adds a command that stands between passes. If the open pass has not used the storage that the
   * command `touches`, the command goes before that pass, which stays open.
   */
  add(command: Command, ...touches: Tracked[]): void {
    if (touches.some(({ usedIn }) => usedIn === this.pass?.serial)) this.endPass();
    this.#commands.push(command);
    this.schedule();
  }

  beginPass(target: Framebuffer): OpenPass {
    this.endPass();
    this.schedule();
    return (this.pass = new OpenPass(++this.#lastSerial, target));
  }

  endPass(): void {
    if (this.pass) this.#commands.push(this.pass.finish());
    this.pass = undefined;
  }

  /** Frees storage once the commands so far have been submitted. */
  release(resource: Buffer | Texture): void {
    this.#garbage.push(resource);
    this.schedule();
  }

  afterSubmit(work: () => void): void {
    this.#afterSubmit.push(work);
    this.schedule();
  }

  /** For an error that turns up outside any call. The next submit throws it. */
  throwLater(error: unknown): void {
    if (!isDestroyed(error)) this.#lateError ??= error;
  }

  schedule(): void {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    // Fake timers replace queueMicrotask, and leave promises alone.
    void Promise.resolve().then(() => {
      this.#isScheduled = false;
      try {
        this.submit();
      } catch (error) {
        // A program may well dispose of its objects and of the backend in one go.
        if (!isDestroyed(error)) throw error;
      }
    });
  }

  submit(): void {
    this.endPass();
    this.present();
    const [commands, garbage, afterSubmit] = [this.#commands, this.#garbage, this.#afterSubmit];
    [this.#commands, this.#garbage, this.#afterSubmit] = [[], [], []];
    try {
      if (commands.length > 0) this.backend.submit(commands);
    } catch (error) {
      if (!isDestroyed(error)) this.#salvage(commands);
      throw error;
    } finally {
      for (const work of afterSubmit) work();
      for (let from = 0; from < garbage.length; from += MAX_ARGUMENTS)
        this.backend.release(...garbage.slice(from, from + MAX_ARGUMENTS));
    }
    const lateError = this.#lateError;
    this.#lateError = undefined;
    if (lateError) throw lateError;
  }

  /** A refused submit changes nothing, but later calls count on its uploads. So each command gets its own try. */
  #salvage(commands: readonly Command[]): void {
    for (const command of commands) {
      try {
        this.backend.submit(command);
      } catch {
        // The caller throws the first error.
      }
    }
  }
}
