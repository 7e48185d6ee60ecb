/** What the examples compute, against references that share no code with them. */
import * as assert from 'uvu/assert';
import type { Backend, Buffer } from 'drawlist';
import * as life from '../../examples/scenes/life.js';
import * as particles from '../../examples/scenes/particles.js';
import * as picking from '../../examples/scenes/picking.js';
import { assertClose } from '../conformance/helpers.js';
import { SIZE, TIME } from './stills.js';

type Cell = [x: number, y: number];
const [COLUMNS, ROWS] = [80, 50];
const ALL_CELLS = Array.from({ length: COLUMNS * ROWS }, (_, i): Cell => [
  i % COLUMNS,
  Math.floor(i / COLUMNS),
]);

/** The living cells of each generation up to `last`, bottom row first. */
async function generations(backend: Backend, last: number) {
  const reads = Array.from({ length: last + 1 }, (_, number) => {
    backend.submit(life.default(0, backend.size, number));
    return backend.readPixels(life.steps[number % 2].target);
  });
  return (await Promise.all(reads)).map(({ data }) =>
    ALL_CELLS.filter((_, index) => data[4 * index] === 255),
  );
}

function nextGeneration(cells: Cell[]) {
  const near = (a: number, b: number, around: number) => (a - b + around + 1) % around <= 2;
  return ALL_CELLS.filter(([x, y]) => {
    const block = cells.filter(([u, v]) => near(x, u, COLUMNS) && near(y, v, ROWS));
    return block.length === 3 || (block.length === 4 && block.some(([u, v]) => u === x && v === y));
  });
}

async function readFloats(backend: Backend, source: Buffer) {
  return new Float32Array((await backend.readBuffer(source)).slice().buffer);
}

/** The scene's Feistel network, in integers. */
function random(id: number, salt: number) {
  let [left, right] = [id & 2047, (id >> 11) + 64 * salt];
  for (let round = 0; round < 8; round++) {
    [left, right] = [right, (left + ((right * (right + 1237)) >> 5)) & 2047];
  }
  return [(left + 0.5) / 2048, (right + 0.5) / 2048];
}

function turned(angle: number, a: number, b: number) {
  return [a * Math.cos(angle) - b * Math.sin(angle), a * Math.sin(angle) + b * Math.cos(angle)];
}

function bornStar(id: number) {
  const [[distance, turn], [scatter]] = [random(id, 1), random(id, 2)];
  const radius = -0.5 * Math.log(1 - 0.93 * distance);
  const [tilt, pace] = [7.5 * radius + 0.8 * (scatter - 0.5), 0.5 / (radius + 0.4)];
  const [cos, sin] = turned(2 * Math.PI * turn, radius, 0);
  return [...turned(tilt, cos, 0.74 * sin), ...turned(tilt, pace * sin, -0.74 * pace * cos)];
}

/** Asserts what is picked in each of the twelve views, which should stand in `columns` columns. */
async function assertPicks(backend: Backend, columns: number) {
  const { width, height } = backend.size;
  const gap = Math.sqrt((width * height) / 12) / 20;
  const [across, down] = [(width - gap) / columns, (height - gap) / (12 / columns)];
  const pick = (x: number, y: number) => picking.pick(backend, TIME, Math.floor(x), Math.floor(y));
  let moons = 0;
  for (let view = 0; view < 12; view++) {
    const middleX = gap / 2 + across * ((view % columns) + 0.5);
    const middleY = height - gap / 2 - down * (Math.floor(view / columns) + 0.5);
    const isRing = view % 6 === 3;
    assert.is(await pick(middleX, middleY), isRing ? undefined : 2 * view, `middle of ${view}`);

    const [flatZ, flatX] = turned(0.6 + 2.1 * view + 0.6 * TIME, 0, 0.88);
    const [x, rolledY] = turned(0.3 * Math.cos(view), flatX, 0);
    const [y, z] = turned(0.55, rolledY, flatZ);
    if (z < 0) continue; // the shape may hide this moon
    const scale = (down - gap) / 2 / Math.tan(0.24) / (4 - z);
    assert.is(await pick(middleX + x * scale, middleY + y * scale), 2 * view + 1, `moon ${view}`);
    moons++;
  }
  assert.ok(moons >= 4, `only ${moons} moons were tried`);
  assert.is(await pick(gap / 2 + across, height / 2), undefined, 'between two views');
}

interface Check {
  size: typeof SIZE;
  run(backend: Backend): Promise<void>;
}

const TINY = { width: 16, height: 10 };

export const CHECKS: Record<string, Check> = {
  'the glider has moved by (1, 1) after four steps': {
    size: TINY,
    async run(backend) {
      const inCorner = (await generations(backend, 4)).map((cells) =>
        cells.filter(([x, y]) => x < 12 && y < 12).join(' '),
      );
      assert.is(inCorner[0], '5,4 6,5 4,6 5,6 6,6');
      assert.is(inCorner[4], '6,5 7,6 5,7 6,7 7,7');
    },
  },
  'the whole board follows the rules of Life, also across its edges': {
    size: TINY,
    async run(backend) {
      const boards = await generations(backend, 100);
      const crossing = boards
        .slice(0, -1)
        .findIndex(
          (cells) => cells.some(([x]) => x === 0) && cells.some(([x]) => x === COLUMNS - 1),
        );
      assert.ok(crossing > 0, 'some generation touches both edges');
      for (const number of [0, 1, 2, 3, crossing - 1, crossing, 99]) {
        assert.equal(boards[number + 1], nextGeneration(boards[number]), `step ${number}`);
      }
    },
  },
  '100,000 stars are born and move as on the CPU': {
    size: TINY,
    async run(backend) {
      backend.submit(particles.default(0, backend.size, 0));
      const motion = await readFloats(backend, particles.birth.outputs.motion);
      const traits = await readFloats(backend, particles.birth.outputs.traits);
      const born = Array.from({ length: 100_000 }, (_, id) => bornStar(id)).flat();
      // WGSL allows sin and cos an error of 2^-11, and each number here has four of them in it.
      assertClose(motion, born, 4 * 2 ** -11, 'born');

      for (const number of [1, 2]) backend.submit(particles.default(0, backend.size, number));
      const expected = Float64Array.from(motion);
      for (let star = 0; star < expected.length; star += 4) {
        for (const place of [star, star + 1]) {
          for (let step = 0; step < 3; step++) {
            expected[place + 2] -= (expected[place] * traits[star] ** 2) / 60;
            expected[place] += expected[place + 2] / 60;
          }
        }
      }
      const moved = await readFloats(backend, particles.steps[0].outputs.moved);
      assertClose(moved, expected, 1e-6, 'moved');
    },
  },
  'picking finds each shape and moon in a wide grid': {
    size: SIZE,
    run: (backend) => assertPicks(backend, 4),
  },
  'picking finds them in a narrow grid, which wraps sooner': {
    size: { width: 240, height: 400 },
    run: (backend) => assertPicks(backend, 2),
  },
};
