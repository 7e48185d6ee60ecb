import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { printedJson, startNode } from './child.js';

const jsonOf = (source) => startNode(['-e', source]).ended.then(printedJson);
const failureOf = (source) => jsonOf(source).catch((error) => error.message);

test('a child that is killed is reported as that, with what it had printed', async () => {
  const source = `fs.writeSync(1, '[1,'); process.kill(process.pid, 'SIGKILL');`;
  assert.is(await failureOf(source), 'the child process was killed by SIGKILL\n[1,');
});

test('a child that fails is reported with its status, and not as bad JSON', async () => {
  assert.match(await failureOf('throw new Error("no driver")'), /status 1\n[^]*no driver/);
  assert.equal(await jsonOf('console.log("[1]")'), [1]);
});

test('a signal that the spec sends is an ordinary outcome', async () => {
  const { child, ended } = startNode(['-e', 'setInterval(() => {}, 1000)']);
  child.kill('SIGKILL');
  assert.is((await ended).signal, 'SIGKILL');
});

test.run();
