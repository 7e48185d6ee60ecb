/** Backends in worker threads. These use the built package, whose helpers are programs of their own. */
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { softwareDrivers } from '../../lib/node/vulkan-drivers.js';
import { cleanExit, eventually, isRunning, printedJson, startNode } from '../support/child.js';
import { watchedXvfb } from './xvfb.js';

const PRELUDE = `
  const { draw, model, pass, shader } = await import('drawlist');
  const { createBackend } = await import('drawlist/node');
  const { readdirSync, readFileSync } = await import('node:fs');
  const cover = model({
    shader: shader({
      vertex: 'in vec2 p; void main() { gl_Position = vec4(p, 0, 1); }',
      fragment: 'uniform float red; out vec4 o; void main() { o = vec4(red / 255.0, 0, 0, 1); }',
    }),
    attributes: { p: [-1, -1, 3, -1, -1, 3] },
  });
  const redOf = async (backend, red) => {
    backend.submit(pass({}, draw(cover, { uniforms: { red } })));
    return (await backend.readPixels(null, { width: 1, height: 1 })).data[0];
  };
  const children = () => readdirSync('/proc/self/task')
    .flatMap((task) => readFileSync('/proc/self/task/' + task + '/children', 'utf8').split(' '))
    .filter(Boolean).map(Number);`;

/** `body` runs in each worker that `main` starts, and what it returns is the worker's `result`. */
function start(body: string, main: string, env = {}) {
  const inWorker = `(async () => { ${PRELUDE}
    const { parentPort, workerData } = await import('node:worker_threads');
    parentPort.postMessage(await (async () => { ${body} })()); })();`;
  const source = `${PRELUDE}
    const { Worker } = await import('node:worker_threads');
    const { once } = await import('node:events');
    const work = (workerData) => {
      const worker = new Worker(${JSON.stringify(inWorker)}, { eval: true, workerData });
      const result = once(worker, 'message').then(([value]) => value);
      return { worker, result, exited: once(worker, 'exit') };
    };
    ${main}`;
  const args = ['--expose-gc', '-e', `(async () => { ${source} })()`];
  return startNode(args, { DISPLAY: undefined, ...env });
}

const PRINT = 'console.log(String(await work().result));';
const ENVIRONMENTS = { webgl: {}, webgpu: { VK_ICD_FILENAMES: softwareDrivers()[0] } };

for (const [type, env] of Object.entries(ENVIRONMENTS)) {
  test(`${type}: workers and the main thread each keep several backends, and all exit by themselves`, async () => {
    const body = `
      const all = await Promise.all([0, 1].map(() => createBackend({ type: '${type}' })));
      const reds = await Promise.all(all.map((backend, index) => redOf(backend, workerData + index)));
      all.forEach((backend) => backend.destroy());
      return reds;`;
    const main = `
      const own = await createBackend({ type: '${type}' });
      const results = [10, 20, 30].map((red) => work(red).result);
      console.log(String([await redOf(own, 1), await Promise.all(results), await redOf(own, 2)]));
      own.destroy();`;
    assert.equal(await start(body, main, env).ended, cleanExit('1,10,11,20,21,30,31,2'));
  });

  test(`${type}: prepare in a worker compiles what a later submit draws, and rejects a bad list`, async () => {
    const body = `
      const log = [];
      const backend = await createBackend({ type: '${type}', debugShaders: 'always', log: (text) => log.push(text) });
      await backend.prepare(pass({}, draw(cover, { uniforms: { red: 0 } })));
      const prepared = log.length;
      const red = await redOf(backend, 77);
      const code = await backend.prepare(pass({}, draw(cover))).catch((error) => error.code);
      backend.destroy();
      return [prepared, red, log.length, code];`;
    assert.equal(await start(body, PRINT, env).ended, cleanExit('1,77,1,uniform-missing'));
  });

  test(`${type}: making and destroying 200 backends in a worker leaves memory flat`, async () => {
    const body = `
      const mebibytes = (pid) => parseInt(readFileSync('/proc/' + pid + '/status', 'utf8').split('VmRSS:')[1]) / 1024;
      const sizes = [];
      for (let count = 1; count <= 200; count++) {
        const backend = await createBackend({ type: '${type}', width: 512, height: 512 });
        if ((await redOf(backend, count)) !== count) throw new Error('wrong pixel');
        backend.destroy();
        if (count % 50 > 0) continue;
        gc();
        await new Promise((resolve) => setTimeout(resolve, 50));
        sizes.push([process.pid, ...children()].reduce((sum, pid) => sum + mebibytes(pid), 0));
      }
      return sizes[3] - sizes[0];`;
    // With this, glibc gives each freed surface back at once, so that what remains is what leaked.
    const settings = { ...env, MALLOC_MMAP_THRESHOLD_: '500000' };
    const growth = printedJson(await start(body, PRINT, settings).ended);
    // Each surface is 2 MiB, so keeping the last 150 would take 300 MiB.
    assert.ok(growth < 64, `grew by ${growth} MiB`);
  });
}

