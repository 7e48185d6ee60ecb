import * as z from 'zod/mini';
import type { Size } from '../../commands/command.js';
import { DrawlistError } from '../../errors.js';
import type { Explanation } from '../../merge/explain.js';
import { custom, options, parse } from '../../schema.js';
import {
  backendShape,
  DEFAULT_SURFACE,
  surfaceShape,
  type Backend,
  type BackendOptions,
  type BackendExtras,
} from '../core/backend.js';
import { backendOn } from '../core/index.js';
import { Adapter } from './adapter.js';
import { capabilitiesOf } from './capabilities.js';
import type { AdapterHost } from './context.js';
import { checkDevice, functionSchema, toDrawlistError } from './guard.js';
import type { AnyDevice, BackendDevice } from './interface.js';
import { languageSchema, type ShaderLanguage } from './languages/language.js';

/** How a device reports what happens to it. */
export interface BackendHost {
  /** The GPU has lost all that it held. Every handle is destroyed, and submits wait. */
  lost(reason: string): void;
  /** It works again. Buffers, textures and programs are made anew as they are used. */
  restored(): void;
}

/** What `defineBackend` takes. */
export interface BackendDefinition<Type extends string, Own, Shader, Buffer, Texture, Program> {
  /** The backend's `type`, which errors also show. */
  readonly type: Type;
  /** What `createProgram` is given: `glsl100`, `glsl300` or `wgsl`. */
  readonly language: ShaderLanguage<Shader>;
  /** The names of the options that `start` takes beside `width` and `height`. Any other is an error. */
  readonly options?: readonly string[];
  /** Makes a device, for each backend that is created. */
  start(
    options: Size & Own,
    host: BackendHost,
  ):
    | BackendDevice<Shader, Buffer, Texture, Program>
    | Promise<BackendDevice<Shader, Buffer, Texture, Program>>;
}

const BUILT_IN_TYPES: readonly unknown[] = ['webgl', 'webgpu', 'recording'];

const definitionSchema = /* @__PURE__ */ options({
  type: custom<string>(
    'a name of your own, such as "my-renderer"',
    (value) => typeof value === 'string' && value !== '' && !BUILT_IN_TYPES.includes(value),
  ),
  language: languageSchema,
  options: z.optional(z.array(z.string())),
  start: functionSchema,
});

/** The core's reason names an option, which would change nothing here. */
function withoutMerging(explanation: Explanation): Explanation {
  return explanation.reason === 'optimize is false'
    ? { ...explanation, reason: 'this backend does not merge draws' }
    : explanation;
}

/**
 * Makes a backend of a device that you write. Gives the function that creates one, which takes the
 * options of every backend, `width`, `height` and your own.
 */
export function defineBackend<Type extends string, Own, Shader, Buffer, Texture, Program>(
  definition: BackendDefinition<Type, Own, Shader, Buffer, Texture, Program>,
): (
  options?: BackendOptions & Partial<Size> & Omit<Own, keyof Size>,
) => Promise<Backend<Type> & BackendExtras> {
  const { language, options: names = [] } = parse(definitionSchema, definition, 'defineBackend');
  const { type } = definition;
  const place = `backend "${type}"`;
  const ownShape = Object.fromEntries(names.map((name) => [name, z.optional(z.unknown())]));
  const optionsSchema = options({ ...ownShape, ...backendShape, ...surfaceShape });

  async function start(given: object, host: BackendHost): Promise<AnyDevice> {
    try {
      return await definition.start(given as Size & Own, host);
    } catch (error) {
      throw toDrawlistError(error, 'backend-unavailable', `${place} did not start`);
    }
  }

  return async (given) => {
    const checked = parse(optionsSchema, given ?? {}, place) as BackendOptions & Partial<Size>;
    const { width = DEFAULT_SURFACE.width, height = DEFAULT_SURFACE.height } = checked;
    const own = Object.entries(checked).filter(([name]) => names.includes(name));
    let adapter: Adapter | undefined;
    let earlyLoss: string | undefined;
    const host: BackendHost = {
      lost(reason) {
        if (adapter) adapter.lose(String(reason));
        else earlyLoss = String(reason);
      },
      restored() {
        earlyLoss = undefined;
        adapter?.restore();
      },
    };
    const device = await start({ ...Object.fromEntries(own), width, height }, host);
    let backend: Backend<string> & BackendExtras;
    try {
      checkDevice(device, place);
      const capabilities = capabilitiesOf(device, type, language, place);
      const settings = { type, language, capabilities, size: { width, height } };
      backend = backendOn((core: AdapterHost) => (adapter = new Adapter(device, core, settings)), {
        ...checked,
        optimize: false,
      });
    } catch (error) {
      if (error instanceof DrawlistError && typeof device?.destroy === 'function') device.destroy();
      throw error;
    }
    if (earlyLoss !== undefined) host.lost(earlyLoss);
    const { explain } = backend;
    backend.explain = (commands) => explain(commands).map(withoutMerging);
    return backend as Backend<Type> & BackendExtras;
  };
}
