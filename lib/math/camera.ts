/** Cameras as values: one that circles a target, and how to place it so that it sees a whole object. */
import { mat4, vec3 } from 'gl-matrix';
import * as z from 'zod/mini';
import { custom, options, parse } from '../schema.js';
import { clamp } from './scalars.js';

type Vector = readonly [x: number, y: number, z: number];

/** Two matrices of 16 numbers, column by column. */
export interface Camera {
  /** From the world to the camera, which looks along -z. */
  readonly view: ArrayLike<number>;
  /** From the camera to OpenGL's clip space. */
  readonly projection: ArrayLike<number>;
}

/** A box whose edges run along the axes. */
export interface Bounds {
  /** The least x, y and z. */
  readonly min: ArrayLike<number>;
  /** The greatest x, y and z. */
  readonly max: ArrayLike<number>;
}

/** A camera that looks at a target, with y up. Angles are in radians. */
export interface Orbit {
  /** The point that the camera looks at, and turns around. */
  readonly target: Vector;
  /** From the camera to the target. */
  readonly distance: number;
  /** At 0 the camera is on the target's +z side, and at π/2 on its +x side. */
  readonly yaw: number;
  /** At π/2 the camera looks straight down. */
  readonly pitch: number;
  /** The field of view, from bottom to top. */
  readonly fov: number;
  /** How far the scene reaches from the target. The near and far planes follow from it. */
  readonly radius: number;
}

const DEGREE = Math.PI / 180;
/** A nearer plane would spend the depth buffer's precision on empty space. */
const NEAREST_SHARE = 0.01;

function numbers(expected: string, fits: (length: number) => boolean) {
  return custom<ArrayLike<number>>(expected, (value) => {
    const isList = Array.isArray(value) || ArrayBuffer.isView(value);
    return isList && fits((value as number[]).length) && (value as number[]).every(Number.isFinite);
  });
}

const positive = z.number().check(z.gt(0));
const vectorSchema = numbers('3 finite numbers', (length) => length === 3);
const pointsSchema = numbers('finite numbers, 3 for each point', (length) => length % 3 === 0);
const fovSchema = custom<number>(
  'an angle in radians, between 0 and π',
  (value) => typeof value === 'number' && value > 0 && value < Math.PI,
);
const boundsSchema = z.object({ min: vectorSchema, max: vectorSchema });
const orbitSchema = z.object({
  target: vectorSchema,
  distance: positive,
  yaw: z.number(),
  pitch: z.number(),
  fov: fovSchema,
  radius: positive,
});

const framingSchema = options({
  /** The picture's width divided by its height. Default 1. */
  aspect: z.optional(positive),
  /** Default: 30 degrees, as radians. */
  yaw: z.optional(z.number()),
  /** Default: 20 degrees, as radians. */
  pitch: z.optional(z.number()),
  /** Default: 30 degrees, as radians. */
  fov: z.optional(fovSchema),
  /** The share of the picture that stays free at each edge. Default 0.05. */
  margin: z.optional(z.number().check(z.gte(0), z.lt(0.5))),
  /** The point to look at. Default: the middle of a box, or the one that centres the points. */
  target: z.optional(vectorSchema),
});

const moveSchema = options({
  /** Radians to add. */
  yaw: z.optional(z.number()),
  /** Radians to add. The camera stops straight above and below the target. */
  pitch: z.optional(z.number()),
  /** 2 halves the distance. */
  zoom: z.optional(positive),
  /** Moves the target right and up, in heights of the picture. */
  pan: z.optional(numbers('2 finite numbers', (length) => length === 2)),
});

/** What `frameBounds` and `framePoints` take. */
export type FramingOptions = z.input<typeof framingSchema>;
/** What `moveOrbit` takes. */
export type OrbitMove = z.input<typeof moveSchema>;

/** The camera's right, up and back. */
function axesOf({ yaw, pitch }: Pick<Orbit, 'yaw' | 'pitch'>): [Vector, Vector, Vector] {
  const [sinYaw, cosYaw] = [Math.sin(yaw), Math.cos(yaw)];
  const [sinPitch, cosPitch] = [Math.sin(pitch), Math.cos(pitch)];
  return [
    [cosYaw, 0, -sinYaw],
    [-sinYaw * sinPitch, cosPitch, -cosYaw * sinPitch],
    [sinYaw * cosPitch, sinPitch, cosYaw * cosPitch],
  ];
}

/** `from`, moved along each axis by its step. */
function moved(from: ArrayLike<number>, axes: readonly Vector[], steps: readonly number[]): Vector {
  const sum: [number, number, number] = [from[0], from[1], from[2]];
  steps.forEach((step, index) => vec3.scaleAndAdd(sum, sum, axes[index], step));
  return Object.freeze(sum);
}

/** The largest dot product of a point with the direction. */
function reach(points: ArrayLike<number>, [x, y, z]: Vector): number {
  let most = -Infinity;
  for (let at = 0; at < points.length; at += 3) {
    most = Math.max(most, points[at] * x + points[at + 1] * y + points[at + 2] * z);
  }
  return most;
}

