/** The child process of `doctor`. It draws with one backend, and tells its parent how that went. */
import { draw, model, pass, shader, type Backend, type Capabilities } from '../index.js';
import { createBackend } from '../node/backend.js';
import { isPeerDriver, SWIFTSHADER_PEER } from '../node/swiftshader.js';
import { createHeadlessContext } from '../node/webgl-context.js';
import { requestNodeAdapter } from '../node/webgpu-device.js';

export interface ProbeOptions {
  readonly type: 'webgl' | 'webgpu';
  readonly driver?: string;
  readonly software?: boolean;
  readonly xvfb?: string;
}

export interface Finding {
  readonly type: ProbeOptions['type'];
  readonly works: boolean;
  /** The driver; or what went wrong, and what would mend it. */
  readonly detail: string;
  /** The file of the Vulkan driver, unless the system chose the driver. */
  readonly manifest?: string;
  readonly capabilities?: Capabilities;
}

async function checkDrawing(backend: Backend): Promise<void> {
  const cover = model({
    shader: shader({
      vertex: 'in vec2 corner; void main() { gl_Position = vec4(corner, 0.0, 1.0); }',
      fragment: 'out vec4 color; void main() { color = vec4(0.0, 1.0, 0.0, 1.0); }',
    }),
    attributes: { corner: [-1, -1, 3, -1, -1, 3] },
  });
  backend.submit(pass({}, draw(cover)));
  const { data } = await backend.readPixels();
  if (data.join() === '0,255,0,255') return;
  throw new Error(`it starts, but draws green as [${data.join(', ')}]; update the driver`);
}

async function driverOf({
  type,
  xvfb,
  ...wanted
}: ProbeOptions): Promise<Pick<Finding, 'detail' | 'manifest'>> {
  if (type === 'webgpu') {
    const { description, software, manifest, release } = await requestNodeAdapter(wanted);
    release();
    const source = isPeerDriver(manifest) ? `, from ${SWIFTSHADER_PEER}` : '';
    const file = manifest === undefined ? '' : `, at ${manifest}`;
    const detail = `WebGPU on Dawn, ${software ? 'in software, ' : ''}${description}${source}${file}`;
    return { detail, manifest };
  }
  const { gl, destroy } = await createHeadlessContext({ width: 1, height: 1, xvfb });
  const version = gl.getParameter(gl.VERSION);
  destroy();
  return { detail: `headless-gl, ${version}` };
}

async function examine(options: ProbeOptions): Promise<Finding> {
  const { type } = options;
  let backend: Backend | undefined;
  try {
    backend = await createBackend({ ...options, width: 1, height: 1 });
    await checkDrawing(backend);
    const { capabilities } = backend;
    return { type, works: true, ...(await driverOf(options)), capabilities };
  } catch (error) {
    return { type, works: false, detail: (error as Error).message };
  } finally {
    backend?.destroy();
  }
}

const finding = await examine(JSON.parse(process.argv[2]));
process.send?.(finding, () => process.disconnect());
