/** Queries beyond the conformance suite: their errors, their traces, and troubled contexts. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { draw, intoPass, list, pass, pipe, query, validate, withQuery } from 'drawlist';
import { createBackend } from 'drawlist/node';
import {
  createRecordingBackend,
  diffTraces,
  parseTrace,
  replay,
  stringifyTrace,
  tap,
} from 'drawlist/recording';
import { RED, solid } from '../conformance/helpers.js';
import { openBrowser } from '../support/browser.js';
import { refusal } from '../support/refusal.js';
import { withBackend } from './webgpu/support.js';

const shown = draw(solid, { uniforms: { color: RED } });
const offScreen = draw(solid, { uniforms: { color: RED, rect: [2, 2, 1, 1] } });
const [a, b, none] = ['a', 'b', 'none'].map((label) => query({ type: 'occlusion', label }));
const timer = query({ type: 'timer' });
const frame = pass({ timer }, [
  shown,
  withQuery(a, [shown, withQuery(b, offScreen)]),
  withQuery(none, []),
]);

function traceOf(commands) {
  const backend = createRecordingBackend();
  backend.submit(commands);
  return backend.trace();
}

test('a query in the wrong place is refused, with the fix', async () => {
  const backend = createRecordingBackend();
  await refusal(() => query({ type: 'time' } as never), 'invalid-value', 'timer');
  await refusal(() => withQuery(timer as never, shown), 'invalid-value', 'pass({ timer })');
  await refusal(() => pass({ timer: a as never }), 'invalid-value', 'withQuery()');
  await refusal(() => pass({}, a as never), 'invalid-value', 'withQuery()');
  await refusal(() => backend.readQuery({ ...a }), 'invalid-value', 'query()');
  await refusal(() => backend.submit(withQuery(a, pass({}))), 'misplaced-command', 'query "a"');
  backend.submit(frame);
  await refusal(() => backend.readQuery(a), 'no-pixels', 'replay()');
});

test('validate names the features that a target lacks', () => {
  const lacking = (capabilities) =>
    validate(frame, createRecordingBackend({ capabilities }).capabilities).map(
      ({ feature }) => feature,
    );
  assert.equal(lacking('webgl1'), ['timer-query', 'occlusion-query']);
  assert.equal(lacking('webgl2'), ['timer-query']);
  assert.equal(lacking(undefined), []);
});

test('queries go through a pipe, and are equal only to themselves', () => {
  assert.equal(
    pipe(shown, withQuery(a), intoPass({ timer })),
    pass({ timer }, withQuery(a, shown)),
  );
  assert.not.equal(query({ type: 'timer' }), timer);
});

test('a trace names the queries of each pass and draw, however they were grouped', () => {
  const text = stringifyTrace(traceOf(frame));
  const records = text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const of = (wanted) => records.filter(({ kind }) => kind === wanted);
  assert.is(records[0].version, 2);
  assert.equal(
    of('query').map(({ label, type }) => label ?? type),
    ['timer', 'none', 'a', 'b'],
  );
  assert.equal(of('pass'), [{ kind: 'pass', timer: 1, emptyQueries: [2] }]);
  assert.equal(
    of('draw').map(({ queries }) => queries),
    [undefined, [3], [3, 4]],
  );
  const regrouped = [
    withQuery(none, []),
    shown,
    withQuery(a, shown),
    withQuery(a, withQuery(b, offScreen)),
  ];
  assert.is(stringifyTrace(traceOf(list(pass({ timer }, regrouped)))), text);
});

test('a trace that misuses a query is refused at its line', async () => {
  const text = stringifyTrace(traceOf(frame));
  for (const [from, to, message] of [
    ['"timer":1', '"timer":2', /line 6.*query 2 has the type "occlusion"/],
    ['"queries":[3]', '"queries":[1]', /line \d+.*query 1 has the type "timer"/],
    ['"queries":[3]', '"queries":[9]', /declares query 9/],
    ['"queries":[3]', `"queries":[${Array(600).fill(3)}]`, /got 600/],
    ['"version":2', '"version":1', /needs version 2/],
  ] as const)
    await refusal(() => parseTrace(text.replace(from, to)), 'trace-invalid', message);
});

test('a diff tells of a query that came, went, or is another', () => {
  const messages = (before, after) =>
    diffTraces(traceOf(before), traceOf(after))
      .map(({ text }) => text)
      .join('\n');
  const under = (...queries) =>
    pass(
      {},
      queries.map((one) => withQuery(one, shown)),
    );
  assert.match(messages(pass({}), pass({ timer })), /timer.*none.*query/);
  assert.match(messages(pass({}, shown), under(a)), /queries.*none.*query \\?"a/);
  assert.match(messages(under(a), under(b)), /label.*"a".*"b"/);
  const [one, other] = [query({ type: 'occlusion' }), query({ type: 'occlusion' })];
  assert.is(messages(under(one), under(other)), '');
  assert.match(messages(under(one, one), under(one, other)), /query 1.*query 2/);
});

test('a tap reads queries, and a replay gives the same answers', async () => {
  const backend = tap(await createBackend({ type: 'webgpu' }));
  backend.submit(frame);
  assert.is(await backend.readQuery(a), true);
  const { queries } = replay(parseTrace(stringifyTrace(backend.trace())), backend);
  const [time, ...answers] = await Promise.all(queries.map((one) => backend.readQuery(one)));
  assert.type(time, 'number');
  assert.equal(answers, [false, true, false]);
  backend.destroy();
});

test('WebGPU: a device without timestamps refuses timers, and a loss rejects reads', () =>
  withBackend(async (backend, _calls, device) => {
    await refusal(() => backend.submit(frame), 'unsupported', 'timer-query');
    backend.submit(pass({}, frame.commands));
    const underWay = backend.readQuery(a);
    device.destroy();
    await refusal(() => underWay, 'context-lost');
  }));

test('WebGL 2: queries on a context that is shared, disturbed or lost', async () => {
  const browser = await openBrowser<typeof import('./queries-page.js')>(
    new URL('queries-page.ts', import.meta.url),
  );
  try {
    for (const name of ['shared', 'disturbed', 'summed', 'freed', 'lost'] as const)
      await browser.call(name);
  } finally {
    await browser.close();
  }
});

test.run();
