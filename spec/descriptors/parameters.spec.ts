import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { getParameters, resetParameters, setParameters } from 'drawlist';
import { refusal } from '../support/refusal.js';

const [DEPTH_TEST, DEPTH_FUNC, BLEND_SRC_ALPHA, BLEND_DST_RGB, LEQUAL] = [
  0x0b71, 0x0b74, 0x80cb, 0x80c8, 0x0203,
];

test("the defaults are the WebGL specification's", () => {
  const keys = [
    'blendFunc',
    'clearDepth',
    'depthFunc',
    'depthRange',
    'depthMask',
    'dither',
    BLEND_SRC_ALPHA,
    BLEND_DST_RGB,
  ];
  assert.equal(getParameters({}, keys), {
    blendFunc: ['one', 'zero', 'one', 'zero'],
    clearDepth: 1,
    depthFunc: 'less',
    depthRange: [0, 1],
    depthMask: true,
    dither: true,
    [BLEND_SRC_ALPHA]: 1,
    [BLEND_DST_RGB]: 0,
  });
});

test('names and GL enums stand for the same fields', () => {
  assert.equal(getParameters({ [DEPTH_FUNC]: LEQUAL }, ['depthFunc']), { depthFunc: 'less-equal' });
  assert.equal(getParameters({ depthFunc: 'less-equal' }, { [DEPTH_FUNC]: null }), {
    [DEPTH_FUNC]: LEQUAL,
  });
  assert.equal(getParameters({ stencilFunc: ['equal', 1, 3] }, ['stencilFuncSeparate']), {
    stencilFuncSeparate: ['equal', 1, 3, 'equal', 1, 3],
  });
});

test('a named setting turns its switch on, unless the same object sets it', () => {
  const settings = {
    scissorTest: { scissor: [0, 0, 1, 1] },
    blend: { blendEquation: 'max' },
    cull: { cullFace: 'front' },
    depthTest: { depthFunc: 'never' },
    stencilTest: { stencilMask: 1 },
    polygonOffsetFill: { polygonOffset: [1, 1] },
    sampleCoverageTest: { sampleCoverage: [0.5, true] },
  } as const;
  for (const [name, setting] of Object.entries(settings)) {
    assert.equal(getParameters(setting, [name]), { [name]: true });
    assert.equal(getParameters({ [name]: false, ...setting }, [name]), { [name]: false });
  }
  assert.equal(getParameters({ [DEPTH_FUNC]: LEQUAL }, ['depthTest']), { depthTest: false });
});

test('setParameters and resetParameters give new values, which mean the same when used again', () => {
  const before = { depthFunc: 'greater', colorMask: [true, false, true, true] } as const;
  const after = setParameters(before, { [DEPTH_TEST]: false, [BLEND_DST_RGB]: 'one' });
  assert.ok(Object.isFrozen(after));
  assert.equal(getParameters(after, ['depthTest', 'depthFunc', 'blend', 'blendDstRgb']), {
    depthTest: false,
    depthFunc: 'greater',
    blend: false,
    blendDstRgb: 'one',
  });
  assert.equal(getParameters(resetParameters(before, ['depthFunc']), ['depthFunc', 'colorMask']), {
    depthFunc: 'less',
    colorMask: before.colorMask,
  });
  assert.equal(getParameters(resetParameters(before)), getParameters({}));
  assert.equal(getParameters(getParameters(after)), getParameters(after));
});

test('mistakes name the allowed values', async () => {
  await refusal(
    () => getParameters({ depthTets: true } as never),
    'unknown-key',
    /did you mean "depthTest"/,
  );
  await refusal(() => getParameters({ 1234: true }), 'unknown-key', /no GL enum of render state/);
  await refusal(
    () => getParameters({ depthFunc: 'lequal' as never }),
    'invalid-value',
    /depthFunc must be "never", "less", "equal", "less-equal".*got "lequal"/,
  );
  await refusal(
    () => getParameters({ blendFunc: ['one'] as never }),
    'invalid-value',
    /blendFunc must be \[blendSrcRgb, blendDstRgb\]/,
  );
  await refusal(
    () => getParameters({ viewport: [0, 0, NaN, 1] }),
    'invalid-value',
    /viewport must be 4 whole numbers.*got \[0, 0, NaN, 1\]/,
  );
  await refusal(() => getParameters({ depthRange: [1, 0] }), 'invalid-value', /near before far/);
});

test.run();
