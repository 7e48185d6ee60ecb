/** Runs a probe on both contexts, and lists where they part. */
import { createCanvas } from 'drawlist/context';
import { createWebGLBackend } from 'drawlist/webgl';
import { SIDE, type Gl, type Probes } from './probe.js';
import { probes as framebuffers } from './probes/framebuffers.js';
import { probes as programs } from './probes/programs.js';
import { probes as random } from './probes/random.js';
import { probes as state } from './probes/state.js';
import { probes as textures } from './probes/textures.js';
import { probes as vertices } from './probes/vertices.js';

const PROBES: Probes = {
  ...state,
  ...programs,
  ...vertices,
  ...textures,
  ...framebuffers,
  ...random,
};
const ATTRIBUTES = { antialias: false, stencil: true };

/** By section, what happened in it. */
type Log = Map<string, { label: string; value: unknown; tolerance: number }[]>;

function plain(value: unknown): unknown {
  if (ArrayBuffer.isView(value)) return [value.constructor.name, ...(value as Uint8Array)];
  if (Array.isArray(value)) return value.map(plain);
  if (value instanceof WebGLActiveInfo) return [value.name, value.type, value.size];
  return typeof value === 'object' && value?.constructor !== Object
    ? value?.constructor.name
    : value;
}

async function run(probe: Probes[string], gl: WebGL2RenderingContext) {
  const log: Log = new Map([['', []]]);
  let [title, lastError] = ['', 0];
  const note = (label: string, value: unknown, tolerance = 0) =>
    void log.get(title)!.push({ label, value: plain(value), tolerance });
  const section = (next: string) => void log.set((title = next), log.get(next) ?? []);
  const logged =
    (name: string) =>
    (...args: unknown[]) => {
      let result;
      try {
        result = Reflect.apply(Reflect.get(gl, name), gl, args);
      } catch (error) {
        result = error instanceof TypeError ? 'a TypeError' : String(error);
      }
      lastError = gl.getError();
      note(name, [lastError && `error 0x${lastError.toString(16)}`, result]);
      return result;
    };
  const spy = new Proxy(gl, {
    get(_, name: string) {
      if (name === 'unlogged') return gl;
      if (name === 'getError') return () => lastError;
      return typeof Reflect.get(gl, name) === 'function' ? logged(name) : Reflect.get(gl, name);
    },
  });
  gl.getExtension('EXT_color_buffer_float');
  await probe(spy as Gl, { note, section });
  return log;
}

function isAlike(a: unknown, b: unknown, tolerance: number): boolean {
  if (typeof a === 'number' && typeof b === 'number')
    return Object.is(a, b) || Math.abs(a - b) <= tolerance;
  if (!Array.isArray(a) || !Array.isArray(b)) return JSON.stringify(a) === JSON.stringify(b);
  return a.length === b.length && a.every((item, at) => isAlike(item, b[at], tolerance));
}

function difference(a: unknown, b: unknown, tolerance: number) {
  const isLong = Array.isArray(a) && Array.isArray(b) && a.length > 8;
  const at = isLong ? a.findIndex((item, index) => !isAlike(item, b[index], tolerance)) : 0;
  const [theirs, ours] = [a, b].map((one) =>
    JSON.stringify(isLong ? (one as []).slice(at, at + 4) : one),
  );
  return `${isLong ? `from item ${at}, ` : ''}Chromium has ${theirs}, and we have ${ours}`;
}

export const names = () => Object.keys(PROBES);

/** Gives the first difference of each section, and how many things were compared. */
export async function compare(name: string) {
  const newCanvas = () =>
    Object.assign(document.createElement('canvas'), { width: SIDE, height: SIDE });
  const native = newCanvas().getContext('webgl2', ATTRIBUTES)!;
  const backend = createWebGLBackend({ canvas: newCanvas() });
  const expected = await run(PROBES[name], native);
  const actual = await run(PROBES[name], createCanvas(backend).getContext('webgl2', ATTRIBUTES)!);
  await backend.finish();
  backend.destroy();
  native.getExtension('WEBGL_lose_context')!.loseContext();
  const differences = [...expected].flatMap(([section, entries]) => {
    const ours = actual.get(section) ?? [];
    const at = entries.findIndex(
      ({ value, tolerance }, index) => !isAlike(value, ours[index]?.value, tolerance),
    );
    if (at < 0) return [];
    const { label, value, tolerance } = entries[at];
    return [`${section} > ${label} (${at}): ${difference(value, ours[at]?.value, tolerance)}`];
  });
  return { differences, compared: [...expected.values()].flat().length };
}
