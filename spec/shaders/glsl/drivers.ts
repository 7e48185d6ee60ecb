/** Runs programs, as emitted, on headless-gl and on Chromium's WebGL 1 and WebGL 2. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createHeadlessContext } from '../../../lib/node/webgl-context.js';
import { compile, type ShaderSources } from '../../../lib/shaders/compile.js';
import { emitGlsl } from '../../../lib/shaders/glsl/index.js';
import type { Program } from '../../../lib/shaders/program.js';
import { leavesOf, pathName, type NumericType } from '../../../lib/shaders/types.js';
import { openBrowser, type BrowserSession } from '../../support/browser.js';
import { link, prepare, run, type Feed, type Image, type Job } from './raw-draw.js';

export interface Driver {
  name: string;
  version: 100 | 300;
  features: Set<string>;
  run(job: Job): Promise<number[]>;
  link(job: Job): Promise<unknown>;
}

export interface Drawing extends Partial<
  Pick<Job, 'width' | 'height' | 'targets' | 'points' | 'count' | 'instances'>
> {
  /** By name. `corner` is a triangle that covers the target. */
  attributes?: Record<string, number[] | { data: number[]; divisor: number }>;
  /** By the name of each leaf: `lights[1].color`. */
  uniforms?: Record<string, number[] | Image>;
  /** The words of blocks that stay blocks. */
  blocks?: Record<string, number[]>;
  captured?: string[];
}

export const COVER = 'in vec2 corner; void main() { gl_Position = vec4(corner, 0, 1); }';
export const counting = (count: number, from = 0) =>
  Array.from({ length: count }, (_, at) => from + at);

const DEFAULTS = { width: 1, height: 1, targets: 1, points: false, count: 3, instances: 1 };
const NAMES = ['headless-gl', 'Chromium WebGL 1', 'Chromium WebGL 2'];
const closers: (() => unknown)[] = [];
let opened: Promise<Driver[]> | undefined;

async function open(): Promise<Driver[]> {
  const context = await createHeadlessContext({ width: 1, height: 1 });
  closers.push(context.destroy);
  const gl = context.gl as WebGL2RenderingContext;
  const browser: BrowserSession<typeof import('./page.js')> = await openBrowser(
    new URL('page.ts', import.meta.url),
  );
  closers.push(browser.close);
  const inBrowser = async (name: string, version: 100 | 300): Promise<Driver> => ({
    name,
    version,
    features: new Set(await browser.call('prepareIn', version)),
    run: (job) => browser.call('runIn', version, job),
    link: (job) => browser.call('linkIn', version, job),
  });
  const headless: Driver = {
    name: NAMES[0],
    version: 100,
    features: new Set(prepare(gl)),
    run: async (job) => run(gl, job),
    link: async (job) => link(gl, job),
  };
  return [headless, await inBrowser(NAMES[1], 100), await inBrowser(NAMES[2], 300)];
}

export async function closeDrivers() {
  for (const close of closers.splice(0)) await close();
  opened = undefined;
}

/** Adds a test for each driver, or for those of one version. */
export function onDrivers(
  title: string,
  body: (driver: Driver) => Promise<void>,
  version?: 100 | 300,
) {
  NAMES.forEach((name, index) => {
    if (version && version !== (index < 2 ? 100 : 300)) return;
    test(`${name}: ${title}`, async () => body((await (opened ??= open()))[index]));
  });
}

function setterOf({ scalar, rows, columns }: NumericType) {
  if (columns > 1) return `uniformMatrix${columns}${rows === columns ? '' : `x${rows}`}fv`;
  return `uniform${rows}${{ float: 'f', uint: 'ui', int: 'i', bool: 'i' }[scalar]}v`;
}

export function jobFor(
  { version, features }: Driver,
  program: Program,
  drawing: Drawing = {},
): Job {
  const { attributes, uniforms: given = {}, blocks = {}, captured = [], ...rest } = drawing;
  const glsl = emitGlsl(program, { version, features, nativeBlocks: new Set(Object.keys(blocks)) });
  const job: Job = {
    ...DEFAULTS,
    ...rest,
    vertex: glsl.vertex,
    fragment: glsl.fragment,
    bindings: glsl.attributes,
    feeds: [],
    uniforms: [],
    images: [],
    blocks: Object.entries(blocks).map(([name, words]) => ({
      glName: glsl.blockName(name),
      words,
    })),
    captured: captured.map((name) => glsl.varyingName(name)),
  };
  const inputs: NonNullable<Drawing['attributes']> = {
    corner: [-1, -1, 3, -1, -1, 3],
    ...attributes,
  };
  for (const { name, type, location } of program.attributes.filter(({ used }) => used)) {
    const input = inputs[name] ?? [];
    const integer = type.scalar === 'float' ? undefined : (type.scalar as Feed['integer']);
    job.feeds.push({
      location,
      size: type.rows,
      integer,
      ...(Array.isArray(input) ? { data: input } : input),
    });
  }
  const counters = [
    { location: glsl.vertexIdLocation, data: counting(job.count), divisor: 0 },
    { location: glsl.instanceIdLocation, data: counting(job.instances), divisor: 1 },
  ];
  for (const { location, ...feed } of counters) {
    if (location !== undefined) job.feeds.push({ location, size: 1, ...feed });
  }
  for (const { name, type: whole } of program.uniforms) {
    for (const { path, type } of leavesOf(whole)) {
      const value = Object.hasOwn(given, pathName(name, path)) && given[pathName(name, path)];
      const glName = glsl.uniformName(name, path);
      if (!value) continue;
      if (type.kind === 'sampler') job.images.push({ glName, image: value as Image });
      else job.uniforms.push({ glName, setter: setterOf(type), values: value as number[] });
    }
  }
  for (const { uniform, path, glName } of glsl.textureSizes) {
    const { width, height } = given[pathName(uniform, path)] as Image;
    job.uniforms.push({ glName, setter: 'uniform2fv', values: [width, height] });
  }
  return job;
}

export function draw(driver: Driver, shader: Program | Partial<ShaderSources>, drawing?: Drawing) {
  const program = 'attributes' in shader ? shader : compile({ vertex: COVER, ...shader });
  return driver.run(jobFor(driver, program, drawing));
}

/** `tolerance` is relative above 1, and absolute below. The sign of zero does not count. */
export function assertNumbers(
  actual: readonly number[],
  expected: readonly number[],
  tolerance = 0,
  label = '',
) {
  const agrees = (wanted: number, at: number) =>
    actual[at] === wanted ||
    Math.abs(actual[at] - wanted) <= tolerance * Math.max(1, Math.abs(wanted));
  assert.ok(
    actual.length === expected.length && expected.every(agrees),
    `${label} gave ${actual.slice(0, 80).join(', ')}, not ${expected.slice(0, 80).join(', ')}`,
  );
}