function radiusAround(points: ArrayLike<number>, [x, y, z]: Vector): number {
  let most = 0;
  for (let at = 0; at < points.length; at += 3) {
    const squared = (points[at] - x) ** 2 + (points[at + 1] - y) ** 2 + (points[at + 2] - z) ** 2;
    most = Math.max(most, squared);
  }
  return Math.sqrt(most);
}

function frame(points: ArrayLike<number>, given: FramingOptions): Orbit {
  const { aspect = 1, margin = 0.05 } = given;
  const { yaw = 30 * DEGREE, pitch = 20 * DEGREE, fov = 30 * DEGREE } = given;
  const axes = axesOf({ yaw, pitch });
  const back = axes[2];
  const slope = Math.tan(fov / 2) * (1 - 2 * margin);

  // Each side of the view is a plane, which is pushed in until it touches a point.
  const fits = [slope * aspect, slope].map((sideSlope, index) => {
    const [high, low] = [1, -1].map((side) =>
      reach(points, moved([0, 0, 0], [axes[index], back], [side, sideSlope])),
    );
    const middle = given.target ? vec3.dot(given.target as vec3, axes[index]) : (high - low) / 2;
    return { middle, eyeDepth: Math.max(high - middle, low + middle) / sideSlope };
  });
  const [nearest, farthest] = [reach(points, back), -reach(points, moved([0, 0, 0], [back], [-1]))];
  const target = given.target
    ? moved(given.target, [], [])
    : moved([0, 0, 0], axes, [fits[0].middle, fits[1].middle, (nearest + farthest) / 2]);

  // Points that all coincide have no size, but rounding may give them a tiny one.
  const extent = radiusAround(points, target);
  const radius = extent > 1e-12 * vec3.length(target) ? extent : 1;
  const eyeDepth = Math.max(fits[0].eyeDepth, fits[1].eyeDepth, nearest + radius / 4);
  const distance = Math.max(eyeDepth - vec3.dot(target, back), radius / 4);
  return Object.freeze({ target, distance, yaw, pitch, fov, radius });
}

/** The nearest orbit that shows all these points, given as x, y, z, x, y, z and so on. */
export function framePoints(points: ArrayLike<number>, given: FramingOptions = {}): Orbit {
  parse(pointsSchema, points, 'framePoints');
  return frame(points.length > 0 ? points : [0, 0, 0], parse(framingSchema, given, 'framePoints'));
}

/** The nearest orbit around the middle of a box that shows all of it. */
export function frameBounds(bounds: Bounds, given: FramingOptions = {}): Orbit {
  const { min, max } = parse(boundsSchema, bounds, 'frameBounds');
  const framing = parse(framingSchema, given, 'frameBounds');
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((corner) =>
    [0, 1, 2].map((axis) => ((corner >> axis) & 1 ? max : min)[axis]),
  );
  const middle = [0, 1, 2].map((axis) => (min[axis] + max[axis]) / 2);
  return frame(corners, { ...framing, target: framing.target ?? middle });
}

/** The orbit after turning, zooming or panning. */
export function moveOrbit(from: Orbit, move: OrbitMove): Orbit {
  const { target, distance, fov, radius } = parse(orbitSchema, from, 'moveOrbit');
  const { yaw = 0, pitch = 0, zoom = 1, pan = [0, 0] } = parse(moveSchema, move, 'moveOrbit');
  const height = 2 * distance * Math.tan(fov / 2);
  const steps = [pan[0] * height, pan[1] * height];
  return Object.freeze({
    target: moved(target, axesOf(from), steps),
    distance: distance / zoom,
    yaw: from.yaw + yaw,
    pitch: clamp(from.pitch + pitch, -Math.PI / 2, Math.PI / 2),
    fov,
    radius: radius + Math.hypot(...steps),
  });
}

/** The matrices of an orbit, for a picture whose width divided by its height is `aspect`. */
export function orbitCamera(from: Orbit, aspect: number): Camera {
  const { target, distance, fov, radius } = parse(orbitSchema, from, 'orbitCamera');
  parse(z.object({ aspect: positive }), { aspect }, 'orbitCamera');
  const axes = axesOf(from);
  const eye = moved(target, axes, [0, 0, distance]);
  const columns = [0, 1, 2].flatMap((column) => [...axes.map((axis) => axis[column]), 0]);
  const view = [...columns, ...axes.map((axis) => -vec3.dot(axis, eye)), 1];
  // A little more than the radius, so that the outermost points are not clipped by rounding.
  const depth = radius * 1.01;
  const near = Math.max(distance - depth, distance * NEAREST_SHARE);
  const projection = mat4.perspective([], fov, aspect, near, distance + depth);
  return Object.freeze({ view: Object.freeze(view), projection: Object.freeze(projection) });
}
