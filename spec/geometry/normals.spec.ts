import bunny from 'bunny';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cube, sphere, withNormals } from 'drawlist/geometry';
import { dot, faceNormal, near, triangles, vertices } from './measure.js';

const positions = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const cells = [
  [0, 2, 1],
  [0, 1, 3],
  [0, 3, 2],
  [1, 2, 3],
];

test('rows, flat arrays, typed arrays and geometries give the same', () => {
  const expected = withNormals({ positions, cells });
  near(vertices(expected)[0].normal, Array(3).fill(-Math.sqrt(1 / 3)));
  const forms = [
    { positions: positions.flat(), indices: cells.flat() },
    { positions: new Float64Array(positions.flat()), cells: new Uint8Array(cells.flat()) },
    { positions: positions.map((row) => new Float32Array(row)), cells, normals: [] },
    { attributes: { position: positions }, indices: cells },
    expected,
  ];
  for (const mesh of forms) assert.equal(withNormals(mesh), expected);
});

test('faces count by angle: a welded cube has diagonal normals, however its faces are cut', () => {
  for (const { position, normal } of vertices(withNormals(cube({ size: 2 }), { weld: true }))) {
    near(
      normal,
      position.map((value) => value / Math.sqrt(3)),
    );
  }
});

test('an indexed mesh keeps its hard edges and its uvs', () => {
  const [before, after] = [cube(), withNormals(cube())].map((mesh) => vertices(mesh));
  near(after.flatMap(Object.values).flat(), before.flatMap(Object.values).flat());
});

test('a mesh without indices is smoothed across equal positions', () => {
  const soup = triangles(sphere({ radius: 1 }))
    .flat()
    .map(({ position }) => position);
  const smooth = withNormals({ positions: soup });
  assert.not('indices' in smooth);
  for (const { position, normal } of vertices(smooth)) assert.ok(dot(position, normal) > 0.9999);
});

test('flat normals are those of the faces, and other attributes follow their vertices', () => {
  const attributes = { position: positions, ['__proto__']: [10, 11, 12, 13] };
  const flat = withNormals({ attributes, indices: cells }, { flat: true });
  assert.is(flat.indices, undefined);
  assert.equal(flat.attributes['__proto__'], {
    data: new Float32Array(cells.flat().map((index) => 10 + index)),
    format: 'float32',
  });
  const third = Math.sqrt(1 / 3);
  const faces = [
    [0, 0, -1],
    [0, -1, 0],
    [-1, 0, 0],
    [third, third, third],
  ];
  vertices(flat).forEach(({ normal }, index) => near(normal, faces[Math.floor(index / 3)]));
});

test('the bunny gets unit normals on the side of its faces', () => {
  const mesh = withNormals(bunny);
  assert.equal(mesh.indices, new Uint16Array(bunny.cells.flat()));
  for (const { normal } of vertices(mesh)) near(Math.hypot(...normal), 1);
  const agreeing = triangles(mesh).filter((t) => t.every((v) => dot(v.normal, faceNormal(t)) > 0));
  assert.ok(agreeing.length > 0.99 * bunny.cells.length);
});

test('triangles without area and unused vertices give unit normals, and disturb no others', () => {
  const mesh = {
    positions: [
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
      [2, 0, 0],
      [9, 9, 9],
    ],
    cells: [
      [0, 1, 2],
      [0, 1, 3],
      [0, 0, 2],
    ],
  };
  const normals = (settings) => vertices(withNormals(mesh, settings)).map(({ normal }) => normal);
  near(normals({}).flat(), [0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 1, 0, 0, 1, 0]);
  for (const normal of normals({ flat: true })) near(Math.hypot(...normal), 1);
  assert.is(withNormals({ positions: [] }).attributes.normal.data.length, 0);
});

test('tiny and huge meshes keep their normals', () => {
  for (const size of [1e-30, 1e30]) {
    near(
      [...withNormals(cube({ size })).attributes.normal.data],
      [...cube().attributes.normal.data],
    );
  }
});

test('the result shares no memory with the mesh', () => {
  const data = new Float32Array(positions.flat());
  const result = withNormals({ positions: data, cells });
  data.fill(7);
  near([...result.attributes.position.data], positions.flat());
});

test('bad meshes are refused', () => {
  const cases = [
    [undefined, 'invalid-value'],
    [{ position: positions }, 'unknown-key'],
    [{ positions }, 'invalid-value'],
    [{ positions: [0, 0, 0, 1], cells: [] }, 'invalid-value'],
    [
      {
        positions: [
          [0, 0],
          [1, 0],
          [0, 1],
        ],
      },
      'invalid-value',
    ],
    [{ positions: [0, 0, NaN], cells: [] }, 'invalid-value'],
    [{ positions, cells: [[0, 1, 2, 3]] }, 'invalid-value'],
    [{ positions, cells, indices: cells }, 'invalid-value'],
    [{ positions, cells, uvs: [0, 0] }, 'invalid-value'],
    [{ positions, cells: [0, 1, 4] }, 'out-of-range'],
    [{ positions, cells: [0, 1, -1] }, 'out-of-range'],
    [{ attributes: {} }, 'invalid-value'],
    [{ ...cube(), topology: 'line-list' }, 'invalid-value'],
  ];
  for (const [mesh, code] of cases) {
    assert.throws(
      () => withNormals(mesh),
      (error) => error.code === code,
      JSON.stringify(mesh),
    );
  }
});

test.run();
