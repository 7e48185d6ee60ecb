/** The filter of a linear blit that shrinks by more than 2:1, where one bilinear sample would skip texels. */
import type { TextureFormat } from '../descriptors/formats.js';
import { canDo, type Capabilities } from './capabilities.js';
import type { Rect } from '../commands/region.js';

/** One pass reads at most about this many texels for a pixel, or else one row or column. Drivers end long loops. */
const MAX_TEXELS = 4096;

/**
 * Along an axis of `averages`, each texel counts by how much of it the pixel covers. Along another
 * there is one sample, at the pixel's centre. WebGL 1 needs loops with constant bounds.
 */
export const BOX_FRAGMENT = `#version 300 es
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

type Size = Pick<Rect, 'width' | 'height'>;

/** For x and y, 1 if it shrinks by more than 2:1, and else 0. */
export function averagedAxes(from: Size, to: Size): number[] {
  return [Number(from.width > 2 * to.width), Number(from.height > 2 * to.height)];
}

/** For a shrink too great for one pass: the size after a first one, along the axis that shrinks more. */
export function halfwaySize(from: Size, to: Size): Size | undefined {
  const [across, down] = [from.width / to.width, from.height / to.height];
  if (Math.min(across, down) <= 2 || across * down <= MAX_TEXELS) return undefined;
  return across > down
    ? { width: to.width, height: from.height }
    : { width: from.width, height: to.height };
}

/** The most precise format that the first of two passes can draw to. */
export function halfwayFormat(source: TextureFormat, capabilities: Capabilities): TextureFormat {
  const formats = ['rgba32float', 'rgba16float', source] as const;
  const fits = (format: TextureFormat): boolean =>
    canDo(capabilities, format, 'render') && canDo(capabilities, format, 'sample');
  return formats.find(fits) ?? 'rgba8unorm';
}
