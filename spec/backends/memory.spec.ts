import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { MemoryRegister } from 'drawlist';
import { refusal } from '../support/refusal.js';

test('identifiers are made unique, and a freed one is used again', () => {
  const register = new MemoryRegister();
  const make = (name: string) => register.createUniqueIdentifier(name);
  assert.equal(['name', 'name', 'name-3', 'name', '__proto__'].map(make), [
    'name',
    'name-2',
    'name-3',
    'name-4',
    '__proto__',
  ]);
  register.deleteUniqueIdentifier('name-2');
  assert.equal(['name', 'name'].map(make), ['name-2', 'name-5']);
});

test('bytes are counted and printed', () => {
  const register = new MemoryRegister();
  const [scene, small] = ['scene', 'small'].map((name) => register.createUniqueIdentifier(name));
  register.allocate(scene, 11_000_000);
  register.allocate(scene, 196_032);
  register.deallocate(scene, 100_000);
  register.reallocate(small, 1536);
  assert.is(register.toString(), 'scene: 10.582MiB, small: 1.500KiB');
  assert.equal(
    [register.bytes, register.allocated(), register.allocated(small), register.bytesToString()],
    [11_097_568, 11_097_568, 1536, '10.583MiB'],
  );
  const printed = [0, 1023, 1024, 2 ** 30 - 1, 2 ** 40].map(
    (bytes) => (register.reallocate(small, bytes), register.bytesToString(small)),
  );
  assert.equal(printed, ['0B', '1023B', '1.000KiB', '1.000GiB', '1.000TiB']);
});

test('a subscription replays the latest value, and ends', () => {
  const register = new MemoryRegister();
  const name = register.createUniqueIdentifier('a');
  register.allocate(name, 5);
  const seen: unknown[] = [];
  const end = register.subscribe((bytes, text) => seen.push([bytes, text]));
  register.allocate(name, 0);
  register.deleteUniqueIdentifier(name);
  end();
  register.allocate(register.createUniqueIdentifier('b'), 1);
  assert.equal(seen, [
    [5, '5B'],
    [0, '0B'],
  ]);
});

test('a refused change changes nothing', async () => {
  const register = new MemoryRegister();
  register.allocate(register.createUniqueIdentifier('mesh'), 4);
  await refusal(() => register.deallocate('mesh', 5), 'out-of-range', /has 4 bytes/);
  await refusal(() => register.allocate('mesh', -1), 'invalid-value');
  await refusal(() => register.reallocate('mesh', NaN), 'invalid-value');
  await refusal(() => register.allocate('mseh', 1), 'invalid-value', /did you mean "mesh"/);
  await refusal(() => register.deleteUniqueIdentifier(undefined as never), 'invalid-value');
  assert.equal([register.bytes, register.toString()], [4, 'mesh: 4B']);
});

test('the total always equals the sum', () => {
  const steps = fc.array(
    fc.tuple(
      fc.constantFrom('create', 'allocate', 'deallocate', 'reallocate', 'delete'),
      fc.nat(1000),
    ),
    { size: 'large' },
  );
  const holds = fc.property(steps, (all) => {
    const register = new MemoryRegister();
    for (const [action, number] of all) {
      const name = register.identifiers[number % register.identifiers.length];
      if (action === 'create' || !name) register.createUniqueIdentifier(`n${number % 2}`);
      else if (action === 'delete') register.deleteUniqueIdentifier(name);
      else
        register[action](
          name,
          action === 'deallocate' ? Math.min(number, register.allocated(name)) : number,
        );
      assert.is(
        register.bytes,
        register.identifiers.reduce((sum, each) => sum + register.allocated(each), 0),
      );
    }
  });
  fc.assert(holds, { seed: 1 });
});

test.run();
