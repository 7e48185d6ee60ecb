/**
 * Storage that commands wrote is freed when its descriptor is collected. A descriptor is tiny, so the
 * garbage collector would see no reason to run, and it reports nothing while code only awaits promises.
 * This gives it both the reason and the chance.
 */

/** V8 starts a full collection when memory outside its heap has grown by 64 MiB. */
const BALLAST_BYTES = 2 ** 26 + 2 ** 20;
/** A collection is asked for whenever written storage has grown by this much. */
const GROWTH_BYTES = 2 ** 25;
/** About what a driver spends on an allocation, beside its contents. */
const OVERHEAD_BYTES = 2 ** 15;

/** Resolves in a later task. Test runners replace timers with fakes, and leave channels alone. */
function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

export class Collector {
  /** Only a full collection frees what is registered, so each ballast lasts until the next one. */
  readonly #ballasts = new FinalizationRegistry(() => {});
  #growth = 0;
  #needsTask = false;

  /** Notes written storage that now waits for `release` or for the garbage collector. */
  added(bytes: number): void {
    this.#needsTask = true;
    this.#growth += bytes + OVERHEAD_BYTES;
  }

  removed(bytes: number): void {
    this.#growth = Math.max(0, this.#growth - bytes - OVERHEAD_BYTES);
  }

  /** Ends a submit. Nothing touches the ballast, so it takes address space and no memory. */
  age(): void {
    if (this.#growth < GROWTH_BYTES) return;
    this.#growth = 0;
    try {
      this.#ballasts.register(new ArrayBuffer(BALLAST_BYTES), undefined);
    } catch {
      // There is no room for it, which has made the engine collect already.
    }
  }

  /** Lets the event loop turn, if storage was added since it last did. Reads wait for this. */
  async settle(): Promise<void> {
    if (!this.#needsTask || typeof MessageChannel === 'undefined') return;
    this.#needsTask = false;
    await nextTask();
  }
}
