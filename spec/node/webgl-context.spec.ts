import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createHeadlessContext } from '../../lib/node/webgl-context.js';
import {
  cleanExit,
  eventually,
  hidePackage,
  isRunning,
  printedJson,
  ROOT,
  startModule,
} from '../support/child.js';
import { refusal } from '../support/refusal.js';
import { scratch } from '../support/scratch.js';
import { program, watchedXvfb } from './xvfb.js';

const PRELUDE = `
  import { createHeadlessContext } from './lib/node/webgl-context.js';
  const open = (more) => createHeadlessContext({ width: 256, height: 256, ...more });
  const report = (error) => console.log(error.code, error.message);`;
const start = (source, env = {}) => startModule(PRELUDE + source, { DISPLAY: undefined, ...env });
const run = (source, env = {}) => start(source, env).ended;

function fill(gl, red) {
  gl.clearColor(red / 255, 0, 1, 1);
  gl.clear(gl.COLOR_BUFFER_BIT);
}

function pixel(gl, x, y) {
  const bytes = new Uint8Array(4);
  gl.readPixels(x, y, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
  return [...bytes];
}

test('a context has its size, depth and stencil', async () => {
  const { gl, destroy } = await createHeadlessContext({ width: 5, height: 3 });
  assert.equal([gl.drawingBufferWidth, gl.drawingBufferHeight], [5, 3]);
  assert.equal([...gl.getParameter(gl.VIEWPORT)], [0, 0, 5, 3]);
  assert.equal([gl.getParameter(gl.DEPTH_BITS), gl.getParameter(gl.STENCIL_BITS)], [24, 8]);
  assert.equal(pixel(gl, 4, 2), [0, 0, 0, 0]);
  fill(gl, 51);
  assert.equal(pixel(gl, 4, 2), [51, 0, 255, 255]);
  assert.is(gl.getError(), gl.NO_ERROR);
  destroy();
  destroy();
});

test('several contexts keep their own pixels, and outlive each other', async () => {
  const reds = [10, 20, 30, 40];
  const all = await Promise.all(reds.map(() => createHeadlessContext({ width: 2, height: 2 })));
  all.forEach(({ gl }, index) => fill(gl, reds[index]));
  all.forEach(({ gl, destroy }, index) => {
    assert.is(pixel(gl, 1, 1)[0], reds[index]);
    destroy();
  });
});

test('a bad or huge size is refused', async () => {
  await refusal(() => createHeadlessContext({ width: NaN, height: 1 }), 'invalid-value', 'width');
  await refusal(() => createHeadlessContext({ width: 1e6, height: 1 }), 'limit', 'at most');
});

test('one Xvfb without TCP serves all contexts, and ends when Node exits by itself', async () => {
  const xvfb = watchedXvfb();
  const outcome = await run(`
    for (const context of await Promise.all([open(${xvfb.option}), open(${xvfb.option})])) context.destroy();
    await open(${xvfb.option});
    console.log(process.env.DISPLAY);`);
  assert.equal(outcome, cleanExit('undefined'));
  assert.is(xvfb.starts().length, 1);
  assert.match(xvfb.starts()[0], '-nolisten tcp');
  assert.ok(await eventually(() => !isRunning(xvfb.pid())));
});

test('SIGKILL leaves neither Xvfb nor its files behind', async () => {
  const xvfb = watchedXvfb();
  const TMPDIR = scratch();
  const ours = () => readdirSync(TMPDIR).filter((name) => name.startsWith('drawlist'));
  const { child } = start(
    `await open(${xvfb.option}); console.log('ready'); setTimeout(() => {}, 60_000);`,
    { TMPDIR },
  );
  await once(child.stdout, 'data');
  assert.equal([isRunning(xvfb.pid()), ours().length], [true, 1]);
  child.kill('SIGKILL');
  assert.ok(await eventually(() => !isRunning(xvfb.pid()) && ours().length === 0));
});

test('a DISPLAY that is dead or nonsense is passed over in silence, and kept', async () => {
  for (const DISPLAY of [':59999', 'nonsense']) {
    const outcome = await run('await open(); console.log(process.env.DISPLAY);', { DISPLAY });
    assert.equal(outcome, cleanExit(DISPLAY));
  }
});

/** A display on the loopback interface. It notes what each client sends first, and then does `reply`. */
async function fakeDisplay(reply) {
  const requests: Buffer[] = [];
  const server = createServer((socket) => {
    socket.on('error', () => {}).unref();
    socket.once('data', (request) => {
      requests.push(request);
      reply(socket);
    });
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const number = (server.address() as AddressInfo).port - 6000;
  return { DISPLAY: `127.0.0.1:${number}`, number, requests };
}

test('a display that accepts and stays silent is passed over, after being shown its own cookie', async () => {
  const { DISPLAY, number, requests } = await fakeDisplay(() => {});
  const entry = (host, display, cookie) => {
    const fields = [host, display, 'MIT-MAGIC-COOKIE-1', cookie];
    return `\x01\0${fields.map((field) => `\0${String.fromCharCode(field.length)}${field}`).join('')}`;
  };
  const auth = [
    entry('elsewhere', `${number}`, 'of another host.'),
    entry(hostname(), '0', 'of another place'),
    entry(hostname(), `${number}`, 'the right cookie'),
  ].join('');
  const XAUTHORITY = join(scratch({ auth }), 'auth');
  const outcome = await run("await open(); console.log('drawn');", { DISPLAY, XAUTHORITY });
  assert.equal(outcome, cleanExit('drawn'));
  // Byte order, version 11.0, the two lengths, and then the two fields, each padded to four bytes.
  const request = 'l\0\x0b\0\0\0\x12\0\x10\0\0\0MIT-MAGIC-COOKIE-1\0\0the right cookie';
  assert.equal(requests.map(String), [request]);
});

test('a display that hangs up is passed over', async () => {
  const { DISPLAY } = await fakeDisplay((socket) => socket.destroy());
  const { code, stdout } = await run("await open(); console.log('drawn');", { DISPLAY });
  assert.equal([code, stdout], [0, 'drawn\n']);
});

test('a live display is used, but not without its cookie', async () => {
  const using = (variables) => `
    const { startXvfb } = await import('./lib/node/xvfb.js');
    const { DISPLAY, XAUTHORITY } = await startXvfb();
    Object.assign(process.env, ${variables});
    await open({ xvfb: 'absent' }).then(() => console.log('used'), () => console.log('refused'));
    await open();`;
  assert.equal(await run(using('{ DISPLAY, XAUTHORITY }')), cleanExit('used'));
  const { code, stdout } = await run(using('{ DISPLAY }'));
  assert.equal([code, stdout], [0, 'refused\n']);
});

test('200 contexts leave memory flat, and are collected without being asked', async () => {
  const source = `
    const contexts = [];
    const cycle = async (count) => {
      for (let index = 0; index < count; index++) {
        const { gl, destroy } = await open({ width: 1024, height: 1024 });
        contexts.push(new WeakRef(gl));
        destroy();
        await new Promise(setImmediate);
      }
      return process.memoryUsage.rss() / 2 ** 20;
    };
    const warm = await cycle(50);
    const grown = (await cycle(200)) - warm;
    console.log(JSON.stringify({ grown, kept: contexts.filter((ref) => ref.deref()).length }));`;
  // With this, glibc gives each freed surface back at once, so that what remains is what leaked.
  const outcome = await run(source, { MALLOC_MMAP_THRESHOLD_: '1000000' });
  const { grown, kept } = printedJson(outcome);
  // Each surface is 8 MiB, so keeping them would take 1,600 MiB.
  assert.ok(grown < 64, `grew by ${grown} MiB`);
  assert.ok(kept < 50, `${kept} contexts wait to be collected`);
});

const broken = JSON.stringify(program('echo no screens >&2; exit 1'));
const MISSING = [
  ['gl', `${hidePackage('gl')} await open().catch(report);`, {}, /npm install gl@/],
  ['Xvfb', `process.env.PATH = ''; await open().catch(report);`, {}, /apt-get install xvfb/],
  [
    'a working Xvfb',
    `await open({ xvfb: ${broken} }).catch(report);`,
    {},
    /no screens.*install xvfb/,
  ],
  [
    'Mesa',
    'await open().catch(report);',
    { LIBGL_DRIVERS_PATH: '/none' },
    /install.*libgl1-mesa-dri/,
  ],
] as const;

for (const [name, source, env, fix] of MISSING) {
  test(`without ${name}, the error names the line that installs it`, async () => {
    const { code, stdout } = await run(source, env);
    assert.is(code, 0);
    assert.match(stdout, /^backend-unavailable /);
    assert.match(stdout, fix);
  });
}

/** Runs a command that alone sees /tmp as read-only. Not every system lets a user do that. */
const withReadOnlyTmp = (...command) => {
  const script = 'mount --bind /tmp /tmp && mount -o remount,bind,ro /tmp && exec "$@"';
  const env = { ...process.env, DISPLAY: '', TMPDIR: '/tmp', TSX_DISABLE_CACHE: '1' };
  return spawnSync('unshare', ['-rm', 'sh', '-c', script, 'sh', ...command], { cwd: ROOT, env });
};
const whereAllowed = withReadOnlyTmp('true').status === 0 ? test : test.skip;

whereAllowed('with a read-only /tmp, the advice is not to set TMPDIR', () => {
  const node = [process.execPath, '--import', 'tsx', '--input-type=module', '-e'];
  const { stdout } = withReadOnlyTmp(...node, `${PRELUDE} await open().catch(report);`);
  assert.match(String(stdout), /^backend-unavailable .*write to \/tmp itself.*--tmpfs/);
});

test('a TMPDIR that cannot be written is named', async () => {
  const { stdout } = await run("process.env.TMPDIR = '/dev/null'; await open().catch(report);");
  assert.match(stdout, /^backend-unavailable .*set TMPDIR to a writable folder/);
});

test.run();
