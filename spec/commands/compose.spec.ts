import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  animated,
  buffer,
  draw,
  drawEach,
  filterCommands,
  intoPass,
  list,
  mapCommands,
  pass,
  pipe,
  query,
  sortDraws,
  texture,
  update,
  walkCommands,
  withBox,
  withHooks,
  withParameters,
  withQuery,
  withUniforms,
  writeBuffer,
  type Commands,
} from 'drawlist';
import { createRecordingBackend, tap } from 'drawlist/recording';
import { refusal } from '../support/refusal.js';
import { dot, numbered, outline } from './fixtures.js';

test('nested arrays are opened, nothing is skipped but null, undefined and false, and the array is copied', () => {
  const given: Commands[] = [numbered(1), [null, [undefined, numbered(2)], false], []];
  const frame = pass({}, given);
  given.push(numbered(3));
  assert.is(outline(frame), 'pass 1 2');
  assert.ok([frame, frame.commands, frame.commands[0]].every(Object.isFrozen));
});

test('commands may be given one after another, and a builder may be the callback of map', () => {
  const [one, two] = [numbered(1), numbered(2)];
  const bound = (builder, options) => [builder.bind(null, options), builder(options)];
  const builders = [
    pass.bind(null, {}),
    intoPass(),
    sortDraws,
    ...bound(withUniforms, { unused: 1 }),
    ...bound(withParameters, { cull: true }),
    ...bound(withBox, { x: 0, y: 0, width: 1, height: 1 }),
    ...bound(withQuery, query({ type: 'occlusion' })),
    ...bound(withHooks, {}),
    ...bound(mapCommands, (command) => command),
    ...bound(filterCommands, () => true),
  ];
  for (const build of builders) {
    assert.match(outline(build(one, null, [two])), /1 2$/);
    assert.match(outline(build(undefined, one, two)), /1 2$/);
    const singly = [build(one), build(two)].map(outline);
    assert.equal([one, two].map(build).map(outline), singly);
    assert.equal(Array.from([one, two], build).map(outline), singly);
    assert.throws(() => build(one, 0, two), /expected a command, got 0/);
  }
});

test('a backend takes passes one after another too', () => {
  const passes = [1, 2].map((n) => pass({}, numbered(n)));
  const backend = tap(createRecordingBackend());
  assert.is(backend.submit(...passes).draws, 2);
  assert.is(backend.trace().records.filter(({ kind }) => kind === 'draw').length, 2);
  assert.is(backend.explain(...passes).length, 2);
  assert.equal(
    passes.map(backend.submit).map(({ draws }) => draws),
    [1, 1],
  );
});

test('draws are equal when their values are, and tell their options', () => {
  assert.equal(numbered(1), numbered(1));
  assert.not.equal(numbered(1), numbered(2));
  const given = numbered(0.1, dot, { count: 3, parameters: { cull: true } });
  assert.equal(
    [given.uniforms, given.overrides],
    [{ n: 0.1 }, { count: 3, parameters: { cull: true } }],
  );
  assert.equal(draw(dot, { uniforms: given.uniforms, ...given.overrides }), given);
});

test('scopes with one argument compose by pipe, innermost first', () => {
  const frame = pipe(
    numbered(1),
    withUniforms({}),
    withParameters({}),
    withBox({ x: 0, y: 0, width: 1, height: 1 }),
    list,
  );
  assert.is(outline(frame), 'list withBox withParameters withUniforms 1');
  assert.is(outline(withUniforms({}, undefined)), 'withUniforms');
});

test('map replaces, adds and drops, and sees drawEach as draws', () => {
  const frame = pass({}, [numbered(1), list(drawEach(dot, [{ n: 2 }, { n: 3 }]))]);
  const changed = mapCommands((command) => {
    if (command.kind !== 'draw') return command;
    return { 1: [command, command], 2: null, 3: numbered(30) }[command.uniforms.n as number];
  }, frame);
  assert.equal([outline(changed), outline(frame)], ['pass 1 1 list 30', 'pass 1 list 2 3']);
});

