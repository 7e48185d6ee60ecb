/**
 * Random programs give the same pixels through every emitter as their untouched source does on
 * Chromium's WebGL 2. Where that is no reference, the emitters still agree with each other. For a longer search:
 *
 *     DRAWLIST_FUZZ_RUNS=2000 DRAWLIST_FUZZ_SEED=7 npx tsx spec/shaders/wgsl/differential.long.spec.ts
 */
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../../lib/shaders/compile.js';
import { emitGlsl } from '../../../lib/shaders/glsl/index.js';
import { closeBoth, drawRaw } from './compare.js';
import { drawDawn } from './dawn.js';
import type { Kind } from './random/choices.js';
import { randomProgram } from './random/programs.js';
import { CRASHED, es3, floats, type Scene } from './scene.js';

const RUNS = Number(process.env.DRAWLIST_FUZZ_RUNS ?? 30);
const seed = Number(process.env.DRAWLIST_FUZZ_SEED ?? 1);
const isSearch = 'DRAWLIST_FUZZ_RUNS' in process.env || 'DRAWLIST_FUZZ_SEED' in process.env;
const SHRINK_MS = 20_000;

const UNIFORMS = { turn: [1, -2, 3, 4, 0, -6, 7, 2, -1], flags: [1, 0] };
const SCENE: Omit<Scene, 'fragment'> = {
  vertex: es3('in vec2 corner; void main() { gl_Position = vec4(corner, 0, 1); }'),
  uniforms: UNIFORMS,
  buffers: [floats(-1, -1, 3, -1, -1, 3)],
  attributes: [{ location: 0, buffer: 0, component: 'float32', size: 2, stride: 8 }],
  targets: ['rgba8unorm'],
  width: 12,
  height: 12,
};

let crashes = 0;

test.before.each(() => void (crashes = 0));
test.after(closeBoth);

/** A few valid programs crash Chromium's GPU process, but what we print for them may not. */
async function reference(scene: Scene) {
  try {
    return await drawRaw(scene);
  } catch (error) {
    if (error.message !== CRASHED) throw error;
    crashes++;
  }
}

async function check(fragment: string, { modern, tangled }: Kind) {
  const scene = { ...SCENE, fragment };
  const program = compile({ vertex: scene.vertex, fragment });
  const printed = (version: 100 | 300): Scene => {
    const glsl = emitGlsl(program, { version, features: new Set() });
    const renamed = Object.entries(UNIFORMS).map(([name, value]) => [
      glsl.uniformName(name, []),
      value,
    ]);
    return {
      ...scene,
      vertex: glsl.vertex,
      fragment: glsl.fragment,
      uniforms: Object.fromEntries(renamed),
    };
  };
  const [raw, wgsl] = await Promise.all([tangled ? undefined : reference(scene), drawDawn(scene)]);
  const expected = raw ?? wgsl;
  const pictures = {
    WGSL: wgsl,
    'ES 3.00': await drawRaw(printed(300)),
    'ES 1.00': modern ? expected : await drawRaw(printed(100), 'drawWebgl1'),
  };
  const wrong = Object.entries(pictures).filter(
    ([, picture]) => String(picture) !== String(expected),
  );
  assert.ok(wrong.length === 0, `other pixels from ${wrong.map(([name]) => name).join(', ')}`);
  return expected[0];
}

const KINDS: [string, Kind, runs: number][] = [
  ['programs in all of ES 3.00', { modern: true, tangled: false }, RUNS],
  ['programs in what ES 1.00 can express', { modern: false, tangled: false }, RUNS],
  ['operands that change each other, in ES 3.00', { modern: true, tangled: true }, RUNS / 2],
  ['operands that change each other, in ES 1.00', { modern: false, tangled: true }, RUNS / 2],
];

for (const [name, kind, runs] of KINDS) {
  const numRuns = Math.ceil(runs);
  test(name, async () => {
    const choices = fc.array(fc.noBias(fc.nat(1023)), { maxLength: 2500, size: 'max' });
    const programs = fc.noBias(choices).map((numbers) => randomProgram(numbers, kind));
    let varied = 0;
    const agrees = fc.asyncProperty(programs, async (fragment) => {
      if (new Set(await check(fragment, kind)).size > 10) varied++;
    });
    const found = await fc.check(agrees, { seed, numRuns, endOnFailure: true });
    if (found.failed) {
      // Each step of shrinking compiles several shaders, so it gets only so much time.
      const again = { seed, path: found.counterexamplePath!, interruptAfterTimeLimit: SHRINK_MS };
      const shrunk = await fc.check(agrees, { ...again, numRuns: 1 });
      const { counterexample, errorInstance } = shrunk.counterexample ? shrunk : found;
      assert.unreachable(`seed ${seed}: ${errorInstance}\n${counterexample?.[0]}`);
    }
    assert.ok(crashes <= (isSearch ? numRuns / 20 : 0), `Chromium crashed on ${crashes} programs`);
    assert.ok(varied > numRuns / 2, 'most pictures differ from pixel to pixel');
  });
}

test.run();
