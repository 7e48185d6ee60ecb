/** A model is untrusted input: what is read, and how all else is refused. */
import { symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { DrawlistError, validate } from 'drawlist';
import { gltfBounds, loadGltf, renderGltf } from 'drawlist/gltf';
import { nodeHost } from '../../lib/gltf/hosts/node.js';
import { loadGltfOn } from '../../lib/gltf/load.js';
import { refusal } from '../support/refusal.js';
import { scratch } from '../support/scratch.js';
import { built, glbOf, png, type Builder } from './builder.js';
import { compress } from './compress.js';
import { FEATURES, fileOf } from './features.js';

const CUBE = { min: [-0.5, -0.5, -0.5], max: [0.5, 0.5, 0.5] };
const cube = () => built((file) => file.show(file.shape('cube'), file.material()));
const loadsAsCube = async (...args: Parameters<typeof loadGltf>) =>
  assert.equal(gltfBounds(await loadGltf(...args)), CUBE);

function changed(change: (json, file: Builder) => unknown) {
  const file = cube();
  change(file.json, file);
  return file.glb();
}

test('it takes a path, a URL, a Blob and bytes at any offset, as .glb and as .gltf', async () => {
  const file = cube();
  const folder = scratch({
    'a.glb': file.glb(),
    'b.gltf': file.gltf(),
    'c.gltf': file.gltf('data/w%C3%BCrfel%201.bin'),
    'd.gltf': file.gltf('data\\würfel 1.bin'),
    'e.gltf': file.gltf('./100%.bin'),
    'data/würfel 1.bin': file.binary,
    '100%.bin': file.binary,
  });
  const paths = ['a.glb', 'b.gltf', 'c.gltf', 'd.gltf', 'e.gltf'].map((name) => join(folder, name));
  for (const gltf of await Promise.all(paths.map(loadGltf))) assert.equal(gltfBounds(gltf), CUBE);
  const shifted = Buffer.concat([Buffer.alloc(1), file.glb()]).subarray(1);
  const { buffer } = new Uint8Array(file.glb());
  for (const source of [
    pathToFileURL(paths[2]),
    new Blob([buffer]),
    buffer,
    shifted,
    `data:;base64,${shifted.toString('base64')}`,
  ])
    await loadsAsCube(source);
});

test('a .gltf file may have a byte-order mark, or be UTF-16', async () => {
  const text = cube().gltf().replaceAll('\n', '\r\n');
  const utf16 = (content) => Buffer.from(content, 'utf16le');
  const files = [
    Buffer.from(`\ufeff${text}`),
    utf16(`\ufeff${text}`),
    utf16(`\ufeff${text}`).swap16(),
    utf16(text),
  ];
  for (const bytes of files) await loadsAsCube(bytes);
});

test('text in an old code page is reported', async () => {
  const file = cube();
  file.json.materials[0].name = 'Café';
  assert.match((await loadGltf(Buffer.from(file.gltf(), 'latin1'))).warnings[0], 'not UTF-8');
  assert.is((await loadGltf(Buffer.from(file.gltf()))).materials[0].name, 'Café');
});

test('bytes may be reused as soon as the call has returned', async () => {
  const bytes = cube().glb();
  const loading = loadGltf(bytes);
  bytes.fill(0);
  assert.equal(gltfBounds(await loading), CUBE);
});

test('a file that is cut off anywhere is refused, with the part that it ends in', async () => {
  const glb = cube().glb();
  const jsonEnd = 20 + glb.readUInt32LE(12);
  for (let length = 4; length < glb.length; length += length < 24 ? 1 : 37) {
    const part = length < 12 ? 'header' : length < jsonEnd ? 'JSON chunk' : 'binary chunk';
    await refusal(
      () => loadGltf(glb.subarray(0, length)),
      'invalid-value',
      `${part}: it is cut off`,
    );
  }
  await refusal(
    () => loadGltf(Buffer.from(cube().gltf().slice(0, 300))),
    'invalid-value',
    'JSON: it is cut off',
  );
  const folder = scratch({
    'a.gltf': cube().gltf('a.bin'),
    'a.bin': cube().binary.subarray(0, 100),
  });
  await refusal(
    () => loadGltf(join(folder, 'a.gltf')),
    'invalid-value',
    /a.gltf > buffers\[0\]: it is cut off: it has 100 of/,
  );
});

test('what is no model says so', async () => {
  await refusal(() => loadGltf(new Uint8Array(0)), 'invalid-value', 'not glTF (it is empty)');
  await refusal(
    () => loadGltf(Buffer.from('version https://git-lfs')),
    'invalid-value',
    'it starts with "version https',
  );
  await refusal(
    () => loadGltf(Buffer.from('{}')),
    'invalid-value',
    'asset must be an object, got nothing',
  );
  await refusal(
    () => loadGltf(join(scratch(), 'none.glb')),
    'file',
    /none.glb: cannot read it: there is no such file/,
  );
  await refusal(() => loadGltf(scratch()), 'file', 'not a plain file');
  await refusal(() => loadGltf(5 as never), 'invalid-value', 'give a path');
  await refusal(
    () => loadGltf('a.glb', { resolver: 1 } as never),
    'unknown-key',
    'the keys are resolve, decoders',
  );
  await refusal(
    () => loadGltf(changed((json) => (json.asset.version = '1.0'))),
    'unsupported',
    'glTF "1.0"',
  );
});

const primitiveOf = (json) => json.meshes[0].primitives[0];
const sparseAt = (file: Builder, index: number) => ({
  count: 1,
  indices: { bufferView: file.view(Uint8Array.of(index)), componentType: 5121 },
  values: { bufferView: file.view(new Float32Array(3)) },
});

const INVALID: Record<string, (json, file: Builder) => unknown> = {
  "nodes[0].mesh must be the index of one of the file's 1 meshes, got 1": (json) =>
    (json.nodes[0].mesh = 1),
  'nodes[0].translation must be 3 finite numbers': (json) =>
    (json.nodes[0].translation = [1, '2', 3]),
  'nodes[0]: its transform is too large': (json) => (json.nodes[0].scale = [1e300, 1, 1]),
  'materials[0].alphaMode must be one of "OPAQUE", "MASK", "BLEND", got "ADD"': (json) =>
    (json.materials[0].alphaMode = 'ADD'),
  'accessors[0].count must be a whole number': (json) => (json.accessors[0].count = -1),
  'accessors[0]: its 25 elements end at byte 300, but bufferViews[0] has 288': (json) =>
    (json.accessors[0].count = 25),
  'accessors[0]: its elements have 12 bytes, but lie only 4 apart': (json) =>
    (json.bufferViews[0].byteStride = 4),
  'accessors[0].sparse: it replaces element 24 of 24': (json, file) =>
    (json.accessors[0].sparse = sparseAt(file, 24)),
  'accessors[0].sparse.indices: its 2 elements': (json, file) =>
    (json.accessors[0].sparse = { ...sparseAt(file, 0), count: 2 }),
  'bufferViews[1]: it ends at byte': (json) => (json.bufferViews[1].byteOffset = 1e6),
  'bufferViews[0]: buffers[1] has no URI': (json) =>
    (json.bufferViews[0].buffer = json.buffers.push({ byteLength: 999 }) - 1),
  'buffers[0]: its base64 is damaged': (json) => (json.buffers[0].uri = 'data:;base64,@@'),
  'attributes.NORMAL: it has 23 elements, but POSITION has 24': (json) =>
    (json.accessors[1].count = 23),
  'attributes.NORMAL: it must be VEC3, but accessors[2] is VEC2': (json) =>
    (primitiveOf(json).attributes.NORMAL = 2),
  'attributes.POSITION: accessors[4] holds NaN': (json, file) =>
    (primitiveOf(json).attributes.POSITION = file.accessor('VEC3', [0, NaN, 0])),
  'indices: it has the index 24, but there are 24 vertices': (json, file) =>
    (primitiveOf(json).indices = file.accessor('SCALAR', Uint8Array.of(0, 1, 24))),
  'indices: accessors[0] must hold single unsigned integers': (json) =>
    (primitiveOf(json).indices = 0),
  'nodes[0]: it is its own ancestor, in a cycle': (json) => (json.nodes[0].children = [0]),
  'in a cycle of nodes': (json) => json.nodes.push({}, { children: [3, 1] }, { children: [2] }),
  'nodes[0]: it is a child of nodes[1] and of nodes[2]': (json) =>
    json.nodes.push({ children: [0] }, { children: [0] }),
  'cameras[0]: zfar must be more than znear': (_, file) =>
    file.camera({ yfov: 1, znear: 2, zfar: 1 }),
  'cameras[0]: it lacks "perspective"': (json) => (json.cameras = [{ type: 'perspective' }]),
  'samplers[0].input: its times go backwards': (_, file) =>
    file.animation([[0, 'scale', 'STEP', [1, 0], Array(6).fill(1)]]),
  'its 2 keyframes need 6 values, but it has 2': (_, file) =>
    file.animation([[0, 'scale', 'CUBICSPLINE', [0, 1], Array(6).fill(1)]]),
  'uses joint 1, but the skin has 1'(json, file) {
    primitiveOf(json).attributes.JOINTS_0 = file.accessor('VEC4', new Uint8Array(96).fill(1));
    primitiveOf(json).attributes.WEIGHTS_0 = file.accessor('VEC4', new Float32Array(96));
    json.nodes[0].skin = file.add('skins', { joints: [0] });
  },
};

for (const [message, change] of Object.entries(INVALID)) {
  test(`refused: ${message}`, async () => {
    await refusal(() => loadGltf(changed(change)), 'invalid-value', message);
  });
}

test('a damaged picture is named, and one that nothing uses is not read', async () => {
  const picture = png(4, 4, () => [1, 2, 3]).subarray(0, 40);
  await refusal(
    () => loadGltf(changed((_, file) => file.material({ baseColorTexture: file.map(picture) }))),
    'image',
    'images[0]: the PNG file is damaged',
  );
  await loadsAsCube(changed((_, file) => file.map(picture)));
});

const chain = (length: number) => Array.from({ length }, (_, index) => ({ children: [index] }));
const zeros = (file: Builder, count: number, type = 'VEC3') =>
  file.add('accessors', { componentType: 5126, type, count });

const PAST_LIMITS: Record<string, (json, file: Builder) => unknown> = {
  'numbers in all accessors': (_, file) => zeros(file, 2 ** 40),
  'levels of nodes'(json) {
    json.nodes.push(...chain(1000));
    json.scenes[0].nodes = [1000];
  },
  'primitives in all nodes'(json) {
    json.meshes[0].primitives = Array(2000).fill(primitiveOf(json));
    json.nodes = Array(501).fill({ mesh: 0 });
  },
  'instances of primitives'(json, file) {
    json.nodes[0].extensions = {
      EXT_mesh_gpu_instancing: { attributes: { SCALE: zeros(file, 2 ** 22 + 1) } },
    };
  },
  'vertices drawn'(json, file) {
    json.meshes[0].primitives = [{ attributes: { POSITION: zeros(file, 2 ** 20) } }];
    json.nodes = Array(1025).fill({ mesh: 0 });
  },
  'morph targets and joints'(json, file) {
    const attributes = { POSITION: zeros(file, 2 ** 18) };
    json.meshes[0].primitives = [{ attributes, targets: Array(1025).fill(attributes) }];
  },
  'compressed buffer views'(json) {
    const packed = { buffer: 0, byteLength: 8, byteStride: 4, count: 2 ** 30, mode: 'ATTRIBUTES' };
    json.bufferViews[0].extensions = { EXT_meshopt_compression: packed };
  },
};

for (const [what, change] of Object.entries(PAST_LIMITS)) {
  test(`past a limit: ${what}`, async () => {
    await refusal(() => loadGltf(changed(change)), 'limit', what);
  });
}

test('nodes may be 1,000 deep', () =>
  loadsAsCube(
    changed((json) => {
      json.nodes.push(...chain(999));
      json.scenes[0].nodes = [999];
    }),
  ));

test('an unknown extension is refused by name if it is required, and else reported', async () => {
  const using = (isRequired) => changed((_, file) => file.extension('ACME_fur', {}, isRequired));
  const error = await refusal(
    () => loadGltf(using(true)),
    'unsupported',
    'requires the extension "ACME_fur"',
  );
  assert.is(error.feature, 'ACME_fur');
  assert.equal((await loadGltf(using(false))).warnings, [
    'the optional extension "ACME_fur" is not supported, and is ignored',
  ]);
});

test('what cannot be drawn as it was meant is reported', async () => {
  const gltf = await loadGltf(
    changed((json, file) => {
      json.materials[0].normalTexture = { index: file.add('textures', {}) };
      json.materials[0].emissiveTexture = file.map(
        png(1, 1, () => [0, 0, 0]),
        undefined,
        { texCoord: 1 },
      );
      primitiveOf(json).attributes.NORMAL = file.accessor('VEC3', Array(72).fill(NaN));
      json.meshes[0].primitives.push({ attributes: {} });
    }),
  );
  assert.match(
    gltf.warnings.join('\n'),
    /textures\[0\] has no PNG.*\n.*holds NaN.*\n.*no usable TEXCOORD_1.*\n.*primitives\[1\] has no POSITION/,
  );
  assert.equal(validate(renderGltf(gltf, { size: { width: 4, height: 4 } })), []);
  assert.match(
    (await loadGltf(glbOf({ asset: { version: '2.0' } }))).warnings[0],
    'nothing to draw',
  );
});

test('a missing decoder is named, and damaged compressed data is refused', async () => {
  const without = { ...nodeHost, findDecoder: async () => undefined };
  for (const [codec, name] of Object.entries({ draco: 'draco3dgltf', meshopt: 'meshoptimizer' })) {
    const glb = Buffer.from(await compress(cube().glb(), codec as never));
    await refusal(() => loadGltfOn(without, glb, {}), 'unsupported', `run: npm install ${name}`);
    await loadGltfOn(without, glb, {
      decoders: { [codec]: () => nodeHost.findDecoder(codec as never) },
    });
    glb.fill(0xff, 28 + glb.readUInt32LE(12));
    await refusal(
      () => loadGltf(glb),
      'invalid-value',
      new RegExp(`_${codec}_.*: its compressed data is damaged`),
    );
  }
});

test("nothing outside the model's folder is read, and nothing from the network", async () => {
  const file = cube();
  const folder = scratch({
    'secret.bin': file.binary,
    'models-too/a.bin': file.binary,
    'models/..a.bin': file.binary,
  });
  symlinkSync(join(folder, 'secret.bin'), join(folder, 'models/link.bin'));
  symlinkSync(folder, join(folder, 'models/up'));
  let requests = 0;
  const server = createServer((_, response) => response.end(String(++requests)));
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const address = `http://127.0.0.1:${(server.address() as { port: number }).port}/a.bin`;
  const path = join(folder, 'models/a.gltf');
  const load = (uri: string, options = {}) => (
    writeFileSync(path, file.gltf(uri)),
    loadGltf(path, options)
  );
  try {
    const secret = join(folder, 'secret.bin');
    const uris = [
      '../secret.bin',
      '..%2Fsecret.bin',
      '..\\secret.bin',
      '../none.bin',
      '../models-too/a.bin',
      'link.bin',
      'up/secret.bin',
    ];
    for (const uri of [...uris, secret, pathToFileURL(secret).href, address]) {
      await refusal(() => load(uri), 'file', /buffers\[0\]: .* is not in the model's own folder/);
    }
    await refusal(() => loadGltf(address), 'file', 'nothing is read from the network');
    await refusal(
      () => loadGltf(Buffer.from(file.gltf('package.json'))),
      'file',
      "give loadGltf the model's path",
    );
    assert.is(requests, 0);
    assert.equal(gltfBounds(await load('..a.bin')), CUBE);

    const asked: string[] = [];
    assert.equal(
      gltfBounds(await load(address, { resolve: (uri) => (asked.push(uri), file.binary) })),
      CUBE,
    );
    assert.equal(asked, [address]);
    await refusal(
      () => load('a.bin', { resolve: () => undefined }),
      'file',
      'resolve must give the bytes of "a.bin"',
    );
    await refusal(
      () => load('a.bin', { resolve: () => Promise.reject(new Error('gone')) }),
      'file',
      'cannot read "a.bin": Error: gone',
    );
  } finally {
    server.close();
  }
});

/** Every place in a JSON value, as its holder and its key. */
function placesIn(value: object): [object, string][] {
  return Object.entries(value).flatMap(([key, inner]) => [
    [value, key],
    ...(Object(inner) === inner ? placesIn(inner) : []),
  ]) as never;
}

test('a file with any one value changed is refused by a DrawlistError, or gives a valid frame', async () => {
  const files = Object.values(FEATURES)
    .map(fileOf)
    .filter(({ json }) => json.nodes.length < 50);
  const oddValues = fc.constantFrom(
    undefined,
    null,
    -1,
    0,
    1,
    2,
    3,
    0.5,
    255,
    1e9,
    1e300,
    '',
    'x',
    '__proto__',
    [],
    [0],
    {},
    true,
  );
  const property = fc.asyncProperty(
    fc.nat(files.length - 1),
    fc.nat(),
    oddValues,
    async (index, choice, value) => {
      const json = JSON.parse(JSON.stringify(files[index].json));
      const places = placesIn(json);
      const [holder, key] = places[choice % places.length];
      holder[key] = value;
      const gltf = await loadGltf(glbOf(json, files[index].binary)).catch((error) => {
        if (!(error instanceof DrawlistError)) throw error;
      });
      if (!gltf) return;
      const frame = renderGltf(gltf, {
        size: { width: 8, height: 8 },
        time: 1,
        environment: 'none',
      });
      assert.equal(validate(frame).map(String), []);
    },
  );
  await fc.assert(property, {
    numRuns: Number(process.env.RUNS ?? 400),
    seed: Number(process.env.SEED ?? 1),
  });
});

test.run();
