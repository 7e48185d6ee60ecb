/** A shader at a limit of the device draws, and `validate` foresees one that is past it. */
import * as assert from 'uvu/assert';
import {
  buffer,
  draw,
  model,
  pass,
  shader,
  validate,
  type Backend,
  type Commands,
  type Uniforms,
} from 'drawlist';
import { WEBGL1, WEBGPU, type Case } from '../case.js';
import { pixelAt, render, UNIT_SQUARE } from '../helpers.js';

const times = <T>(length: number, make: (index: number) => T) =>
  Array.from({ length }, (_, index) => make(index));

interface Stages {
  vertex?: [declarations: string, statements: string];
  fragment?: [declarations: string, statements: string];
}

/** A square whose red is `red`, which starts as 1 and which either stage may multiply. */
function squareOf({ vertex = ['', ''], fragment = ['', ''] }: Stages, uniforms: Uniforms = {}) {
  const checked = shader({
    vertex: `in vec2 position; ${vertex[0]}
      void main() {
        float red = 1.0; int i = int(position.x); ${vertex[1]}
        gl_Position = vec4(position * 2.0 - 1.0, 0, 1) * red;
      }`,
    fragment: `${fragment[0]}
      void main() {
        float red = 1.0; const int i = 1; ${fragment[1]}
        gl_FragColor = vec4(red, 0, 0, 1);
      }`,
  });
  return model({ shader: checked, attributes: { position: UNIT_SQUARE }, uniforms });
}

async function assertDrawn(backend: Backend, commands: Commands) {
  assert.equal(validate(pass({}, commands), backend.capabilities), []);
  assert.equal(pixelAt(await render(backend, commands), 0, 0), [255, 0, 0, 255]);
}

function assertForeseen(backend: Backend, commands: Commands, message: RegExp) {
  const problems = validate(pass({}, commands), backend.capabilities);
  assert.equal(
    problems.map(({ code }) => code),
    ['limit'],
  );
  assert.match(problems[0].message, message);
}

/** Where the device has a number, a spec that does not get one would check nothing. */
function known(limit: number | undefined) {
  assert.type(limit, 'number');
  return limit!;
}

export const cases: Case[] = [
  {
    name: 'uniform arrays fill the device, and validate refuses one more element',
    async run({ backend, target }) {
      const { limits } = backend.capabilities;
      for (const stage of ['vertex', 'fragment'] as const) {
        const limit = `max${stage === 'vertex' ? 'Vertex' : 'Fragment'}UniformVectors` as const;
        const rows = WEBGPU.includes(target)
          ? known(limits.maxUniformBlockSize) / 16
          : known(limits[limit]);
        // Beyond this, the array is past drawlist's own limit.
        if (rows >= 16384) continue;
        const bones = (count: number, use = 'red *= bones[i][0].x;') =>
          draw(
            squareOf(
              { [stage]: [`uniform mat4 bones[${count}];`, use] },
              { bones: new Float32Array(count * 16).fill(1) },
            ),
          );
        // Some drivers keep a few rows for themselves.
        await assertDrawn(backend, bones(Math.floor(rows / 4) - 8));
        assert.equal(validate(pass({}, bones(Math.floor(rows / 4))), backend.capabilities), []);
        assertForeseen(backend, bones(Math.floor(rows / 4) + 1), /"bones"/);
      }
    },
  },
  {
    name: 'as many blocks as the device has draw beside other uniforms, and validate refuses one more',
    async run({ backend, target }) {
      const count = WEBGL1.includes(target)
        ? 16
        : known(backend.capabilities.limits.maxUniformBlocks);
      const blocks = (length: number) => {
        const declarations = times(length, (n) => `uniform B${n} { float b${n}; };`).join('');
        const sum = times(length, (n) => `b${n} * ${n + 1}.0`).join(' + ');
        const buffers = times(length, (n) => [
          `B${n}`,
          buffer({ data: Float32Array.of(n + 1, 0, 0, 0) }),
        ]);
        const squares = (length * (length + 1) * (2 * length + 1)) / 6;
        const square = squareOf(
          {
            fragment: [
              `${declarations} uniform float common_, own;`,
              `red = float(${sum} == common_ + own * gl_DepthRange.far);`,
            ],
          },
          { ...Object.fromEntries(buffers), common_: squares - 5 },
        );
        return draw(square, { uniforms: { own: 5 } });
      };
      await assertDrawn(backend, blocks(count));
      if (!WEBGL1.includes(target)) assertForeseen(backend, blocks(count + 1), /maxUniformBlocks/);
    },
  },
  {
    name: 'varyings fill the device, and validate refuses more',
    async run({ backend, target }) {
      const varyings = (count: number) =>
        draw(
          squareOf({
            vertex: [`out vec4 v[${count}];`, `for (int n = 0; n < ${count}; n++) v[n] = vec4(1);`],
            fragment: [
              `in vec4 v[${count}];`,
              `for (int n = 0; n < ${count}; n++) red = min(red, v[n].w);`,
            ],
          }),
        );
      const { maxVaryings } = backend.capabilities.limits;
      await assertDrawn(backend, varyings(maxVaryings - 1));
      assert.equal(validate(pass({}, varyings(maxVaryings)), backend.capabilities), []);
      assertForeseen(
        backend,
        varyings(maxVaryings + (WEBGPU.includes(target) ? 2 : 1)),
        /maxVaryings/,
      );
    },
  },
];
