/**
 * The full-screen models of blits and reads, each made when it is first needed.
 * Their sources are constants, so that `drawlist/plugin` can precompile them.
 */
import { FULL_SCREEN_VERTEX, fullScreenAttributes } from '../descriptors/full-screen.js';
import { model, type Model } from '../descriptors/model.js';
import { shader, type Shader } from '../descriptors/shader.js';

// A nearest sample that falls on the line between two texels is nudged, so that all GPUs take the same one.
const COPY_FRAGMENT = `#version 300 es
uniform SAMPLER source;
#ifdef IS_ARRAY
uniform float layer;
#endif
uniform vec4 from;
uniform vec4 to;
uniform vec2 size;
uniform bool nearest;
#if defined(STENCIL)
uniform float bit;
#elif !defined(DEPTH)
out VECTOR result;
#endif
void main() {
  vec2 place = from.xy + (gl_FragCoord.xy - to.xy) * from.zw / to.zw;
  vec2 uv = (nearest ? floor(place + 0.001) + 0.5 : place) / size;
#ifdef IS_ARRAY
  VECTOR texel = texture(source, vec3(uv, layer));
#else
  VECTOR texel = texture(source, uv);
#endif
#if defined(STENCIL)
  if (mod(floor((texel.r * 255.0 + 0.5) / bit), 2.0) < 0.5) discard;
#elif defined(DEPTH)
  gl_FragDepth = texel.r;
#else
  result = texel;
#endif
}`;

/**
 * Along an axis of `averages`, each texel counts by how much of it the pixel covers. Along another
 * there is one sample, at the pixel's centre. WebGL 1 needs loops with constant bounds.
 */
const BOX_FRAGMENT = `#version 300 es
uniform sampler2D source;
uniform vec4 from;
uniform vec4 to;
uniform vec2 size;
uniform vec2 averages;
out vec4 result;
const int LONGEST = 65536;
void main() {
  vec2 centre = from.xy + (gl_FragCoord.xy - to.xy) * from.zw / to.zw;
  vec2 span = mix(vec2(1), abs(from.zw / to.zw), averages);
  vec2 low = centre - span / 2.0;
  vec2 high = centre + span / 2.0;
  vec2 first = mix(low, floor(low + 0.001), averages);
  vec4 sum = vec4(0);
  float area = 0.0;
  for (int row = 0; row < LONGEST; row++) {
    float y = first.y + float(row);
    float height = min(y + 1.0, high.y) - max(y, low.y);
    if (height < 0.001) break;
    for (int column = 0; column < LONGEST; column++) {
      float x = first.x + float(column);
      float width = min(x + 1.0, high.x) - max(x, low.x);
      if (width < 0.001) break;
      sum += width * height * texture(source, (vec2(x, y) + 0.5) / size);
      area += width * height;
    }
  }
  result = sum / area;
}`;

const BLIT = { label: 'blit', vertex: FULL_SCREEN_VERTEX };
const COPY = { label: 'blit', vertex: FULL_SCREEN_VERTEX, fragment: COPY_FRAGMENT };
const FLOATS = { SAMPLER: 'sampler2D', VECTOR: 'vec4' };

function fullScreen(makeShader: () => Shader): () => Model {
  let made: Model | undefined;
  return () => (made ??= model({ shader: makeShader(), attributes: fullScreenAttributes() }));
}

export const copyFloats = /* @__PURE__ */ fullScreen(() => shader({ ...COPY, defines: FLOATS }));

export const copyLayer = /* @__PURE__ */ fullScreen(() =>
  shader({ ...COPY, defines: { ...FLOATS, SAMPLER: 'sampler2DArray', IS_ARRAY: true } }),
);

export const copyInts = /* @__PURE__ */ fullScreen(() =>
  shader({ ...COPY, defines: { SAMPLER: 'isampler2D', VECTOR: 'ivec4' } }),
);

export const copyUints = /* @__PURE__ */ fullScreen(() =>
  shader({ ...COPY, defines: { SAMPLER: 'usampler2D', VECTOR: 'uvec4' } }),
);

export const copyDepth = /* @__PURE__ */ fullScreen(() =>
  shader({ ...COPY, defines: { ...FLOATS, DEPTH: true } }),
);

/** Covers the pixels whose red has the given `bit`. */
export const copyStencilBit = /* @__PURE__ */ fullScreen(() =>
  shader({ ...COPY, defines: { ...FLOATS, STENCIL: true } }),
);

/** Writes `bit` to red, as a byte. */
export const addBit = /* @__PURE__ */ fullScreen(() =>
  shader({
    ...BLIT,
    fragment:
      'uniform float bit; out vec4 result; void main() { result = vec4(bit / 255.0, 0, 0, 0); }',
  }),
);

export const cover = /* @__PURE__ */ fullScreen(() =>
  shader({ ...BLIT, fragment: 'void main() {}' }),
);

export const boxFilter = /* @__PURE__ */ fullScreen(() =>
  shader({ ...BLIT, fragment: BOX_FRAGMENT }),
);
