import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { softwareDrivers } from '../../lib/node/vulkan-drivers.js';
import { requestNodeAdapter } from '../../lib/node/webgpu-device.js';
import { cleanExit, hidePackage, startModule } from '../support/child.js';
import { refusal } from '../support/refusal.js';
import { scratch } from '../support/scratch.js';

const ROUND_TRIP = `
  async function roundTrip(device, value, meanwhile) {
    const MAP_READ = 1, COPY_DST = 8;
    const buffer = device.createBuffer({ size: 4, usage: MAP_READ | COPY_DST });
    device.queue.writeBuffer(buffer, 0, new Uint32Array([value]));
    const mapped = buffer.mapAsync(MAP_READ);
    meanwhile?.();
    await mapped;
    return new Uint32Array(buffer.getMappedRange())[0];
  }`;
const PRELUDE = `import { requestNodeDevice } from './lib/node/webgpu-device.js'; ${ROUND_TRIP}`;
const run = (source, env = {}) => startModule(PRELUDE + source, env).ended;
const [swiftShader] = softwareDrivers();

test('a driver that is named is the one used', async () => {
  const { description, software, release } = await requestNodeAdapter({ driver: swiftShader });
  assert.match(description, 'SwiftShader');
  assert.is(software, true);
  release();
});

test('a device works in silence, sets nothing global, and Node exits after destroy', async () => {
  const outcome = await run(`
    const state = () => JSON.stringify([Object.getOwnPropertyNames(globalThis), process.env]);
    const before = state();
    const { device, destroy } = await requestNodeDevice();
    console.log(await roundTrip(device, 7), state() === before);
    destroy();
    destroy();`);
  assert.equal(outcome, cleanExit('7 true'));
});

test('Node also exits when a device is forgotten, or destroyed during a read', async () => {
  const outcome = await run(`
    await roundTrip((await requestNodeDevice()).device, 1);
    const { device, destroy } = await requestNodeDevice();
    console.log(await roundTrip(device, 1, destroy).catch(() => 'rejected'));`);
  assert.equal(outcome, cleanExit('rejected'));
});

test('many devices, also at once and after a loss, survive garbage collection', async () => {
  const outcome = await run(`
    let sum = 0;
    for (let round = 0; round < 10; round++) {
      await Promise.all([1, 2, 3].map(async (value) => {
        const { device } = await requestNodeDevice();
        gc();
        const read = await roundTrip(device, value, gc);
        sum += read;
        device.destroy();
        await device.lost;
      }));
    }
    console.log(sum);`);
  assert.equal(outcome, cleanExit('60'));
});

const WORKER = `${ROUND_TRIP}
  import('tsx/esm/api')
    .then(({ tsImport }) => tsImport('./lib/node/webgpu-device.ts', process.cwd() + '/'))
    .then((module) => module.requestNodeDevice({ driver: ${JSON.stringify(swiftShader)} }))
    .then(({ device, destroy }) => roundTrip(device, 5).finally(destroy))
    .then(console.log, (error) => console.log(error.code, error.message));`;
const IN_WORKERS = `
  const { Worker } = await import('node:worker_threads');
  for (const _ of [1, 2]) new Worker(${JSON.stringify(WORKER)}, { eval: true, execArgv: [] });`;

test('worker threads get devices when the process names the driver', async () => {
  assert.equal(await run(IN_WORKERS, { VK_ICD_FILENAMES: swiftShader }), cleanExit('5', '5'));
});

test('a worker thread that cannot reach a driver is told how to start Node', async () => {
  const { code, stdout } = await run(IN_WORKERS, { VK_ICD_FILENAMES: '/none.json' });
  assert.is(code, 0);
  assert.match(stdout, `start Node as: VK_ICD_FILENAMES=${swiftShader}`);
});

test('a missing driver is named, with the line that installs one', async () => {
  const request = () => requestNodeAdapter({ driver: '/none.json' });
  await refusal(request, 'backend-unavailable', /\/none\.json.*apt-get install/);
});

test('a broken driver is an error, and a good one works after it', async () => {
  const driver = JSON.stringify(join(scratch({ 'icd.json': '{}' }), 'icd.json'));
  const { code, stdout } = await run(`
    await requestNodeDevice({ driver: ${driver} }).catch((error) => console.log(error.code, error.message));
    console.log(await roundTrip((await requestNodeDevice()).device, 9));`);
  assert.is(code, 0);
  assert.match(stdout, /^backend-unavailable .*icd\.json.*apt-get install libvulkan1.*\n9\n$/);
});

test('without the package, the error names the line that installs it', async () => {
  const outcome = await run(`${hidePackage('webgpu')}
    await requestNodeDevice().catch((error) => console.log(error.code, error.message.split('; ')[1]));`);
  assert.equal(outcome, cleanExit('backend-unavailable run: npm install webgpu'));
});

test.run();
