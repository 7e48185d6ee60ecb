/** A device tells of its errors later, by promises. This hands them to the core in order. */
import { DrawlistError, type ErrorDetails } from '../../errors.js';

const FILTERS = ['validation', 'out-of-memory', 'internal'] as const;

/** Words an error that is not about memory. */
export type Explain = (message: string) => DrawlistError | Promise<DrawlistError>;

export const deviceError = (message: string, details?: ErrorDetails): DrawlistError =>
  new DrawlistError('device', `the WebGPU device reports: ${message.trim()}`, details);

export function refuse(feature: string, reason: string): DrawlistError {
  return new DrawlistError('unsupported', reason, { feature });
}

export function checkLimit(
  { limits }: GPUDevice,
  limit: keyof GPUSupportedLimits,
  value: number,
  what: string,
): void {
  if (value <= limits[limit]) return;
  const reason = `${what} is ${value}, but ${limit} of this WebGPU device is ${limits[limit]}; stay within it`;
  throw new DrawlistError('limit', reason);
}

export class ErrorScopes {
  /** Resolves when the errors of all scopes so far have been reported. It never rejects. */
  settled: Promise<void> = Promise.resolve();
  /** One fault makes all that uses its object fail too, so a session reports only its first. */
  #session: { failed: boolean } | undefined;

  constructor(
    private readonly device: GPUDevice,
    private readonly report: (error: DrawlistError) => void,
  ) {}

  watch<T>(work: () => T, explain: Explain = deviceError, onFault?: () => void): T {
    const outer = this.#session;
    const session = (this.#session ??= { failed: false });
    for (const filter of FILTERS) this.device.pushErrorScope(filter);
    try {
      return work();
    } finally {
      this.#session = outer;
      // A lost device may reject these. The loss is reported on its own.
      const popped = FILTERS.map(() => this.device.popErrorScope().catch(() => null));
      this.after(async () => {
        const [internal, memory, validation] = await Promise.all(popped);
        const fault = memory ?? internal ?? validation;
        if (!fault) return;
        onFault?.();
        const error = memory
          ? new DrawlistError(
              'out-of-memory',
              `the GPU is out of memory (${memory.message.trim()}); release what is not needed, or use smaller buffers and textures`,
            )
          : await explain(fault.message);
        if (!session.failed) this.report(error);
        session.failed = true;
      });
    }
  }

  /** Runs `work` when all earlier errors have been reported. */
  after(work: () => Promise<void>): void {
    this.settled = this.settled.then(work).catch((cause: unknown) => {
      this.report(deviceError(String(cause), { cause }));
    });
  }
}
