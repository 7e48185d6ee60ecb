/** Shader modules: reusable GLSL as plain, frozen values that survive a trip through JSON. */
import * as z from 'zod/mini';
import { DrawlistError } from '../../errors.js';
import { byName, custom, isPlainObject, options, parse } from '../../schema.js';
import { named, show } from '../../wording.js';
import type { DeclaredByModule, Reading, TextOptions, TypedIfSure } from '../inference/index.js';

/** The value of a macro. A boolean serves `#if`, `#ifdef` and `if` alike. */
export type DefineValue = string | number | boolean;

/** A piece of GLSL that shaders and other modules include. */
export interface ShaderModule {
  /** Names the module in errors. Within one shader, one name means one module. */
  readonly name: string;
  /** Modules that go before this one. Each is included once. */
  readonly dependencies?: readonly ShaderModule[];
  /** Declarations for both stages. */
  readonly source?: string;
  /** Declarations for the vertex stage, after `source`. */
  readonly vertex?: string;
  /** Declarations for the fragment stage, after `source`. */
  readonly fragment?: string;
  /** Default values of uniforms, by name. */
  readonly uniforms?: Readonly<Record<string, unknown>>;
  /** Macros. Those of a dependent module, and then the shader's own, take precedence. */
  readonly defines?: Readonly<Record<string, DefineValue>>;
  /**
   * Code to insert, by hook: the name in a `#pragma hook name`, or one of `vertex:start`,
   * `vertex:end`, `fragment:start` and `fragment:end`, which run before and after `main`.
   */
  readonly inject?: Readonly<Record<string, string>>;
}

const MAX_MODULE_DEPTH = 64;
const MAX_DEFAULT_DEPTH = 32;
const MAX_DEFAULT_VALUES = 1 << 20;

/** Texts by name. */
export function textsByName(): z.ZodMiniType<Readonly<Record<string, string>>> {
  return custom<Readonly<Record<string, string>>>(
    'an object of strings by name',
    (value) => isPlainObject(value) && Object.values(value).every((v) => typeof v === 'string'),
  );
}

type Defines = Readonly<Record<string, DefineValue>>;

/** Macro values by name. */
export function definesByName(): z.ZodMiniType<Defines, Defines> {
  const isValue = (value: unknown): boolean =>
    typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
  return custom<Defines>(
    'an object of strings, finite numbers and booleans by name',
    (value) => isPlainObject(value) && Object.values(value).every(isValue),
  );
}

function moduleSchema(): z.ZodMiniType<ShaderModule> {
  return options({
    name: custom<string>(
      'text of at least 1 character',
      (name) => typeof name === 'string' && name !== '',
    ),
    dependencies: z.optional(z.array(custom<ShaderModule>('a shader module', isPlainObject))),
    source: z.optional(z.string()),
    vertex: z.optional(z.string()),
    fragment: z.optional(z.string()),
    uniforms: z.optional(byName<unknown>()),
    defines: z.optional(definesByName()),
    inject: z.optional(textsByName()),
  });
}

let schema: z.ZodMiniType<ShaderModule> | undefined;
const checked = /* @__PURE__ */ new WeakSet<object>();

/** A frozen copy of a module's defaults, with typed arrays as plain ones. */
function copyDefaults(uniforms: object, place: string): ShaderModule['uniforms'] {
  let count = 0;
  const copy = (value: unknown, path: string, depth: number): unknown => {
    if (depth > MAX_DEFAULT_DEPTH || ++count > MAX_DEFAULT_VALUES) {
      throw new DrawlistError('limit', 'uniforms are too large, or hold themselves', { place });
    }
    if (typeof value === 'boolean' || Number.isFinite(value)) return value;
    if (Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value)) {
      const items = Array.from(value as ArrayLike<unknown>);
      return Object.freeze(items.map((item, i) => copy(item, `${path}[${i}]`, depth + 1)));
    }
    if (isPlainObject(value) && !(value.kind === 'texture')) {
      const fields = Object.entries(value);
      return Object.freeze(
        Object.fromEntries(fields.map(([key, v]) => [key, copy(v, `${path}.${key}`, depth + 1)])),
      );
    }
    const expected = 'a finite number, a boolean, or an array or object of those';
    const reason = `${path} must be ${expected}, got ${show(value)}`;
    throw new DrawlistError('invalid-value', reason, { place });
  };
  return copy(uniforms, 'uniforms', 0) as ShaderModule['uniforms'];
}

function check(
  given: ShaderModule,
  path: readonly ShaderModule[],
  copies: Map<ShaderModule, ShaderModule>,
): ShaderModule {
  if (checked.has(given)) return given;
  const known = copies.get(given);
  if (known) return known;
  const place = named('shader module', typeof given?.name === 'string' ? given.name : undefined);
  if (path.includes(given)) {
    const cycle = [...path.slice(path.indexOf(given)), given].map(({ name }) => show(name));
    const reason = `it depends on itself (${cycle.join(' > ')}); move what they share to a new module`;
    throw new DrawlistError('shader-module', reason, { place });
  }
  if (path.length >= MAX_MODULE_DEPTH) {
    const reason = `dependencies nest more than ${MAX_MODULE_DEPTH} deep; list them side by side`;
    throw new DrawlistError('limit', reason, { place });
  }
  const parsed = parse((schema ??= moduleSchema()), given, place);
  const parts = {
    ...parsed,
    dependencies: parsed.dependencies?.map((inner) => check(inner, [...path, given], copies)),
    uniforms: parsed.uniforms && copyDefaults(parsed.uniforms, place),
    defines: parsed.defines && { ...parsed.defines },
    inject: parsed.inject && { ...parsed.inject },
  };
  const present = Object.entries(parts).filter(([, part]) => part !== undefined);
  const module = Object.fromEntries(present.map(([key, part]) => [key, Object.freeze(part)]));
  checked.add(Object.freeze(module));
  copies.set(given, module as unknown as ShaderModule);
  return module as unknown as ShaderModule;
}

/**
 * Checks a shader module and gives a frozen copy of it. A module that came from here, also as a
 * dependency, is given back as it is.
 */
export function shaderModule<Given extends TextOptions>(
  module: Reading<Given, ShaderModule>,
): TypedIfSure<ShaderModule, DeclaredByModule<Given>>;
export function shaderModule(module: ShaderModule): ShaderModule {
  return check(module, [], new Map());
}