test('filter drops a group whole, and what is unchanged stays the same object', () => {
  const kept = list(drawEach(dot, [{ n: 1 }]));
  const filtered = pipe(
    pass({}, [kept, withUniforms({}, numbered(2))]),
    filterCommands(({ kind }) => kind !== 'withUniforms'),
  );
  assert.is(outline(filtered), 'pass list 1');
  assert.is((filtered[0] as ReturnType<typeof pass>).commands[0], kept);
});

test('visitors are told the groups around a command', () => {
  const paths: string[] = [];
  walkCommands(
    (command, groups) => paths.push([...groups, command].map(({ kind }) => kind).join('>')),
    pass({}, list(numbered(1))),
  );
  assert.equal(paths, ['pass', 'pass>list', 'pass>list>draw']);
});

test('animated uniforms and hooks resolve to plain commands', () => {
  assert.equal(
    animated<number>(dot, { uniforms: { n: (time) => time * 2 }, count: 3 })(4),
    numbered(8, dot, { count: 3 }),
  );
  const seen: unknown[] = [];
  const hooked = withHooks(
    { before: ({ uniforms }) => void seen.push(uniforms.n), after: () => numbered(0) },
    pass({}, [numbered(1), numbered(2)]),
  );
  assert.equal([outline(hooked), seen], ['pass 1 0 2 0', [1, 2]]);
});

test('sortDraws groups opaque draws, and moves nothing past any other command', () => {
  const other = update(dot, (draft) => (draft.count = 0));
  const mixed = (from: number) => [numbered(from), numbered(from + 1, other), numbered(from + 2)];
  const blended = numbered(0, dot, { parameters: { blend: true } });
  assert.is(
    outline(sortDraws(withParameters({ depthTest: true }, [mixed(1), blended, mixed(4)]))),
    'withParameters 1 3 2 0 4 6 5',
  );
  assert.is(outline(sortDraws(mixed(1))), '1 2 3');
  assert.is(
    outline(sortDraws(withParameters({ depthFunc: 'always' }, mixed(1)))),
    'withParameters 1 2 3',
  );
});

test('what is no command is named, with the fix', async () => {
  await refusal(
    () => pass({}, dot as never),
    'invalid-value',
    /^pass: expected a command, got a model; wrap it in draw\(\)/,
  );
  await refusal(
    () => list(withUniforms({}) as never),
    'invalid-value',
    /call it with its commands/,
  );
  await refusal(() => list({ ...numbered(1) } as never), 'invalid-value', /commands come from/);
  await refusal(() => list(0 as never), 'invalid-value', /got 0/);
  await refusal(() => pass([numbered(1)] as never), 'invalid-value', /must be an object/);
  await refusal(
    () => pass({ clearColor: [0, 0, 0] }),
    'invalid-value',
    /clearColor must be 4 finite numbers/,
  );
  await refusal(
    () => pass({ target: texture({ width: 1, height: 1 }) as never }),
    'invalid-value',
    /target must be a framebuffer from framebuffer\(\), got a texture/,
  );
  await refusal(
    () => draw(dot.shader as never),
    'invalid-value',
    /a model from model\(\), got a shader/,
  );
  await refusal(
    () => draw(dot, { count: NaN }),
    'invalid-value',
    /draw "dot": count must be a whole number/,
  );
  await refusal(
    () => drawEach(dot, [{ n: 1 }, 7 as never]),
    'invalid-value',
    /uniforms must be an object/,
  );
  await refusal(
    () => writeBuffer(buffer({ data: Uint8Array.of(1) }), [300]),
    'invalid-value',
    /fits a Uint8Array/,
  );
  await refusal(() => pipe(1, 2 as never), 'invalid-value', /step 0: expected a function/);
});

test('appending by nesting arrays goes on at length', () => {
  const one = numbered(1);
  assert.is(
    list(Array.from({ length: 50_000 }).reduce<Commands>((earlier) => [earlier, one], null)).draws,
    50_000,
  );
});

test.run();
