/** Occlusion queries, and the timers of passes. */
import * as assert from 'uvu/assert';
import {
  draw,
  drawEach,
  dynamicTexture,
  framebuffer,
  list,
  mapCommands,
  pass,
  query,
  sortDraws,
  withBox,
  withParameters,
  withQuery,
  withUniforms,
  type Commands,
  type Query,
} from 'drawlist';
import { hasFeatures, WEBGL1, type Case, type Scene, type Target } from '../case.js';
import {
  assertRefused,
  GREEN,
  LEFT,
  picture,
  quad,
  RED,
  RIGHT,
  solid,
  textured,
  WHOLE,
} from '../helpers.js';

const occlusion = () => query({ type: 'occlusion' });
const several = (count: number) => Array.from({ length: count }, occlusion);
const read = (backend: Scene['backend'], queries: Query[]) =>
  Promise.all(queries.map((one) => backend.readQuery(one)));

const square = (rect: number[], z: number, color = GREEN) =>
  draw(solid, { uniforms: { rect, z, color } });
/** The wall covers the left half, so what lies behind it there is hidden. */
const wall = square(LEFT, 0, RED);
const hidden = square(LEFT, 0.5);
const visible = square(RIGHT, 0.5);
const DEPTH = { depthTest: true, depthFunc: 'less-equal' } as const;
const target = framebuffer({ width: 4, height: 1 });
const behindWall = (commands: Commands, to = target) =>
  pass({ target: to }, withParameters(DEPTH, [wall, commands]));
const times = (count: number, commands: Commands) => Array.from({ length: count }, () => commands);

const OCCLUSION = { refusedOn: WEBGL1, needs: hasFeatures('occlusion-query') };
const NO_TIMER: Target[] = [...WEBGL1, 'firefox-webgl2', 'webkit-webgl2'];
const TIMER = { refusedOn: NO_TIMER, needs: hasFeatures('timer-query') };