test('with no options and no variables, a worker draws, in silence', async () => {
  const body = 'return redOf(await createBackend(), 7);';
  assert.equal(await start(body, PRINT).ended, cleanExit('7'));
});

const HOLD = (option: string) => `
  await redOf(await createBackend({ type: 'webgl', ...${option} }), 1);
  if (workerData === 'stay') setInterval(() => {}, 1000);
  return children()[0];`;

test('a worker that ends takes its process and its Xvfb with it', async () => {
  for (const [how, end] of [
    ['leave', 'await exited'],
    ['stay', 'await worker.terminate()'],
  ]) {
    const xvfb = watchedXvfb();
    const main = `
      const { worker, result, exited } = work('${how}');
      const pid = await result;
      ${end};
      console.log(pid);
      process.stdin.resume();`;
    const { child, ended } = start(HOLD(xvfb.option), main);
    const server = parseInt(String(await once(child.stdout, 'data')));
    if (how === 'leave') assert.not(existsSync(`/proc/${server}`));
    assert.ok(await eventually(() => !isRunning(server) && !isRunning(xvfb.pid())), how);
    child.stdin.end();
    assert.is((await ended).code, 0);
  }
});

test("SIGKILL leaves neither a worker's process nor its Xvfb behind", async () => {
  const xvfb = watchedXvfb();
  const { child } = start(HOLD(xvfb.option), "console.log(await work('stay').result);");
  const server = parseInt(String(await once(child.stdout, 'data')));
  assert.match(readFileSync(`/proc/${server}/cmdline`, 'utf8'), 'server.js');
  assert.ok(isRunning(xvfb.pid()));
  child.kill('SIGKILL');
  assert.ok(await eventually(() => !isRunning(server) && !isRunning(xvfb.pid())));
});

test('when its process is killed, a backend says so, and a new one works', async () => {
  const body = `
    const backend = await createBackend({ type: 'webgl' });
    await redOf(backend, 1);
    process.kill(children()[0], 'SIGKILL');
    const error = await redOf(backend, 2).catch((thrown) => thrown);
    backend.destroy();
    return [error.code, error.message, await redOf(await createBackend({ type: 'webgl' }), 3)];`;
  const { code, stdout } = await start(body, PRINT).ended;
  assert.is(code, 0);
  assert.match(stdout, /^context-lost,.*SIGKILL.*create a new backend,3\n$/);
});

test('a worker gets the errors of starting, with their codes', async () => {
  const body = `
    const failure = (more) => createBackend({ type: 'webgl', ...more }).catch((error) => error);
    const error = await failure({ xvfb: 'absent' });
    return [error.name, error.code, /apt-get install xvfb/.test(error.message)];`;
  assert.equal(await start(body, PRINT).ended, cleanExit('DrawlistError,backend-unavailable,true'));
});

test.run();
