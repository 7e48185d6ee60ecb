/**
 * All that version 1 of the format can say. It is closed, so this file imports no live table and never
 * changes. A record with any other kind, key or name needs a later version.
 */

/** For a value that has passed the present schemas. */
type Test = (value: unknown) => boolean;

function oneOf(words: string): Test {
  const known = new Set<unknown>(words.split(/\s+/));
  return (value) => known.has(value);
}

/** An object with no keys but these. `tests` are for those of its values that later versions may widen. */
function keys(names: string, tests: Readonly<Record<string, Test | undefined>> = {}): Test {
  const isKnown = oneOf(names);
  return (object) => {
    for (const key in object as object) {
      const value = (object as Record<string, unknown>)[key];
      if (value !== undefined && (!isKnown(key) || tests[key]?.(value) === false)) return false;
    }
    return true;
  };
}

function each(test: Test): Test {
  return (values) => Object.values(values as object).every(test);
}

const FORMATS = `r8unorm r8snorm r8uint r8sint r16uint r16sint r16float r32uint r32sint r32float
  rg8unorm rg8snorm rg8uint rg8sint rg16uint rg16sint rg16float rg32uint rg32sint rg32float
  rgba8unorm rgba8snorm rgba8uint rgba8sint rgba16uint rgba16sint rgba16float rgba32uint rgba32sint
  rgba32float rgba8unorm-srgb depth16unorm depth24plus depth24plus-stencil8 depth32float
  depth32float-stencil8 stencil8 bc1-rgba-unorm bc1-rgba-unorm-srgb bc2-rgba-unorm
  bc2-rgba-unorm-srgb bc3-rgba-unorm bc3-rgba-unorm-srgb bc4-r-unorm bc4-r-snorm bc5-rg-unorm
  bc5-rg-snorm bc6h-rgb-ufloat bc6h-rgb-float bc7-rgba-unorm bc7-rgba-unorm-srgb etc2-rgb8unorm
  etc2-rgb8unorm-srgb etc2-rgb8a1unorm etc2-rgb8a1unorm-srgb etc2-rgba8unorm etc2-rgba8unorm-srgb
  eac-r11unorm eac-r11snorm eac-rg11unorm eac-rg11snorm astc-4x4-unorm astc-4x4-unorm-srgb
  astc-5x4-unorm astc-5x4-unorm-srgb astc-5x5-unorm astc-5x5-unorm-srgb astc-6x5-unorm
  astc-6x5-unorm-srgb astc-6x6-unorm astc-6x6-unorm-srgb astc-8x5-unorm astc-8x5-unorm-srgb
  astc-8x6-unorm astc-8x6-unorm-srgb astc-8x8-unorm astc-8x8-unorm-srgb astc-10x5-unorm
  astc-10x5-unorm-srgb astc-10x6-unorm astc-10x6-unorm-srgb astc-10x8-unorm astc-10x8-unorm-srgb
  astc-10x10-unorm astc-10x10-unorm-srgb astc-12x10-unorm astc-12x10-unorm-srgb astc-12x12-unorm
  astc-12x12-unorm-srgb`;

const PARAMETERS = `blend blendColor blendEquationRgb blendEquationAlpha blendSrcRgb blendDstRgb blendSrcAlpha
  blendDstAlpha colorMask depthTest depthFunc depthMask depthRange cull cullFace frontFace
  polygonOffsetFill polygonOffsetFactor polygonOffsetUnits stencilTest stencilCompare stencilRef
  stencilValueMask stencilWriteMask stencilFail stencilDepthFail stencilPass stencilBackCompare
  stencilBackRef stencilBackValueMask stencilBackWriteMask stencilBackFail stencilBackDepthFail
  stencilBackPass scissorTest scissor viewport lineWidth dither derivativeHint mipmapHint
  sampleAlphaToCoverage sampleCoverageTest sampleCoverageValue sampleCoverageInvert
  rasterizerDiscard clearColor clearDepth clearStencil packAlignment packRowLength packSkipPixels
  packSkipRows unpackAlignment unpackFlipY unpackPremultiplyAlpha unpackColorspaceConversion
  unpackRowLength unpackImageHeight unpackSkipPixels unpackSkipRows unpackSkipImages`;

const VERTEX_FORMAT = /^(float(16|32)|[us]int(8|16|32)|[us]norm(8|16))(x[234])?$/;

const dataType = oneOf('float32 float16 uint8 sint8 uint16 sint16 uint32 sint32');
const filter = oneOf('nearest linear');
const addressMode = oneOf('clamp-to-edge repeat mirror-repeat');
const sampler = keys(
  `magFilter minFilter mipmapFilter addressModeU addressModeV addressModeW lodMinClamp lodMaxClamp
  compare maxAnisotropy`,
  {
    magFilter: filter,
    minFilter: filter,
    mipmapFilter: filter,
    addressModeU: addressMode,
    addressModeV: addressMode,
    addressModeW: addressMode,
  },
);
const region = keys('x y width height layer depth level');
const attachment = keys('texture layer level multisampled');
const attribute = keys('constant buffer format offset stride divisor', {
  format: (value) => VERTEX_FORMAT.test(`${value}`),
});
/** One value serves all attachments. */
const parameters = keys(PARAMETERS, {
  blend: (value) => !Array.isArray(value),
  colorMask: each((value) => !Array.isArray(value)),
});

const RECORDS: Readonly<Record<string, Test | undefined>> = {
  data: (record) => keys('kind hash base64')(record) && 'base64' in (record as object),
  surface: keys('kind width height samples'),
  submit: keys('kind pending'),
  release: keys('kind resources', {
    resources: each((value) => /^(buffer|texture|framebuffer) /.test(`${value}`)),
  }),
  module: keys('kind id name dependencies defines source vertex fragment inject'),
  shader: keys('kind id label modules defines replace elementwise vertex fragment wgsl'),
  buffer: keys('kind id storage label byteLength type data', { type: dataType }),
  texture: keys(
    'kind id storage label width height depth dimension format samples sampler data mipmaps',
    {
      dimension: oneOf('1d 2d 3d 2d-array cube cube-array'),
      format: oneOf(FORMATS),
      sampler,
      samples: (value) => value === 1 || value === 4,
    },
  ),
  framebuffer: keys('kind id label color depthStencil', {
    color: each(attachment),
    depthStencil: attachment,
  }),
  vertices: keys('kind id attributes indices', {
    attributes: each(attribute),
    indices: keys('buffer format offset'),
  }),
  parameters: keys('kind id values', { values: parameters }),
  pass: keys('kind label target clearColor clearDepth clearStencil'),
  draw: keys(
    'kind label shader vertices parameters topology first count instances indirect uniforms',
    {
      topology: oneOf(
        'point-list line-list line-loop line-strip triangle-list triangle-strip triangle-fan',
      ),
    },
  ),
  writeBuffer: keys('kind buffer byteOffset type data', { type: dataType }),
  writeTexture: keys('kind texture region data', { region }),
  copyBuffer: keys('kind source target sourceOffset targetOffset byteLength'),
  copyTexture: keys('kind source target from to', { from: region, to: region }),
  blit: keys('kind source target attachment from to filter flipX flipY', { filter }),
  invalidate: keys('kind target attachments region'),
  transform: keys('kind label shader vertices outputs count uniforms'),
  dispatch: keys('kind label shader workgroups indirect uniforms'),
};

export function fitsVersion1(record: { readonly kind: string }): boolean {
  return RECORDS[record.kind]?.(record) ?? false;
}
