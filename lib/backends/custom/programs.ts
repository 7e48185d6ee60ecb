/** Has the author compile each shader once for each way in which it is translated. */
import { DrawlistError } from '../../errors.js';
import type { TargetShape } from '../../plan/checks/target.js';
import type { Run } from '../../plan/plan.js';
import type { Cache } from '../core/cache.js';
import type { Context } from './context.js';
import type { Translation } from './languages/language.js';
import { valuePartsOf, type ValuePart } from './languages/value-parts.js';

export interface Program {
  readonly own: unknown;
  readonly translation: Translation;
  /** The uniforms that its draws carry by name. */
  readonly parts: readonly ValuePart[];
}

export class Programs {
  readonly #context: Context;
  readonly #cache: Cache<string, Program>;

  constructor(context: Context) {
    this.#context = context;
    this.#cache = context.host.cache(({ own }) => context.device.destroyProgram?.(own));
  }

  obtain(run: Run, target: TargetShape): Program {
    const { key, translate } = this.#context.language.variantFor(run, target, this.#context);
    return this.#cache.obtain(`${run.setup.code.id} ${key}`, () => this.#compile(run, translate()));
  }

  #compile({ model, setup }: Run, translation: Translation): Program {
    const { device, host } = this.#context;
    const { shader, bufferBlocks } = translation;
    const sources = { vertex: shader.vertex, fragment: shader.fragment };
    const parts = valuePartsOf(setup.code.table, bufferBlocks);
    try {
      const own = device.createProgram(shader);
      host.compiled(model.shader.label, sources, setup.code.glsl?.warnings ?? []);
      return { own, translation, parts };
    } catch (error) {
      if (!(error instanceof DrawlistError) || error.code !== 'shader-driver') throw error;
      throw new DrawlistError(error.code, error.reason + host.listing(sources), error);
    }
  }
}
