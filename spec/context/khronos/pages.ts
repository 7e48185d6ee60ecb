/**
 * Runs pages of `gl-conformance`, Khronos's WebGL 1 suite as ported to Node, and reports each to the
 * parent process. A driver may crash, so the parent starts this anew after a page that never ends.
 */
import { createRequire } from 'node:module';
import { createCanvas } from 'drawlist/context';
import { createWebGLBackend } from 'drawlist/webgl';
import { INTERFACE_NAMES, interfaceOf } from '../../../lib/context/binding/handles.js';
import { createHeadlessContext } from '../../../lib/node/webgl-context.js';

export type Subject = 'drawlist' | 'headless-gl';

export interface Verdict {
  page: string;
  /** The first few assertions that failed, or the exception. */
  faults: string[];
}

const require = createRequire(import.meta.url);
// Imported as drawlist imports it, so that both get the same version.
const { default: createGl } = await import('gl' as string);
const MAX_FAULTS = 4;

/** The suite resizes and frees a context by two methods of its own, which it must not find when it lists them. */
function withMethods(
  gl: object,
  resize: (width: number, height: number) => unknown,
  destroy: () => void,
) {
  return Object.defineProperties(gl, { resize: { value: resize }, destroy: { value: destroy } });
}

function contextMaker(subject: Subject) {
  return (width: number, height: number, attributes?: WebGLContextAttributes) => {
    const native = createGl(width, height, subject === 'drawlist' ? { stencil: true } : attributes);
    const destroyer = native.getExtension('STACKGL_destroy_context');
    const destroy = () => destroyer.destroy();
    if (subject === 'headless-gl') {
      const sizer = native.getExtension('STACKGL_resize_drawingbuffer');
      return withMethods(native, (...size) => sizer.resize(...size), native.destroy.bind(native));
    }
    const backend = createWebGLBackend({ gl: native, shared: false, onDestroy: destroy });
    const canvas = createCanvas(backend);
    const resize = (across: number, up: number) =>
      Object.assign(canvas, { width: across, height: up });
    return withMethods(canvas.getContext('webgl', attributes)!, resize, () => backend.destroy());
  };
}

/** The suite takes the classes of WebGL for granted. */
function defineClasses(subject: Subject) {
  for (const name of INTERFACE_NAMES)
    Reflect.set(
      globalThis,
      name,
      subject === 'drawlist' ? interfaceOf(name) : (createGl[name] ?? class {}),
    );
}

function runPage(page: string, subject: Subject) {
  return new Promise<Verdict>((resolve) => {
    const faults: string[] = [];
    const fail = (message: unknown) =>
      void (faults.length < MAX_FAULTS && faults.push(String(message)));
    const end = () => setImmediate(() => resolve({ page, faults }));
    const abort = (error: unknown) => {
      faults.unshift(`threw ${error}`);
      end();
    };
    process.removeAllListeners('uncaughtException').on('uncaughtException', abort);
    const tape = { pass() {}, fail, end };
    try {
      require(`gl-conformance/node-test/${page}.js`)({
        tape,
        createContext: contextMaker(subject),
      });
    } catch (error) {
      abort(error);
    }
  });
}

const [subject, ...pages] = process.argv.slice(2);
// This opens the display.
(await createHeadlessContext({ width: 1, height: 1 })).destroy();
defineClasses(subject as Subject);
console.log = () => {};
for (const page of pages) {
  const verdict = await runPage(page, subject as Subject);
  await new Promise((sent) => process.send!(verdict, sent));
}
process.exit(0);
