/** A cache of one context's render state, which sends only changes. All who use the context share it. */
import { entryOf, isAttachmentList } from '../../../descriptors/parameters/attachments.js';
import {
  FIELDS,
  INITIAL_STATE,
  sameRectangle,
  type Field,
  type FieldName,
  type Rectangle,
  type State,
} from '../../../descriptors/parameters/fields.js';
import { glValue } from '../../../descriptors/parameters/pure.js';
import { isWebGL2, type AnyContext, type GL } from '../context/versions.js';
import { indexedCalls, indexedName } from './indexed.js';
import { SETTERS, WEBGL2_FIELDS, type Setter } from './setters.js';

export type Values = { -readonly [Name in FieldName]?: State[Name] };

function same(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (!Array.isArray(a) || !Array.isArray(b) || a.length !== b.length) return false;
  return a.every((item, index) => same(item, b[index]));
}

/** A value as GL gives or takes it, in the form that fields have. */
export function fromGl(name: FieldName, value: unknown): unknown {
  const { enums, initial } = FIELDS[name] as Field;
  if (enums) return Object.keys(enums).find((word) => enums[word] === value) ?? value;
  if (typeof initial === 'boolean') return Boolean(value);
  if (typeof initial === 'number') return initial === 0xffffffff ? Number(value) >>> 0 : value;
  return Object.freeze(
    Array.from(value as ArrayLike<number>, (item) => (name === 'colorMask' ? Boolean(item) : item)),
  );
}

const SETTER_BY_FIELD = new Map(
  SETTERS.flatMap((setter) => setter.fields.map((name) => [name, setter])),
);

const ATTACHMENT_SETTERS = SETTERS.filter(({ fields }) => FIELDS[fields[0]].isPerAttachment);

function settersOf(values: Values): Setter[] {
  return Object.keys(values).map((name) => SETTER_BY_FIELD.get(name as FieldName) as Setter);
}

export class StateCache {
  /** Whether other code's calls reach the cache. */
  isTracked = false;
  readonly #gl: GL;
  readonly #values = new Map<FieldName, unknown>();
  /** The fields that this context does not have. They keep their defaults. */
  readonly absent: ReadonlySet<FieldName>;
  #journal: Record<string, unknown> | undefined;

  constructor(gl: GL) {
    this.#gl = gl;
    const hints: FieldName[] = gl.getExtension('OES_standard_derivatives')
      ? []
      : ['derivativeHint'];
    this.absent = new Set(isWebGL2(gl) ? [] : [...WEBGL2_FIELDS, ...hints]);
    gl.canvas?.addEventListener?.('webglcontextlost', () => this.forget());
  }

  get(name: FieldName): unknown {
    if (this.absent.has(name)) return INITIAL_STATE[name];
    if (!this.#values.has(name)) {
      // gl 8 knows two of the switches only through isEnabled.
      const isSwitch = SETTER_BY_FIELD.get(name)?.method === 'enable';
      const value = this.#gl[isSwitch ? 'isEnabled' : 'getParameter'](FIELDS[name].gl);
      if (value === null || value === undefined) return INITIAL_STATE[name];
      this.#values.set(name, fromGl(name, value));
    }
    return this.#values.get(name);
  }

  /** Notes a change that other code made. */
  note(name: FieldName, value: unknown): void {
    this.#values.set(name, value);
  }

  forget(): void {
    this.#values.clear();
  }

  /** Sets the fields in `values`, or with `setters` only those that they cover. */
  apply(values: Values, setters: readonly Setter[] = settersOf(values)): void {
    for (const setter of setters) {
      if (this.#changes(setter, values)) this.#send(setter, values);
    }
  }

  /** As `apply`, for the two fields that may change with every draw. */
  applyRectangle(name: 'viewport' | 'scissor', box: Rectangle): void {
    if (this.#journal && !(name in this.#journal)) this.#journal[name] = this.get(name);
    if (sameRectangle(box, (this.#values.get(name) as Rectangle | undefined) ?? null)) return;
    this.#values.set(name, box);
    if (name === 'scissor') this.#gl.scissor(box[0], box[1], box[2], box[3]);
    else this.#gl.viewport(box[0], box[1], box[2], box[3]);
  }

  /**
   * Other code may have set single attachments, and a context cannot be asked which of them blend.
   * So in a shared context that is not tracked, this gives them all the values of the first.
   */
  resendAttachments(): void {
    if (!this.#journal || this.isTracked || !indexedCalls(this.#gl)) return;
    for (const setter of ATTACHMENT_SETTERS) this.#send(setter, {});
  }

  /** Runs `work`, and then puts back every field that `apply` changed meanwhile. */
  restoring<T>(work: () => T): T {
    const outer = this.#journal;
    const journal = (this.#journal = {});
    try {
      return work();
    } finally {
      this.#journal = undefined;
      this.apply(journal);
      this.#journal = outer;
    }
  }

  #changes({ fields }: Setter, values: Values): boolean {
    for (const name of fields) {
      const value = values[name];
      if (value === undefined || this.absent.has(name)) continue;
      // An unknown value is asked for only if it must be put back: asking can stall.
      if (!same(value, this.#journal ? this.get(name) : this.#values.get(name))) return true;
    }
    return false;
  }

  #send(setter: Setter, values: Values): void {
    const { fields } = setter;
    const next = fields.map((name) => values[name] ?? this.get(name));
    fields.forEach((name, index) => {
      if (this.#journal && !(name in this.#journal)) this.#journal[name] = this.get(name);
      this.#values.set(name, next[index]);
    });
    if (fields.some((name, at) => isAttachmentList(name, next[at]))) this.#callEach(setter, next);
    else this.#call(setter, next);
  }

  /** Gives all attachments the first entries, and then each of the others its own. */
  #callEach(setter: Setter, next: readonly unknown[]): void {
    const { method, lead, fields } = setter;
    const entriesAt = (index: number): unknown[] =>
      fields.map((name, at) => entryOf(name, next[at], index));
    const lengths = next.map((value) => (Array.isArray(value) ? value.length : 1));
    // A lost context has no extensions.
    const calls = indexedCalls(this.#gl);
    this.#call(setter, entriesAt(0));
    for (let index = 1; calls && index < Math.max(...lengths); index++) {
      const entries = entriesAt(index);
      if (method === 'enable') calls[indexedName(entries[0] ? 'enable' : 'disable')](lead, index);
      else
        calls[indexedName(method)](
          index,
          ...fields.flatMap((name, at) => glValue(name, entries[at])),
        );
    }
  }

  #call({ method, lead, fields }: Setter, next: readonly unknown[]): void {
    const gl = this.#gl;
    if (method === 'enable')
      return next[0] ? gl.enable(lead as number) : gl.disable(lead as number);
    const args = fields.flatMap((name, index) => glValue(name, next[index]));
    Reflect.apply(gl[method] as () => void, gl, lead === undefined ? args : [lead, ...args]);
  }
}

const caches = new WeakMap<AnyContext, StateCache>();

export function stateOf(gl: AnyContext): StateCache {
  const cache = caches.get(gl) ?? new StateCache(gl as GL);
  caches.set(gl, cache);
  return cache;
}
