/** Links programs while the page goes on: on the driver's own threads, or else one in each task. */
import type { Cache } from '../../core/cache.js';
import type { GlContext } from '../context/gl-context.js';
import { deleteLink, type Link } from './linking.js';

interface Job {
  start(): Link;
  link?: Link;
  /** Once a submit has taken it over, or the cache has let it go. */
  isOver?: boolean;
  isLinked?: boolean;
}

const nextTask = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));

export class BackgroundLinks {
  readonly #context: GlContext;
  readonly #jobs: Cache<string, Job>;
  /** Resolves when the driver is done with all jobs so far. */
  settled: Promise<unknown> = Promise.resolve();
  #started: Promise<void> = Promise.resolve();

  constructor(context: GlContext) {
    this.#context = context;
    this.#jobs = context.host.cache((job) => {
      job.isOver = true;
      if (job.link) deleteLink(context, job.link);
    });
  }

  /** Queues a program if it is new. Tells whether the driver is done with it. */
  request(key: string, start: () => Link): boolean {
    return this.#jobs.obtain(key, () => this.#queue({ start })).isLinked === true;
  }

  /** Hands a program over, however far it has come. */
  take(key: string): Link | undefined {
    const job = this.#jobs.get(key);
    if (!job) return undefined;
    const { link } = job;
    job.link = undefined;
    this.#jobs.delete(key);
    return link;
  }

  #queue(job: Job): Job {
    const { gl } = this.#context;
    const parallel = gl.getExtension('KHR_parallel_shader_compile');
    const started = this.#started.then(nextTask).then(() => {
      if (job.isOver) return;
      job.link = job.start();
      // Asking waits for the driver, which spreads the waits over the tasks.
      if (!parallel) gl.getProgramParameter(job.link.object, gl.LINK_STATUS);
    });
    // What `start` throws, it throws again when the program is built, where its place is known.
    this.#started = started.catch(() => {});
    const linked = this.#started.then(async () => {
      while (parallel && this.#isBusy(job, parallel.COMPLETION_STATUS_KHR)) await nextTask();
      job.isLinked = true;
    });
    this.settled = this.settled.then(() => linked);
    return job;
  }

  #isBusy({ link, isOver }: Job, query: number): boolean {
    return !isOver && !!link && this.#context.gl.getProgramParameter(link.object, query) === false;
  }
}
