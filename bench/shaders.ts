/** The time to check a pair of shaders and emit it, and how that grows with the number of lines. */
import { pathToFileURL } from 'node:url';
import { compile, type ShaderSources } from '../lib/shaders/compile.js';
import { emitGlsl } from '../lib/shaders/glsl/index.js';
import type { Program } from '../lib/shaders/program.js';
import { emitWgsl } from '../lib/shaders/wgsl/index.js';

interface Result {
  name: string;
  figure: string;
  target: string;
  met: boolean;
}

type Emit = (program: Program) => { vertex: string; fragment: string };
type Shape = (parts: number[]) => string;

const ROUNDS = 4;
/** Every sample checks this many lines, so that small and large shaders pay alike for garbage. */
const LINES_PER_SAMPLE = 10_000;
const COUNTS = [100, 1_000, 10_000];

const TARGETS: Record<string, Emit> = {
  'GLSL ES 1.00': (program) => emitGlsl(program, { version: 100, features: new Set() }),
  'GLSL ES 3.00': (program) => emitGlsl(program, { version: 300, features: new Set() }),
  WGSL: emitWgsl,
};

const VERTEX = `in vec3 position;
in vec3 normal;
uniform mat4 model, viewProjection;
out vec3 place, facing;
void main() {
  vec4 world = model * vec4(position, 1.0);
  place = world.xyz;
  facing = normalize(mat3(model) * normal);
  gl_Position = viewProjection * world;
}`;

const HEAD = `#define SQUARE(x) ((x) * (x))
struct Light { vec3 position; vec3 color; };
uniform Light lights[4];
uniform sampler2D image;
in vec3 place, facing;
out vec4 result;
vec3 total = vec3(0.0);`;

/** Seven lines. The vertex stage, the head and what goes around the parts take twenty. */
const shading = (n: number): string => `// Layer ${n}
  vec3 base${n} = texture(image, place.xy * ${n}.5).rgb;
  for (int i = 0; i < 4; i++) {
    vec3 way = lights[i].position - place;
    float amount = max(dot(facing, normalize(way)), 0.0) / SQUARE(length(way));
    if (amount > 0.01) total += mix(base${n}, lights[i].color, amount);
  }`;

const main = (body: string): string => `void main() {\n${body}\nresult = vec4(total, 1.0);\n}`;

/** Ways to fill a shader, with ten lines for each part. */
const SHAPES: Record<string, Shape> = {
  'many functions': (parts) =>
    parts.map((n) => `void layer${n}() {\n${shading(n)}\n}\n`).join('') +
    main(parts.map((n) => `layer${n}();`).join('\n')),
  'one function': (parts) =>
    main(parts.map((n) => `${shading(n)}\nif (base${n}.r > 0.5) {\ntotal *= 0.9;\n}`).join('\n')),
};

function pair(shape: Shape, lines: number): ShaderSources {
  const parts = Array.from({ length: (lines - 20) / 10 }, (_, n) => n);
  return { vertex: VERTEX, fragment: `${HEAD}\n${shape(parts)}` };
}

let serial = 0;

/** A define that no shader has had before keeps the cache from answering. */
function checkAndEmit(sources: ShaderSources, emit: Emit): void {
  emit(compile({ ...sources, defines: { SERIAL: serial++ } }));
}

/** CPU time, with the garbage collector's threads, so that other processes count for little. */
function milliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The best milliseconds for each size. Sizes take turns, so that they meet the same noise. */
function bestTimes(shape: Shape, emit: Emit): number[] {
  const pairs = COUNTS.map((lines) => pair(shape, lines));
  const best = COUNTS.map(() => Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    COUNTS.forEach((lines, index) => {
      const repeats = LINES_PER_SAMPLE / lines;
      const start = milliseconds();
      for (let i = 0; i < repeats; i++) checkAndEmit(pairs[index], emit);
      best[index] = Math.min(best[index], (milliseconds() - start) / repeats);
    });
  }
  return best;
}

function measure(name: string, shape: Shape, emit: Emit): Result[] {
  const times = bestTimes(shape, emit);
  const steps = times.slice(1).map((time, index) => time / times[index]);
  return [
    {
      name: `check and emit a 100-line shader pair, ${name}`,
      figure: `${times[0].toFixed(2)} ms`,
      target: 'at most 5 ms',
      met: times[0] <= 5,
    },
    {
      name: `shader time for 10x the lines, 100 to 10,000, ${name}`,
      figure: steps.map((step) => `${step.toFixed(1)}x`).join(', '),
      target: 'each at most 15x',
      met: steps.every((step) => step <= 15),
    },
  ];
}

export async function run(): Promise<Result[]> {
  return Object.entries(TARGETS).flatMap(([language, emit]) =>
    Object.entries(SHAPES).flatMap(([name, shape]) => measure(`${language}, ${name}`, shape, emit)),
  );
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) {
  console.table(await run());
}