export const cases: Case[] = [
  {
    name: 'an occlusion query tells whether any sample passed, and changes no pixel',
    feature: 'Occlusion queries',
    ...OCCLUSION,
    async run({ backend }) {
      const queries = several(3);
      const draws = [hidden, visible, square(WHOLE, 0.25)];
      backend.submit(behindWall(draws.map((one, index) => withQuery(queries[index], one))));
      assert.equal(await read(backend, queries), [false, true, true]);
      assert.is(picture(await backend.readPixels(target)), 'RRGG');
    },
  },
  {
    name: 'a query counts samples that write nothing, and none that a test or the shader drops',
    ...OCCLUSION,
    async run({ backend }) {
      const discarding = quad('out vec4 result; void main() { result = vec4(1); discard; }');
      const unwritten = { colorMask: [false, false, false, false], depthMask: false } as const;
      const loading = dynamicTexture({
        width: 1,
        height: 1,
        data: new Promise<number[]>(() => {}),
      });
      const answers: [Commands, boolean][] = [
        [withParameters(unwritten, visible), true],
        [withParameters(unwritten, hidden), false],
        [draw(discarding), false],
        [withParameters({ stencilTest: true, stencilCompare: 'never' }, visible), false],
        [withParameters({ cull: true, cullFace: 'front' }, visible), false],
        [withParameters({ cull: true, cullFace: 'front-and-back' }, visible), false],
        [withParameters({ rasterizerDiscard: true }, visible), false],
        [withParameters({ scissorTest: true, scissor: [0, 0, 2, 1] }, visible), false],
        [withBox({ x: 9, y: 9, width: 2, height: 2 }, visible), false],
        [square([2, 2, 1, 1], 0), false],
        [draw(solid, { uniforms: { color: RED }, count: 0 }), false],
        [draw(textured, { uniforms: { image: loading } }), false],
        [[], false],
      ];
      const queries = several(answers.length);
      // Each query has been true before, so that a stale answer would show.
      backend.submit(behindWall(queries.map((one) => withQuery(one, visible))));
      backend.submit(behindWall(answers.map(([one], index) => withQuery(queries[index], one))));
      assert.equal(
        await read(backend, queries),
        answers.map(([, answer]) => answer),
      );
      backend.submit(pass({ target, clearColor: RED }, withQuery(queries[0], [])));
      assert.is(await backend.readQuery(queries[0]), false);
    },
  },
  {
    name: 'queries work on the canvas, and with multisampling or only depth',
    ...OCCLUSION,
    async run({ backend }) {
      const size = { width: 4, height: 1 };
      const others = [framebuffer({ ...size, samples: 4 }), framebuffer({ ...size, color: [] })];
      for (const to of [null, ...others]) {
        const [a, b] = several(2);
        const draws = [wall, withQuery(a, hidden), withQuery(b, visible)];
        backend.submit(pass({ target: to }, withParameters(DEPTH, draws)));
        assert.equal(await read(backend, [a, b]), [false, true]);
      }
    },
  },
  {
    name: 'a draw counts for every query around it, and a query for all its uses in a submit',
    ...OCCLUSION,
    async run({ backend }) {
      const [outer, inner, dark, first, last, never] = several(6);
      backend.submit([
        behindWall([
          withQuery(outer, [hidden, withQuery(inner, visible), withQuery(dark, hidden)]),
          withQuery(first, withQuery(first, visible)),
          withQuery(never, hidden),
          visible,
          withQuery(never, hidden),
          withQuery(last, hidden),
        ]),
        behindWall([withQuery(first, hidden), withQuery(last, visible), withQuery(never, [])]),
      ]);
      const answers = await read(backend, [outer, inner, dark, first, last, never]);
      assert.equal(answers, [true, true, false, true, true, false]);
    },
  },
  {
    name: 'draws merge within a query, and never across its edge',
    ...OCCLUSION,
    async run({ backend }) {
      const [a, b] = several(2);
      const each = drawEach(
        solid,
        [LEFT, RIGHT].map((rect) => ({ rect, z: 0.5, color: RED })),
      );
      const frame = behindWall([
        times(20, visible),
        withQuery(a, times(20, hidden)),
        times(20, visible),
      ]);
      assert.is(backend.submit(frame).drawCalls, 3);
      assert.is(backend.explain(frame)[1].reason, 'an occlusion query starts or ends before it');
      backend.submit(behindWall(withQuery(b, each)));
      assert.equal(await read(backend, [a, b]), [false, true]);
    },
  },
  {
    name: 'queries in and around a kept list are answered anew at each submit',
    ...OCCLUSION,
    async run({ backend }) {
      const [around, left, right, empty] = several(4);
      const half = (rect: number[]) => draw(solid, { uniforms: { rect, color: GREEN } });
      const kept = list(
        times(8, hidden),
        withQuery(left, list(times(8, half(LEFT)))),
        withQuery(right, half(RIGHT)),
        withQuery(empty, []),
      );
      const blocker = (rect: number[]) => withParameters(DEPTH, square(rect, -0.5, RED));
      for (const [rect, answers] of [
        [LEFT, [true, false, true, false]],
        [WHOLE, [false, false, false, false]],
        [RIGHT, [true, true, false, false]],
      ] as const) {
        const frame = behindWall([blocker([...rect]), withUniforms({}, withQuery(around, kept))]);
        for (const commands of [frame, list(frame)]) {
          backend.submit(commands);
          assert.equal(await read(backend, [around, left, right, empty]), answers);
        }
      }
    },
  },
  {
    name: 'a read gives the answer of the latest submit before it, with many in flight',
    ...OCCLUSION,
    async run({ backend, create }) {
      const one = occlusion();
      assert.is(await backend.readQuery(one), undefined);
      const expected = Array.from({ length: 40 }, (_, frame) => frame % 3 === 0);
      const reads = expected.map((isVisible) => {
        backend.submit(behindWall(withQuery(one, isVisible ? visible : hidden)));
        return backend.readQuery(one);
      });
      assert.equal(await Promise.all(reads), expected);

      const refused = [behindWall(withQuery(one, hidden)), visible];
      await assertRefused(() => backend.submit(refused), 'misplaced-command');
      backend.submit(behindWall(hidden));
      backend.release(behindWall(withQuery(one, hidden)));
      assert.is(await backend.readQuery(one), true);

      const other = await create();
      assert.is(await other.readQuery(one), undefined);
      other.submit(behindWall(withQuery(one, hidden)));
      const underWay = other.readQuery(one);
      other.destroy();
      await assertRefused(() => underWay, 'destroyed');
    },
  },
  {
    name: 'sortDraws and mapCommands keep draws under their queries',
    ...OCCLUSION,
    async run({ backend }) {
      const [a, b] = several(2);
      const frame = behindWall([visible, withQuery(a, [hidden, hidden]), withQuery(b, hidden)]);
      backend.submit(sortDraws(frame));
      assert.equal(await read(backend, [a, b]), [false, false]);
      backend.submit(mapCommands((one) => (one === hidden ? visible : one), frame));
      assert.equal(await read(backend, [a, b]), [true, true]);
    },
  },
  {
    name: 'a pass takes 4096 queries, and refuses one more',
    ...OCCLUSION,
    async run({ backend }) {
      const queries = several(4096);
      const expected = queries.map((_, index) => index % 5 === 0);
      const draws = queries.map((one, index) => withQuery(one, expected[index] ? visible : hidden));
      backend.submit(behindWall(draws));
      const tooMany = behindWall([draws, withQuery(occlusion(), visible)]);
      await assertRefused(() => backend.submit(tooMany), 'limit', /4097/);
      assert.equal(await read(backend, queries), expected);
    },
  },
  {
    name: 'a timer gives the milliseconds of its passes',
    feature: 'GPU time of a pass',
    ...TIMER,
    async run({ backend }) {
      const [timer, unused] = [query({ type: 'timer' }), query({ type: 'timer' })];
      const seen = occlusion();
      const large = framebuffer({ width: 512, height: 512 });
      const layers = withParameters({ blend: true }, times(20, square(WHOLE, 0)));
      const start = performance.now();
      backend.submit([
        pass({ target: large, timer }, withQuery(seen, layers)),
        pass({ target, timer }),
      ]);
      const milliseconds = await backend.readQuery(timer);
      const waited = performance.now() - start;
      // The passes ran between the two readings of the clock, which browsers round.
      assert.ok(
        milliseconds! > 0.01 && milliseconds! < waited + 2,
        `${milliseconds} of ${waited} ms`,
      );
      assert.equal(await read(backend, [timer, seen, unused]), [milliseconds, true, undefined]);
    },
  },
];
