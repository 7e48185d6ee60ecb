/** Whether a backend can work now: it may be lost for a while, broken for good, or destroyed. */
import { DrawlistError } from '../../errors.js';

/** How long a read waits for a lost context to come back. */
const RECOVERY_MS = 10_000;

/** While lost, this much work is held back. Past it, a submit is an error. */
const MAX_HELD = 256;

interface Held {
  run(): void;
  abandon(error: DrawlistError): void;
}

export class Health {
  isLost = false;
  /** Set once nothing will work again. */
  #fatal: DrawlistError | undefined;
  #unreported: DrawlistError | undefined;
  #held: Held[] = [];
  readonly #underWay = new Set<(error: DrawlistError) => void>();

  get isOver(): boolean {
    return this.#fatal !== undefined;
  }

  /** Throws if nothing will work again. */
  checkAlive(): void {
    if (this.#fatal)
      throw new DrawlistError(this.#fatal.code, this.#fatal.reason, { cause: this.#fatal.cause });
  }

  /** Also throws, once, an error that turned up after its submit. */
  check(): void {
    this.checkAlive();
    const error = this.#unreported;
    this.#unreported = undefined;
    if (error) throw error;
  }

  fail(error: DrawlistError): void {
    this.#unreported ??= error;
  }

  lose(reason: string): void {
    this.isLost = true;
    const fault = `the context was lost (${reason}); submit again, and then read again`;
    this.#rejectUnderWay(new DrawlistError('context-lost', fault));
  }

  /** Runs what was held back, in order. */
  recover(): void {
    this.isLost = false;
    while (!this.isLost && this.#held.length > 0) {
      try {
        this.#held.shift()?.run();
      } catch (error) {
        if (!(error instanceof DrawlistError)) throw error;
        this.fail(error);
      }
    }
  }

  end(error: DrawlistError): void {
    this.#fatal = error;
    this.#rejectUnderWay(error);
    for (const { abandon } of this.#held.splice(0)) abandon(error);
  }

  hold(run: () => void, abandon: Held['abandon'] = () => {}): void {
    if (this.#held.length >= MAX_HELD) {
      throw new DrawlistError(
        'context-lost',
        `the context is lost, and ${MAX_HELD} submits wait for it; await backend.finish() before more`,
      );
    }
    this.#held.push({ run, abandon });
  }

  /** Starts `work` now, or after recovery. Its promise rejects on a loss, and so never hangs. */
  async guard<T>(work: () => Promise<T>): Promise<T> {
    this.check();
    const result = await new Promise<T>((resolve, reject) => {
      const start = (): void => {
        this.#underWay.add(reject);
        const started = new Promise<T>((settle) => settle(work()));
        started.then(resolve, reject).finally(() => this.#underWay.delete(reject));
      };
      if (this.isLost) this.#holdFor(start, reject);
      else start();
    });
    this.check();
    return result;
  }

  #holdFor(start: () => void, reject: (error: DrawlistError) => void): void {
    const run = (): void => {
      clearTimeout(timer);
      start();
    };
    this.hold(run, (error) => {
      clearTimeout(timer);
      reject(error);
    });
    const timer = setTimeout(() => {
      this.#held = this.#held.filter((held) => held.run !== run);
      const reason = `the context has not come back within ${RECOVERY_MS / 1000} s; try again, or create a new backend`;
      reject(new DrawlistError('context-lost', reason));
    }, RECOVERY_MS);
  }

  #rejectUnderWay(error: DrawlistError): void {
    for (const reject of this.#underWay) reject(error);
    this.#underWay.clear();
  }
}
