/** The built-in environment: a grey room with soft boxes. It has no colour, so it adds none. */
import { vec3 } from 'gl-matrix';
import { clamp, mix } from '../../math/index.js';
import type { Picture } from '../resample.js';
import { panoramaDirection, type Direction } from './directions.js';

const WIDTH = 256;
const HEIGHT = 128;
const ROOM = { floor: 0.12, wall: 0.3, ceiling: 0.4 };
/** The share of a soft box's size over which its edge fades. */
const EDGE = 0.25;

/** Angles are in degrees, as an orbit has them. A size is the tangent of half the angle across. */
const SOFT_BOXES = [
  { yaw: -14, pitch: 38, width: 0.36, height: 0.28, radiance: 7.2 },
  { yaw: 88, pitch: 14, width: 0.22, height: 0.45, radiance: 1.9 },
  { yaw: 190, pitch: 36, width: 0.5, height: 0.2, radiance: 3.2 },
  { yaw: -98, pitch: 12, width: 0.18, height: 0.42, radiance: 2 },
];

function smoothstep(from: number, to: number, value: number): number {
  const t = clamp((value - from) / (to - from), 0, 1);
  return t * t * (3 - 2 * t);
}

function lightOf(box: (typeof SOFT_BOXES)[number]): (direction: Direction) => number {
  const [yaw, pitch] = [box.yaw, box.pitch].map((degrees) => (degrees * Math.PI) / 180);
  const middle = [
    Math.sin(yaw) * Math.cos(pitch),
    Math.sin(pitch),
    Math.cos(yaw) * Math.cos(pitch),
  ];
  const right = [Math.cos(yaw), 0, -Math.sin(yaw)];
  const up = vec3.cross([], middle, right);
  const cover = (offset: number): number =>
    smoothstep(1 + EDGE / 2, 1 - EDGE / 2, Math.abs(offset));
  return (direction) => {
    const depth = vec3.dot(direction, middle);
    if (depth <= 0) return 0;
    const across = cover(vec3.dot(direction, right) / depth / box.width);
    return box.radiance * across * cover(vec3.dot(direction, up) / depth / box.height);
  };
}

export function studioPanorama(): Picture<Float32Array> {
  const lights = SOFT_BOXES.map(lightOf);
  const data = new Float32Array(WIDTH * HEIGHT * 4);
  for (let texel = 0; texel < WIDTH * HEIGHT; texel++) {
    const [x, y] = [texel % WIDTH, Math.floor(texel / WIDTH)];
    const direction = panoramaDirection((x + 0.5) / WIDTH, (y + 0.5) / HEIGHT);
    const above = mix(ROOM.wall, ROOM.ceiling, smoothstep(0, 1, direction[1]));
    let radiance = mix(ROOM.floor, above, smoothstep(-0.35, 0.05, direction[1]));
    for (const light of lights) radiance += light(direction);
    data.fill(radiance, 4 * texel, 4 * texel + 3);
  }
  return { width: WIDTH, height: HEIGHT, data };
}
